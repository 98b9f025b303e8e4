import { initialize, PyList } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, type RefcountError, trace } from 'cpython-ffi/debug';

initialize();

// The bug: releasing what PyList_GetItem only lent.
try {
  trace(() => {
    const list = C.Py_BuildValue('[d]', 2.5)!;
    const item = C.PyList_GetItem(list, 0)!;
    C.PyFloat_AsDouble(item);
    C.Py_DECREF(item);
    C.Py_DECREF(list);
  });
} catch (error) {
  console.log(String((error as RefcountError).ledger));
}

// The mend: leave it to the list.
assertNoLeaks(() => {
  const list = C.Py_BuildValue('[d]', 2.5)!;
  C.PyFloat_AsDouble(C.PyList_GetItem(list, 0)!);
  C.Py_DECREF(list);
});

// With wrappers: nothing is borrowed. `get` returns an owner.
assertNoLeaks(() => {
  using list = PyList.from([2.5]);
  using item = list.get(0);
  item.repr();
});
