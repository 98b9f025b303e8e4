/** The lock around starting and ending Python, with `/proc` and without it. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, script } from '../runtime/scripts.ts';
import { runNodeJson, temporaryFolder } from '../support/index.ts';

const SUM = script(`show(value('1 + 2'))`);

test.for(['', '1'])(
  'a process that waits for a thread at exit holds up no other (CPYTHON_FFI_NO_GLIBC=%s)',
  async (CPYTHON_FFI_NO_GLIBC) => {
    const env = { CPYTHON_FFI_NO_GLIBC, TMPDIR: temporaryFolder() };
    const waiting = launch(
      script(`py(\`if True:
        import sys, threading
        def wait():
            threading.main_thread().join()
            print("ending", flush=True)
            sys.stdin.read()
        threading.Thread(target=wait).start()\`)`),
      { env },
    );
    await waiting.printed('ending');
    expect(runNodeJson(SUM, { env, timeout: 30_000 })).toBe(3);
    waiting.child.stdin.end();
    expect((await waiting.ended).status).toBe(0);
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  },
);

test('without /proc, Workers that start Python together get one interpreter', () => {
  const env = { CPYTHON_FFI_NO_GLIBC: '1', TMPDIR: temporaryFolder() };
  const source = script(`
    const { once } = await import('node:events');
    const { Worker } = await import('node:worker_threads');
    const marking = "require('cpython-ffi').Simple.def('import sys; export = lambda: sys.path.append(str(7))')()";
    const workers = [1, 2, 3].map(() => new Worker(marking, { eval: true, env: { ...process.env, TMPDIR: '.' } }));
    py('import sys');
    await Promise.all(workers.map((worker) => once(worker, 'exit')));
    show(value('sys.path.count("7")'));`);
  expect(runNodeJson(source, { env })).toBe(3);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('Python starts with neither /proc nor a temporary folder', () => {
  const env = { CPYTHON_FFI_NO_GLIBC: '1', TMPDIR: join(temporaryFolder(), 'missing') };
  expect(runNodeJson(SUM, { env })).toBe(3);
});
