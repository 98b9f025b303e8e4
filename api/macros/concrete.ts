/** Macros of the concrete types, strings aside. */
import { rows } from './notation.ts';

export const concreteMacros = [
  ...rows(`
    int Py{AnyDict,AnySet,ByteArray,Bytes,CFunction,CMethod,Complex,Date,DateTime,Delta,Dict,Float,
      FrozenDict,FrozenSet,List,Long,Module,ODict,Sentinel,Set,TZInfo,Time,Tuple,Type,
      Unicode}_Check{,Exact}(PyObject *op);
    int Py{Bool,CallIter,Cell,Code,DictItems,DictKeys,DictValues,DictViewSet,ExceptionClass,
      ExceptionInstance,Frame,FrameLocalsProxy,Function,Gen,InstanceMethod,MemoryView,Method,
      PickleBuffer,Range,SeqIter,Slice,TraceBack,Weakref}_Check(PyObject *op);
    int Py{AsyncGen,AsyncGenASend,Capsule,Context,ContextToken,ContextVar,Coro,
      Gen}_CheckExact(PyObject *op);
    int PyWeakref_Check{Ref,RefExact,Proxy}(PyObject *op);

    Py_ssize_t Py{ByteArray,Bytes,Dict,List,Sequence_Fast,Set,Tuple}_GET_SIZE(PyObject *op);
    Py_ssize_t PyODict_SIZE(PyObject *op);
    @borrowed PyObject *Py{List,Sequence_Fast,StructSequence,Tuple}_GET_ITEM(PyObject *op,
      Py_ssize_t index);
    void Py{List,StructSequence,Tuple}_SET_ITEM(PyObject *op, Py_ssize_t index,
      @nullable @stolen PyObject *item);
    PyObject **PySequence_Fast_ITEMS(PyObject *op);
    @borrowed PyObject *PyODict_GetItem(PyObject *op, PyObject *key);
    @borrowed PyObject *PyODict_GetItemString(PyObject *op, const char *key);

    double PyFloat_AS_DOUBLE(PyObject *op);
    @new PyObject *Py_RETURN_NAN(void);
    @new PyObject *Py_RETURN_INF(double sign);
    @new PyObject *PyLong_FromPid(int pid);

    @borrowed PyObject *PyCell_GET(PyObject *cell);
    void PyCell_SET(PyObject *cell, @nullable @stolen PyObject *value);
    Py_ssize_t PyCode_GetNumFree(PyCodeObject *code);
    int PyUnstable_Code_GetFirstFree(PyCodeObject *code);
    @borrowed PyObject *PyFunction_GET_{ANNOTATIONS,CLOSURE,CODE,DEFAULTS,GLOBALS,KW_DEFAULTS,
      MODULE}(PyObject *op);
    @borrowed PyObject *Py{InstanceMethod,Method}_GET_FUNCTION(PyObject *op);
    @borrowed PyObject *Py{CFunction,Method}_GET_SELF(PyObject *op);
    @borrowed PyTypeObject *PyCFunction_GET_CLASS(PyObject *op);
    int PyCFunction_GET_FLAGS(PyObject *op);
    PyCFunction PyCFunction_GET_FUNCTION(PyObject *op);
    @borrowed PyObject *PyMemoryView_GET_BASE(PyObject *view);
    Py_buffer *PyMemoryView_GET_BUFFER(PyObject *view);
    @borrowed PyObject *PyWeakref_GET_OBJECT(PyObject *ref);
  `),
  ...rows('char *Py{ByteArray,Bytes}_AS_STRING(PyObject *op)', { resultChars: 'memory' }),
  ...rows('long PyLong_AS_LONG(PyObject *op); long PyLong_AsPid(PyObject *op)', {
    error: 'minus-one-if-set',
  }),
  ...rows(
    'int PyODict_Contains(PyObject *op, PyObject *key); Py_ssize_t PyODict_Size(PyObject *op)',
    {
      error: 'negative',
    },
  ),
  ...rows('@borrowed PyObject *PyODict_GetItemWithError(PyObject *op, PyObject *key)', {
    error: 'null-if-set',
  }),

  ...rows('void PyDateTime_IMPORT(void)', { error: 'indicator' }),
  ...rows(`
    int PyDateTime_GET_{YEAR,MONTH,DAY}(PyObject *op);
    int PyDateTime_{DATE,TIME}_GET_{HOUR,MINUTE,SECOND,MICROSECOND,FOLD}(PyObject *op);
    @borrowed PyObject *PyDateTime_{DATE,TIME}_GET_TZINFO(PyObject *op);
    int PyDateTime_DELTA_GET_{DAYS,SECONDS,MICROSECONDS}(PyObject *op);
    @new PyObject *PyDate_FromDate(int year, int month, int day);
    @new PyObject *PyDateTime_FromDateAndTime(int year, int month, int day, int hour, int minute,
      int second, int microsecond);
    @new PyObject *PyDateTime_FromDateAndTimeAndFold(int year, int month, int day, int hour,
      int minute, int second, int microsecond, int fold);
    @new PyObject *PyTime_FromTime(int hour, int minute, int second, int microsecond);
    @new PyObject *PyTime_FromTimeAndFold(int hour, int minute, int second, int microsecond,
      int fold);
    @new PyObject *PyDelta_FromDSU(int days, int seconds, int microseconds);
    @new PyObject *PyTimeZone_FromOffset(PyObject *offset);
    @new PyObject *PyTimeZone_FromOffsetAndName(PyObject *offset, @nullable PyObject *name);
    @new PyObject *PyDate{,Time}_FromTimestamp(PyObject *args);
  `),
];
