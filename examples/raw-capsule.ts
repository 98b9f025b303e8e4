// One module offers a table of C functions in a capsule, and another piece of code imports it.
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const Api = C.defineStruct({ version: 'int', twice: 'unaryfunc' });
const NAME = 'doubling._C_API';

const api = C.allocStruct(Api, { version: 1, twice: (value) => C.PyNumber_Add(value, value) });
const destructor = C.functionPointer('PyCapsule_Destructor', (capsule) => {
  C.freeMemory(C.PyCapsule_GetPointer(capsule, NAME));
  console.log('the table is freed');
});
const module = C.PyImport_AddModule('doubling')!;
C.PyModule_AddObject(module, '_C_API', C.PyCapsule_New(api, NAME, destructor)!);

const imported = C.readStruct(Api, C.PyCapsule_Import(NAME, 0)!);
const argument = C.PyLong_FromLong(21)!;
const result = C.callPointer('unaryfunc', imported.twice!, argument)!;
console.log(`version ${imported.version} gives ${C.PyLong_AsLong(result)}`);
C.Py_DECREF(result);
C.Py_DECREF(argument);

C.PyObject_DelAttrString(module, '_C_API');
