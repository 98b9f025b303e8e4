import { initialize, PyFloat, PyTuple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, type RefcountError, trace } from 'cpython-ffi/debug';

initialize();

// The bug: releasing a reference that the tuple has taken over.
try {
  trace(() => {
    const tuple = C.PyTuple_New(1)!;
    const item = C.PyFloat_FromDouble(2.5)!;
    C.PyTuple_SetItem(tuple, 0, item);
    C.Py_DECREF(item);
    C.Py_DECREF(tuple);
  });
} catch (error) {
  console.log(String((error as RefcountError).ledger));
}

// The mend: the steal is the release.
assertNoLeaks(() => {
  const tuple = C.PyTuple_New(1)!;
  C.PyTuple_SetItem(tuple, 0, C.PyFloat_FromDouble(2.5)!);
  C.Py_DECREF(tuple);
});

// With wrappers: no call takes a wrapper's reference.
assertNoLeaks(() => {
  using item = PyFloat.from(2.5);
  using tuple = PyTuple.from([item]);
  tuple.repr();
});
