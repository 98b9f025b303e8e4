/** CommonJS: older and newer names, data symbols, and one interpreter for `require` and `import`. */
const { PyObject, Simple } = require('cpython-ffi');
const C = require('cpython-ffi/capi');
const { PyDict_GetItemStringRef, PyInt_AsLong } = require('cpython-ffi/compat');
const assert = require('node:assert/strict');

C.Py_Initialize();
const dict = PyObject.fromNew(C.Py_BuildValue('{si}', 'answer', 42));
/** @type {C.Output<C.PyObjectPointer>} */
const value = [null];
assert.equal(PyDict_GetItemStringRef(dict.pointer, 'answer', value), 1);
assert.equal(value[0] && PyInt_AsLong(value[0]), 42);
C.Py_CLEAR(value);
assert.equal(PyObject.fromBorrowed(C.Py_None).isNone, true);

import('cpython-ffi').then((imported) => {
  assert.equal(imported.PyObject, PyObject);
  assert.deepEqual(imported.Simple.fromPy(dict), Simple.fromPy(dict));
  console.log('done');
});
