import { initialize, PyUnicode } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, trace } from 'cpython-ffi/debug';

initialize();

// The bug: two calls give new references, and only one is released.
const ledger = trace(() => {
  const name = C.PyUnicode_FromString('Ada Lovelace')!;
  C.PyUnicode_AsUTF8(C.PyObject_Repr(name)!);
  C.Py_DECREF(name);
});
console.log(String(ledger));

// The mend: give every new reference a name, and release it.
assertNoLeaks(() => {
  const name = C.PyUnicode_FromString('Ada Lovelace')!;
  const quoted = C.PyObject_Repr(name)!;
  C.PyUnicode_AsUTF8(quoted);
  C.Py_DECREF(quoted);
  C.Py_DECREF(name);
});

// With wrappers: `using` releases at the end of the block.
assertNoLeaks(() => {
  using name = PyUnicode.from('Ada Lovelace');
  name.repr();
});
