import { initialize, PyList } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, type RefcountError, trace } from 'cpython-ffi/debug';

initialize();

// The bug: the list lets go of the item while it is on loan.
try {
  trace(() => {
    const list = C.Py_BuildValue('[d]', 2.5)!;
    const item = C.PyList_GetItem(list, 0)!;
    C.PyList_SetItem(list, 0, C.PyFloat_FromDouble(7.5)!);
    C.PyFloat_AsDouble(item);
    C.Py_DECREF(list);
  });
} catch (error) {
  console.log(String((error as RefcountError).ledger));
}

// The mend: own it for as long as you use it.
assertNoLeaks(() => {
  const list = C.Py_BuildValue('[d]', 2.5)!;
  const item = C.PyList_GetItem(list, 0)!;
  C.Py_INCREF(item);
  C.PyList_SetItem(list, 0, C.PyFloat_FromDouble(7.5)!);
  C.PyFloat_AsDouble(item);
  C.Py_DECREF(item);
  C.Py_DECREF(list);
});

// With wrappers: the item outlives its place in the list.
assertNoLeaks(() => {
  using list = PyList.from([2.5]);
  using item = list.get(0);
  list.set(0, 7.5);
  item.repr();
});
