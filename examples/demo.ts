// Real Python libraries, driven from TypeScript at each level. Run it with `npm run demo`.
import { PyList, PyModule, PythonError, pythonInfo, scope, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';

console.log('Simple: plain values in and out');
const [type] = Simple.call<[string, null]>('mimetypes', 'guess_type', ['photo.png']);
console.log(`  Python ${pythonInfo().version} says that photo.png is ${type}`);

console.log('\nWrappers: the library counts the references');
scope(() => {
  const numbers = PyList.from([1, 2, 3, 4]);
  const total = PyModule.import('builtins').getAttr('sum').call([numbers]);
  console.log(`  sum(${numbers}) is ${total}`);
});

console.log('\nErrors: a Python traceback');
const average = Simple.def<[number[]], number>(`
  def export(values):
      return sum(values) / len(values)
`);
try {
  average([]);
} catch (error) {
  if (!(error instanceof PythonError)) throw error;
  console.log(error.traceback.trimEnd().replace(/^/gm, '  '));
}

console.log('\nRaw: you count them, as in C');
const item = C.PyFloat_FromDouble(0.5);
if (item === null) throw new Error('PyFloat_FromDouble failed.');
const show = (step: string): void => console.log(`  ${step.padEnd(20)} count ${C.Py_REFCNT(item)}`);
show('PyFloat_FromDouble');
const list = C.PyList_New(0);
if (list === null || C.PyList_Append(list, item) < 0) C.PyErr_Print();
show('PyList_Append');
C.Py_XDECREF(list);
show('Py_DECREF(list)');
C.Py_DECREF(item);
