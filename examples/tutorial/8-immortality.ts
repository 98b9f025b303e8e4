import { initialize, PyTuple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, type RefcountError, trace } from 'cpython-ffi/debug';

initialize();

// The bug: giving away a reference to None without having taken one.
try {
  const ledger = trace(() => {
    const tuple = C.PyTuple_New(1)!;
    C.PyTuple_SetItem(tuple, 0, C.Py_None);
    C.Py_DECREF(tuple);
  });
  console.log(String(ledger));
} catch (error) {
  console.log((error as RefcountError).message);
}

// The mend, right in every version: count None like any other object.
assertNoLeaks(() => {
  const tuple = C.PyTuple_New(1)!;
  C.Py_INCREF(C.Py_None);
  C.PyTuple_SetItem(tuple, 0, C.Py_None);
  C.Py_DECREF(tuple);
});

// With wrappers: `null` is None, and is counted for you.
assertNoLeaks(() => {
  using tuple = PyTuple.from([null]);
  tuple.repr();
});
