import { initialize, PyFloat, PythonError } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';

initialize();

// The bug: the early return skips the release.
const ledger = trace(() => {
  const number = C.PyFloat_FromDouble(2.5)!;
  const unit = C.PyObject_GetAttrString(number, 'unit');
  if (unit === null) return C.PyErr_Clear();
  C.Py_DECREF(unit);
  C.Py_DECREF(number);
});
console.log(String(ledger));

// The mend: one way out, like C's `goto done`. Py_XDECREF accepts NULL.
assertNoLeaks(() => {
  const number = C.PyFloat_FromDouble(2.5)!;
  const unit = C.PyObject_GetAttrString(number, 'unit');
  if (unit === null) C.PyErr_Clear();
  C.Py_XDECREF(unit);
  C.Py_DECREF(number);
});

// With wrappers: the failure is thrown, and `using` releases on the way out.
assertNoLeaks(() => {
  try {
    using number = PyFloat.from(2.5);
    using unit = number.getAttr('unit');
    unit.repr();
  } catch (error) {
    if (!(error instanceof PythonError && error.matches('AttributeError'))) throw error;
  }
});
