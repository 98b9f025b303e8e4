import { initialize, PyFloat, PyList } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { checkErrorPaths, type RefcountError } from 'cpython-ffi/debug';

initialize();

// The bug: this is right for as long as nothing fails, so assertNoLeaks would pass it.
try {
  checkErrorPaths(() => {
    const list = C.PyList_New(0);
    if (list === null) return -1;
    const item = C.PyFloat_FromDouble(2.5);
    if (item === null) return -1;
    const status = C.PyList_Append(list, item);
    C.Py_DECREF(item);
    C.Py_DECREF(list);
    return status;
  });
} catch (error) {
  console.log((error as RefcountError).message);
}

// The mend: each step runs only if the one before it worked, and there is one way out.
const { errorPaths } = checkErrorPaths(() => {
  const list = C.PyList_New(0);
  const item = list && C.PyFloat_FromDouble(2.5);
  const status = list && item ? C.PyList_Append(list, item) : -1;
  C.Py_XDECREF(item);
  C.Py_XDECREF(list);
  return status;
});
console.log(`Mended: ${errorPaths.map((path) => path.function).join(', ')} may all fail.`);

// With wrappers: each failure is thrown as a MemoryError, and `using` releases on the way out.
checkErrorPaths(() => {
  using list = PyList.from([]);
  using item = PyFloat.from(2.5);
  list.append(item);
});
