/** The tracer: a leak, a misuse and a clean run. */
import { initialize, PyList } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { assertNoLeaks, RefcountError, trace } from 'cpython-ffi/debug';
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';

initialize();
const { leaks } = trace(() => void C.PyList_New(0));
assert.deepEqual(
  leaks.map((leak) => [leak.function, leak.object.typeName, leak.site?.file]),
  [['PyList_New', 'list', fileURLToPath(import.meta.url)]],
);

assert.throws(
  () => assertNoLeaks(() => void C.PyDict_New()),
  (error) => error instanceof RefcountError && error.code === 'LEAK',
);

const ledger = await assertNoLeaks(async () => {
  using list = PyList.from([await Promise.resolve(1)]);
  list.append(2);
});
assert.deepEqual(ledger.faults, []);
console.log('done');
