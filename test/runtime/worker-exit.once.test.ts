/** Python's hooks run once at the process's end, whatever became of the Workers that used it. */
import { describe, expect } from 'vitest';
import { posixOnly, runNode } from '../support/index.ts';
import { script } from './scripts.ts';
import { withWorkers } from './workers.ts';

const HOOK = `py('import atexit; atexit.register(print, "hook")');`;
const { test } = posixOnly('C calls at exit');

describe.for(['', '1'])('with CPYTHON_FFI_NO_GLIBC=%s', (CPYTHON_FFI_NO_GLIBC) => {
  function expectHookOnce(source: string): void {
    const outcome = runNode(source, { env: { CPYTHON_FFI_NO_GLIBC }, timeout: 30_000 });
    expect(outcome).toMatchObject({ status: 3, stdout: 'hook\n', stderr: '' });
  }

  test('process.exit() ends a Worker that holds the GIL for raw code and is busy', () => {
    const busy = `C.PyLong_FromLong(1); post(0); for (;;);`;
    const main = `${HOOK} await once(worker('busy'), 'message'); process.exit(3);`;
    expectHookOnce(script(withWorkers({ busy }, main)));
  });

  test('the Worker that started Python is stopped by the exit of a main thread that never used it', () => {
    const first = `${HOOK} post(0); for (;;);`;
    expectHookOnce(
      withWorkers({ first }, `await once(worker('first'), 'message'); process.exit(3);`),
    );
  });

  test('the Worker that started Python leaves, comes back and finalizes', () => {
    const first = `${HOOK}
      const { once } = await import('node:events');
      for (const step of [finalize, () => {}]) {
        post(0);
        await once(parentPort, 'message');
        step();
      }
      py('pass');
      finalize();`;
    const main = `
      const first = worker('first');
      for (const step of [() => py('pass'), finalize]) {
        await once(first, 'message');
        step();
        first.postMessage(0);
      }
      process.exitCode = 3;`;
    expectHookOnce(script(withWorkers({ first }, main)));
  });
});
