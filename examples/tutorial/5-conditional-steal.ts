import { initialize, PyFloat, PyModule } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';

initialize();
const notAModule = C.Py_None;

// The bug: counting on the steal when the call fails.
const ledger = trace(() => {
  const tau = C.PyFloat_FromDouble(6.28);
  if (C.PyModule_AddObject(notAModule, 'tau', tau) < 0) C.PyErr_Clear();
});
console.log(String(ledger));

// The mend: release on failure, and only then.
assertNoLeaks(() => {
  const tau = C.PyFloat_FromDouble(6.28);
  if (C.PyModule_AddObject(notAModule, 'tau', tau) < 0) {
    C.Py_XDECREF(tau);
    C.PyErr_Clear();
  }
});

// With wrappers: `tau` keeps its reference whether the call succeeds or not.
assertNoLeaks(() => {
  using module = PyModule.create('circles');
  using tau = PyFloat.from(6.28);
  module.add('tau', tau);
});
