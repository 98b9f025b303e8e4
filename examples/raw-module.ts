// A built-in module, as a C author would write it: a method table, an exception, and module state.
import * as C from 'cpython-ffi/capi';

const State = C.defineStruct({ error: 'PyObject *', calls: 'int' });
const stateOf = (module: C.PyObjectPointer): C.Pointer => C.PyModule_GetState(module)!;
const viewState = (module: C.PyObjectPointer) => C.viewStruct(State, stateOf(module));

const reverse: C.FunctionOf<'PyCFunction'> = (module, args) => {
  const text = [''];
  if (!C.PyArg_ParseTuple(args, 's:reverse', text)) return null;
  const state = viewState(module);
  if (text[0] === '') return C.PyErr_Format(state.error!, 'nothing to reverse');
  return C.Py_BuildValue('(si)', [...text[0]].reverse().join(''), ++state.calls);
};

const repeat: C.FunctionOf<'PyCFunctionWithKeywords'> = (_module, args, kwargs) => {
  const [text, times] = [[''], [2]];
  if (!C.PyArg_ParseTupleAndKeywords(args, kwargs, 's|i:repeat', ['text', 'times'], text, times)) {
    return null;
  }
  return C.PyUnicode_FromString(text[0].repeat(times[0]));
};

function execute(module: C.PyObjectPointer): number {
  const error = C.PyErr_NewException('strings.Error', C.PyExc_ValueError, null);
  if (error === null) return -1;
  viewState(module).error = error;
  return C.PyObject_SetAttrString(module, 'Error', error);
}

function clear(module: C.PyObjectPointer): number {
  C.Py_CLEAR(C.fieldAddress(State, stateOf(module), 'error'));
  return 0;
}

const definition = C.allocStruct('PyModuleDef', {
  m_base: C.PyModuleDef_HEAD_INIT,
  m_name: 'strings',
  m_doc: 'Small things to do with text.',
  m_size: C.sizeof(State),
  m_methods: C.allocArray('PyMethodDef', [
    { ml_name: 'reverse', ml_meth: reverse, ml_flags: C.METH_VARARGS },
    { ml_name: 'repeat', ml_meth: repeat, ml_flags: C.METH_VARARGS | C.METH_KEYWORDS },
  ]),
  m_slots: C.allocArray('PyModuleDef_Slot', [{ slot: C.Py_mod_exec, value: execute }]),
  m_traverse: (module, visit, arg) => C.Py_VISIT(viewState(module).error, visit, arg),
  m_clear: clear,
  m_free: (module) => void clear(module),
});

C.PyImport_AppendInittab(
  'strings',
  C.functionPointer('PyObject *(*)(void)', () => C.PyModuleDef_Init(definition)),
);
C.Py_Initialize();

const status = C.PyRun_SimpleString(`
import strings
print(strings.reverse("stressed"), strings.repeat("ab", times=3))
try:
    strings.reverse("")
except strings.Error as error:
    print(repr(error))
`);
process.exitCode = status < 0 || C.Py_FinalizeEx() < 0 ? 1 : 0;
