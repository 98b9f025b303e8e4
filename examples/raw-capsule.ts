// One module offers a table of C functions in a capsule, and another piece of code imports it.
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const Api = C.defineStruct({ version: 'int', twice: 'unaryfunc' });
const NAME = 'doubling._C_API';

const destructor = C.functionPointer('PyCapsule_Destructor', (capsule) => {
  C.freeMemory(C.PyCapsule_GetPointer(capsule, NAME));
  console.log('the table is freed');
});

function offer(module: C.PyObjectPointer): number {
  const api = C.allocStruct(Api, { version: 1, twice: (value) => C.PyNumber_Add(value, value) });
  const capsule = C.PyCapsule_New(api, NAME, destructor);
  if (capsule === null) C.freeMemory(api);
  // This passes on the failure of a NULL, and steals only if it succeeds.
  const status = C.PyModule_AddObject(module, '_C_API', capsule);
  if (status < 0) C.Py_XDECREF(capsule);
  return status;
}

function use(): number {
  const table = C.PyCapsule_Import(NAME, 0);
  const argument = table && C.PyLong_FromLong(21);
  if (table === null || argument === null) return -1;
  const api = C.viewStruct(Api, table);
  const result = C.callPointer('unaryfunc', api.twice!, argument);
  C.Py_DECREF(argument);
  if (result === null) return -1;
  const value = C.PyLong_AsLong(result);
  C.Py_DECREF(result);
  if (value === -1 && C.PyErr_Occurred() !== null) return -1;
  console.log(`version ${api.version} gives ${value}`);
  return 0;
}

const module = C.PyImport_AddModule('doubling');
if (!module || offer(module) < 0 || use() < 0 || C.PyObject_DelAttrString(module, '_C_API') < 0) {
  C.PyErr_Print();
  process.exitCode = 1;
}
