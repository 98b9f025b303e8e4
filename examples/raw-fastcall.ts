// METH_FASTCALL and METH_METHOD: arguments in an array, and a method that finds its module's state.
import { constants } from 'node:os';
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const State = C.defineStruct({ tickets: 'int' });
const argument = (args: C.Pointer, index: number) => C.readValue('PyObject *', args, index)!;

const functions = C.allocArray('PyMethodDef', [
  {
    // The flags give the function its type: (module, args, nargs).
    ml_name: 'last',
    ml_flags: C.METH_FASTCALL,
    ml_meth(_module, args, nargs) {
      if (nargs === 0) return C.PyErr_Format(C.PyExc_TypeError, 'last() needs an argument');
      // The array only lends its items.
      const last = argument(args, nargs - 1);
      C.Py_INCREF(last);
      return last;
    },
  },
]);

const methods = C.allocArray('PyMethodDef', [
  {
    // `owner` is the class that defines the method, even when `self` is of a subclass.
    ml_name: 'take',
    ml_flags: C.METH_METHOD | C.METH_FASTCALL | C.METH_KEYWORDS,
    ml_meth(_self, owner, args, nargs, names) {
      const state = C.viewStruct(State, C.PyType_GetModuleState(owner)!);
      if (state.tickets === 0) {
        C.setErrno(constants.errno.EBUSY);
        return C.PyErr_SetFromErrno(C.PyExc_OSError);
      }
      // The values of the keywords follow the other arguments. Without any, `names` is NULL.
      if (nargs !== 0 || names === null || C.PyTuple_GET_SIZE(names) !== 1) {
        return C.PyErr_Format(C.PyExc_TypeError, 'take() needs one keyword');
      }
      const name = C.PyTuple_GET_ITEM(names, 0);
      return C.PyUnicode_FromFormat('%d: %U=%R', state.tickets--, name, argument(args, 0));
    },
  },
]);

const spec = C.allocStruct('PyType_Spec', {
  name: 'tickets.Desk',
  flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_BASETYPE,
  slots: C.allocArray('PyType_Slot', [{ slot: C.Py_tp_methods, pfunc: methods }]),
});

const definition = C.allocStruct('PyModuleDef', {
  m_base: C.PyModuleDef_HEAD_INIT,
  m_name: 'tickets',
  m_size: C.sizeof(State),
  m_methods: functions,
});

function install(): number {
  const module = C.PyModule_Create(definition);
  if (module === null) return -1;
  C.viewStruct(State, C.PyModule_GetState(module)!).tickets = 1;
  const type = C.PyType_FromModuleAndSpec(module, spec, null);
  let status = type === null ? -1 : C.PyModule_AddType(module, type);
  if (status === 0) status = C.PyDict_SetItemString(C.PyImport_GetModuleDict()!, 'tickets', module);
  C.Py_XDECREF(type);
  C.Py_DECREF(module);
  return status;
}

const PROGRAM = `
import errno, tickets
class Window(tickets.Desk): pass
print(tickets.last(1, 2, [3]), Window().take(seat="A"))
try:
    Window().take(seat="B")
except OSError as error:
    print(errno.errorcode[error.errno], flush=True)
`;

if (install() < 0 || C.PyRun_SimpleString(PROGRAM) < 0) {
  C.PyErr_Print();
  process.exitCode = 1;
}
