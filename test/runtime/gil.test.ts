import { expect, test } from 'vitest';
import { reportOf } from '../threads/support.ts';

/** `beats()` counts the turns of a Python thread, without touching Python. */
const HEARTBEAT = `
  C.Py_Initialize();
  C.PyRun_SimpleString(\`
import threading, time
memory = bytearray(4)
def beat():
    count = memoryview(memory).cast('i')
    while True:
        count[0] += 1
        time.sleep(0.001)
threading.Thread(target=beat, daemon=True).start()\`);
  const address = C.PyByteArray_AsString(C.PyDict_GetItemString(C.PyModule_GetDict(C.PyImport_AddModule('__main__')), 'memory'));
  const beats = () => C.readValue('int', address, 0);
  const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const standsStill = () => { const before = beats(); block(20); return beats() === before; };
  const waitForBeat = () => { for (const before = beats(); beats() === before; ) block(1); };
  const works = () => { const n = C.PyLong_FromLong(1000); const ok = C.PyLong_AsLong(n) === 1000; C.Py_DECREF(n); return ok; };
`;

test('the GIL is kept for a tick, given up after it, and can be managed by hand', () => {
  expect(
    reportOf(`${HEARTBEAT}
      const facts = {};
      facts.keptInTheTick = works() && standsStill();
      await sleep(1);
      waitForBeat();
      facts.retaken = works() && standsStill();

      let state = C.PyEval_SaveThread();
      facts.checkAfterSave = C.PyGILState_Check();
      waitForBeat();
      await sleep(1);
      C.PyEval_RestoreThread(state);
      facts.restored = C.PyThreadState_Get() === state && standsStill();

      C.PyEval_ReleaseThread(state);
      waitForBeat();
      // The library takes it for a call, and the restore that follows does not deadlock.
      works();
      C.PyEval_AcquireThread(state);

      await sleep(1);
      const outer = C.PyGILState_Ensure();
      const inner = C.PyGILState_Ensure();
      facts.ensured = [outer === C.PyGILState_UNLOCKED, inner === C.PyGILState_LOCKED];
      await sleep(1);
      C.PyGILState_Release(inner);
      await sleep(1);
      facts.pinnedAcrossTicks = standsStill();
      C.PyGILState_Release(outer);
      waitForBeat();
      assert.throws(() => C.PyGILState_Release(outer), /no PyGILState_Ensure/);

      facts.swapped = C.PyThreadState_Swap(null) === state;
      waitForBeat();
      assert.throws(works, /no Python thread state/);
      facts.swappedBack = C.PyThreadState_Swap(state);

      const sub = C.Py_NewInterpreter();
      facts.inSub = Simple.call('builtins', 'hasattr', [Simple.importModule('__main__'), 'beat']);
      await sleep(1);
      waitForBeat();
      facts.stillInSub = C.PyThreadState_Get() === sub;
      C.Py_EndInterpreter(sub);
      waitForBeat();
      C.PyThreadState_Swap(state);
      facts.inMain = Simple.call('builtins', 'hasattr', [Simple.importModule('__main__'), 'beat']);

      // A callback that gives the GIL up has it back before Python goes on.
      facts.callback = Simple.call('builtins', 'max', [[1, 2]], { key: (n) => (C.PyEval_SaveThread(), waitForBeat(), -n) });
      report(facts);
    `),
  ).toEqual({
    keptInTheTick: true,
    retaken: true,
    checkAfterSave: 0,
    restored: true,
    ensured: [true, true],
    pinnedAcrossTicks: true,
    swapped: true,
    swappedBack: null,
    inSub: false,
    stillInSub: true,
    inMain: true,
    callback: 1,
  });
});
