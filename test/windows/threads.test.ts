/** Python's threads and Workers on Windows. */
import { expect, test } from 'vitest';
import { script } from '../runtime/scripts.ts';
import { withWorkers } from '../runtime/workers.ts';
import { runNode } from '../support/index.ts';
import { reportOf } from '../threads/support.ts';

test('a thread that a synchronous call waits for is told to use callAsync, which works', () => {
  expect(
    reportOf(`
      const source = \`
        from concurrent.futures import ThreadPoolExecutor
        def export(f):
            with ThreadPoolExecutor(2) as pool: return sum(pool.map(f, range(100)))\`;
      configureThreads({ blockedTimeout: 30 });
      assert.throws(() => Simple.def(source)((n) => n), { typeName: 'RuntimeError', message: /callAsync/ });
      // The verdict stands for the rest of the tick.
      await sleep(1);
      configureThreads({ blockedTimeout: 50_000 });
      report(await Simple.defAsync(source)((n) => n));
    `),
  ).toBe(4950);
});

test.each([
  ['at the raw level', 'C.PyErr_Clear(); post(0); for (;;);'],
  ['in a callback', `Simple.def('export = lambda f: f()')(() => { post(0); for (;;); });`],
])('the process exits while a Worker keeps the GIL %s', (_, body) => {
  const main = `initialize(); await once(worker('body'), 'message'); process.exit(9);`;
  const outcome = runNode(script(withWorkers({ body: `initialize(); ${body}` }, main)));
  expect(outcome).toMatchObject({ status: 9, stderr: '' });
});
