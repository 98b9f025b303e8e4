/** The checked level: the C API's names over wrappers. */
import { PythonError, scope } from 'cpython-ffi';
import * as Py from 'cpython-ffi/checked';
import assert from 'node:assert/strict';

scope(() => {
  const list = Py.PyList_New(2);
  const item = Py.PyFloat_FromDouble(1.5);
  Py.PyList_SetItem(list, 0, item);
  assert.equal(item.refcount, 2);

  const dict = Py.Py_BuildValue('{sO}', 'items', list);
  assert.equal(dict.repr(), "{'items': [1.5, None]}");
  assert.equal(Py.PyDict_GetItemString(dict, 'missing'), null);
  assert.equal(String(Py.PyDict_Next(dict, 0)?.[1]), 'items');
  assert.throws(
    () => Py.PyNumber_Add(1, 'a'),
    (error) => error instanceof PythonError && error.typeName === 'TypeError',
  );
});
console.log('done');
