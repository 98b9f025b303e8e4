/** Macros of the object model, calls, memory, modules and threads. */
import { rows } from './notation.ts';

const PLACE = 'place: Output<PyObjectPointer> | Pointer';

export const coreMacros = [
  ...rows(`
    void Py_INCREF(PyObject *op);
    void Py_XINCREF(@nullable PyObject *op);
    void Py_DECREF(@stolen PyObject *op);
    void Py_XDECREF(@nullable @stolen PyObject *op);
    Py_ssize_t Py_REFCNT(PyObject *op);
    void Py_SET_REFCNT(PyObject *op, Py_ssize_t refcnt);
    void Py_SET_TYPE(PyObject *op, PyTypeObject *type);
    int Py_IS_TYPE(PyObject *op, PyTypeObject *type);
    Py_ssize_t Py_SIZE(PyObject *op);
    void Py_SET_SIZE(PyVarObject *op, Py_ssize_t size);
    @borrowed PyTypeObject *Py_TYPE(PyObject *op);
    int PyObject_TypeCheck(PyObject *op, PyTypeObject *type);
    int PyType_HasFeature(PyTypeObject *type, unsigned long feature);
    int PyType_FastSubclass(PyTypeObject *type, unsigned long flag);
    int PyType_{IS_GC,SUPPORTS_WEAKREFS}(PyTypeObject *type);
    @borrowed PyObject *PyExceptionInstance_Class(PyObject *op);
    int PyDescr_IsData(PyObject *descr);
    @borrowed PyObject *PyDescr_NAME(PyObject *descr);
    @borrowed PyTypeObject *PyDescr_TYPE(PyObject *descr);
  `),
  ...rows('void Py_CLEAR(@replaced PyObject **place)', { typescript: `(${PLACE}): void` }),
  ...rows('void Py_{,X}SETREF(@replaced PyObject **place, @nullable @stolen PyObject *value)', {
    typescript: `(${PLACE}, value: PyObjectPointer | null): void`,
  }),
  ...rows('int Py_VISIT(@nullable PyObject *op, visitproc visit, @nullable void *arg)'),
  ...rows('@new PyObject *Py_RETURN_{NONE,TRUE,FALSE,NOTIMPLEMENTED}(void)', { error: 'never' }),
  ...rows('@new PyObject *Py_RETURN_RICHCOMPARE(double a, double b, int op)', {
    error: 'never',
    typescript: '(a: Integer, b: Integer, op: number): PyObjectPointer',
  }),

  ...rows(`
    @new PyObject *PyObject_CallOneArg(PyObject *callable, PyObject *arg);
    @new PyObject *PyObject_CallMethodNoArgs(PyObject *obj, PyObject *name);
    @new PyObject *PyObject_CallMethodOneArg(PyObject *obj, PyObject *name, PyObject *arg);
    @new PyObject *{,_}PyObject_Vectorcall(PyObject *callable, @nullable PyObject *const *args,
      size_t nargsf, @nullable PyObject *kwnames);
    @new PyObject *PyCFunction_New(PyMethodDef *ml, @nullable PyObject *self);
    @new PyObject *PySequence_ITEM(PyObject *op, Py_ssize_t index);
    vectorcallfunc PyVectorcall_Function(PyObject *callable);
  `),
  ...rows('Py_ssize_t PyVectorcall_NARGS(size_t nargsf)', { needs: 'library' }),
  ...rows(
    `int PyObject_DelAttr(PyObject *op, PyObject *name);
     int PyObject_DelAttrString(PyObject *op, const char *name);
     int PyMapping_DelItem(PyObject *op, PyObject *key);
     int PyMapping_DelItemString(PyObject *op, const char *key);
     int PyErr_Warn(@nullable PyObject *category, const char *message);`,
    { error: 'negative' },
  ),

  ...rows(`
    @new PyObject *PyObject_{New,NEW,GC_New}(PyTypeObject *type);
    @new PyVarObject *PyObject_{NewVar,NEW_VAR,GC_NewVar}(PyTypeObject *type, Py_ssize_t size);
    @borrowed PyObject *PyObject_INIT(PyObject *op, PyTypeObject *type);
    @borrowed PyVarObject *PyObject_INIT_VAR(PyVarObject *op, PyTypeObject *type, Py_ssize_t size);
    void *Py{Object,Mem}_MALLOC(size_t size);
    void *Py{Object,Mem}_REALLOC(@nullable void *memory, size_t size);
    void Py{Object,Mem}_{Del,DEL,FREE}(@nullable void *memory);
  `),
  ...rows('@new PyVarObject *PyObject_GC_Resize(PyVarObject *op, Py_ssize_t size)', {
    parameters: [
      { name: 'op', type: 'PyVarObject *', object: true, steals: 'on-success' },
      { name: 'size', type: 'Py_ssize_t' },
    ],
  }),
  ...rows('void *PyMem_{New,NEW}(const char *type, size_t count)'),
  ...rows('void *PyMem_{Resize,RESIZE}(@nullable void *memory, const char *type, size_t count)'),
  ...rows('void *Py_MEMCPY(void *to, const void *from, size_t size)', { needs: 'library' }),

  ...rows(`
    @new PyObject *PyModule_Create(PyModuleDef *def);
    @new PyObject *PyModule_FromDefAndSpec(PyModuleDef *def, PyObject *spec);
    @new PyObject *Py_CompileString(const char *str, const char *filename, int start);
    @new PyObject *Py_CompileStringFlags(const char *str, const char *filename, int start,
      @nullable PyCompilerFlags *flags);
    @new PyObject *PyImport_ImportModuleEx(const char *name, @nullable PyObject *globals,
      @nullable PyObject *locals, @nullable PyObject *fromlist);
  `),

  ...rows(`
    void Py_{BEGIN_ALLOW,UNBLOCK}_THREADS(void);
    void Py_BEGIN_CRITICAL_SECTION(PyObject *op);
    void Py_BEGIN_CRITICAL_SECTION2(PyObject *a, PyObject *b);
    void Py_BEGIN_CRITICAL_SECTION_MUTEX(@nullable PyMutex *mutex);
    void Py_BEGIN_CRITICAL_SECTION2_MUTEX(@nullable PyMutex *a, @nullable PyMutex *b);
    void Py_END_CRITICAL_SECTION{,2}(void);
  `),
  ...rows('void Py_{END_ALLOW,BLOCK}_THREADS(void)', { needs: 'interpreter' }),

  ...rows(
    `int PyMonitoring_Fire{PyStart,PyResume,PyThrow,Raise,Reraise,ExceptionHandled,CRaise,
       PyUnwind}Event(PyMonitoringState *state, PyObject *codelike, int32_t offset);
     int PyMonitoring_Fire{PyReturn,PyYield,CReturn,StopIteration}Event(PyMonitoringState *state,
       PyObject *codelike, int32_t offset, PyObject *value);
     int PyMonitoring_Fire{Jump,Branch,BranchLeft,BranchRight}Event(PyMonitoringState *state,
       PyObject *codelike, int32_t offset, PyObject *target_offset);
     int PyMonitoring_FireCallEvent(PyMonitoringState *state, PyObject *codelike, int32_t offset,
       PyObject *callable, PyObject *arg0);
     int PyMonitoring_FireLineEvent(PyMonitoringState *state, PyObject *codelike, int32_t offset,
       int lineno);`,
    { error: 'negative', allowsPendingError: true },
  ),

  ...rows(
    `int PY_MONITORING_IS_INSTRUMENTED_EVENT(uint8_t event);
     int Py_IS_{FINITE,INFINITY,NAN}(double value);
     int PyOS_stricmp(const char *a, const char *b);
     int PyOS_strnicmp(const char *a, const char *b, Py_ssize_t size);
     void Py_UNREACHABLE(void);`,
    { needs: 'library' },
  ),
  ...rows('const char *Py_GETENV(const char *name)', { needs: 'library', resultChars: 'text' }),
];
