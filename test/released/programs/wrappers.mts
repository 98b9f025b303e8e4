/** The wrappers: containers, protocols, ownership, buffers and errors. */
import {
  finalize,
  initialize,
  isInitialized,
  PyBuffer,
  PyByteArray,
  PyDict,
  PyList,
  type PyLong,
  PyModule,
  PyNumber,
  Python,
  PythonError,
  pythonInfo,
  type PyUnicode,
  scope,
} from 'cpython-ffi';
import assert from 'node:assert/strict';

assert.equal(isInitialized(), false);
initialize({ argv: ['program', '--flag'] });
assert.deepEqual(pythonInfo().argv, ['program', '--flag']);

const text = scope(() => {
  const record = PyDict.from({ name: 'Ada', scores: PyList.from([3, 1, 2]) });
  record.getItem('scores').cast(PyList).sort({ reverse: true });
  return PyModule.import('json').callMethod('dumps', [record], { sort_keys: true }).toString();
});
assert.equal(text, '{"name": "Ada", "scores": [3, 2, 1]}');

scope(() => {
  const ages = PyDict.from<PyUnicode, PyLong>({ ada: 36 });
  const entries = [...ages.entries()].map(([name, age]) => [name.text, age.toNumber()]);
  assert.deepEqual(entries, [['ada', 36]]);
  assert.equal(PyNumber.power(2, 70).toString(), String(2n ** 70n));

  const bytes = PyByteArray.from(Uint8Array.of(1, 2));
  PyBuffer.view(bytes, { as: Uint8Array }).data[0] = 9;
  assert.equal(bytes.get(0), 9);
});

{
  using list = PyList.from(['a fresh string']);
  using item = list.get(0);
  list.dispose();
  assert.deepEqual([list.disposed, item.refcount], [true, 1]);
}

assert.throws(
  () => Python.evaluate('{}[1]'),
  (error) => error instanceof PythonError && error.matches('LookupError'),
);
finalize();
console.log('done');
