import { initialize, PyList, type PyObject } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';

initialize();

// The bug: expecting the last Py_DECREF to free a list that holds itself.
const ledger = trace(() => {
  const ring = C.PyList_New(0)!;
  C.PyList_Append(ring, ring);
  C.Py_DECREF(ring);
});
console.log(String(ledger));

// The mend: break the cycle first, where the moment of freeing matters.
const mended = assertNoLeaks(() => {
  const ring = C.PyList_New(0)!;
  C.PyList_Append(ring, ring);
  C.PySequence_DelItem(ring, 0);
  C.Py_DECREF(ring);
});
console.log(`\n${String(mended)}`);

// With wrappers: the same. They release references, and only Python collects cycles.
assertNoLeaks(() => {
  using ring = PyList.from<PyObject>([]);
  ring.append(ring);
  ring.delItem(0);
});
