/** The raw level: references, the error indicator, variadics, structs and an extension module. */
import * as C from 'cpython-ffi/capi';
import { Py_None, PyDateTimeAPI } from 'cpython-ffi/capi';
import assert from 'node:assert/strict';

const definition = C.allocStruct('PyModuleDef', {
  m_base: C.PyModuleDef_HEAD_INIT,
  m_name: 'greeting',
  m_size: -1,
  m_methods: C.allocArray('PyMethodDef', [
    {
      ml_name: 'hello',
      ml_flags: C.METH_O,
      ml_meth: (_module, name) => C.PyUnicode_FromFormat('Hello, %S', name),
    },
  ]),
});
const create = C.functionPointer('PyObject *(*)(void)', () => C.PyModule_Create(definition));
C.PyImport_AppendInittab('greeting', create);
C.Py_Initialize();
assert.equal(C.PyRun_SimpleString('import greeting; assert greeting.hello(1) == "Hello, 1"'), 0);

const list = C.PyList_New(1)!;
const item = C.PyFloat_FromDouble(1.5)!;
C.PyList_SetItem(list, 0, item);
C.PyList_Append(list, Py_None);
assert.deepEqual([C.PyList_Size(list), C.Py_REFCNT(item)], [2, 1]);
assert.equal(C.PyList_GetItem(list, 1), C.Py_None);

assert.equal(C.PyList_GetItem(list, 2), null);
assert.equal(C.PyErr_ExceptionMatches(C.PyExc_IndexError), 1);
C.PyErr_Clear();
C.Py_DECREF(list);

const args = C.Py_BuildValue('(is)', 3, 'x')!;
const [count, text] = [[0], ['']];
assert.equal(C.PyArg_ParseTuple(args, 'is', count, text), 1);
assert.deepEqual([count[0], text[0]], [3, 'x']);
C.Py_DECREF(args);

const bytes = C.Py_BuildValue('y', 'abc')!;
const view = C.allocStruct('Py_buffer');
C.PyObject_GetBuffer(bytes, view, C.PyBUF_FULL_RO);
const { buf, len } = C.readStruct('Py_buffer', view);
assert.equal(C.readBytes(buf!, len).toString(), 'abc');
C.PyBuffer_Release(view);
C.freeMemory(view);
C.Py_DECREF(bytes);

C.PyDateTime_IMPORT();
assert.equal(typeof PyDateTimeAPI, 'bigint');
assert.equal(C.Py_FinalizeEx(), 0);
console.log('done');
