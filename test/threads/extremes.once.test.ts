import { join } from 'node:path';
import { expect, test } from 'vitest';
import { posixOnly, root, runNode, servingWhileBlocked } from '../support/index.ts';
import { PRELUDE, reportOf } from './support.ts';

test('long loops hold memory flat: fresh functions, failing ones and asynchronous calls', () => {
  const growth = reportOf<number[]>(`
    const call = Simple.def('export = lambda f: f()');
    const failing = Simple.def('def export(f, n):\\n  for _ in range(n):\\n    try: f()\\n    except Exception: pass');
    const later = Simple.defAsync('export = lambda x: x');
    const mine = new Error('mine');
    const { signal } = new AbortController();
    const usage = () => (gc(), [Simple.call('sys', 'getallocatedblocks'), process.memoryUsage().heapUsed / 1000]);
    const work = async (n) => {
      for (let index = 0; index < n; index++) call(() => index);
      failing(() => { throw mine; }, n);
      const inTheTick = usage();
      for (let batch = 0; batch < n / 1000; batch++) {
        await Promise.all(Array.from({ length: 100 }, () => later.withSignal(signal)([() => {}, Promise.resolve()])));
      }
      return [...inTheTick, ...usage()];
    };
    await work(2000);
    const before = await work(2000);
    report((await work(30_000)).map((value, index) => value - before[index]));
  `);
  // In blocks of Python's and in kilobytes of JavaScript's. One leak for each call would be far more.
  for (const amount of growth) expect(amount).toBeLessThan(1500);
});

test('the tracer finds no leak in callbacks and asynchronous calls, even the first', () => {
  expect(
    reportOf(`
      const { trace } = await import('cpython-ffi/debug');
      py.initialize();
      const sync = trace(() => {
        Simple.call('builtins', 'sorted', [[3000, 1000, 2000]], { key: (n) => [n] });
        assert.throws(() => Simple.call('builtins', 'max', [[1]], { key() { throw new Error(); } }));
      });
      const async = await trace(async () => {
        await Simple.callAsync('functools', 'reduce', [(a, b) => a + b, [1000, 2000]]);
        await Simple.callAsync('asyncio', 'wait_for', [sleep(1, [1]), 60]);
        await assert.rejects(Simple.callAsync('asyncio', 'sleep', [100], {}, { signal: AbortSignal.timeout(5) }));
        const list = Simple.toPy([[1], [2]]);
        for await (const item of Simple.iterateAsync(list)) break;
        list.dispose();
      });
      report([sync, async].map((ledger) => (ledger.leaks.length === 0 ? 'none' : String(ledger))));
    `),
  ).toEqual(['none', 'none']);
});

servingWhileBlocked.test(
  'a function is served while another copy of the package blocks its thread',
  () => {
    expect(
      reportOf(`
      const require = (await import('node:module')).createRequire(import.meta.url);
      Simple.setAttribute('builtins', 'first', (n) => Simple.call('math', 'isqrt', [n]));
      await sleep(1);
      for (const name in require.cache) if (name.startsWith(${JSON.stringify(join(root, 'dist'))})) delete require.cache[name];
      const other = require('cpython-ffi').Simple;
      assert.notEqual(other, Simple);
      report(other.def(\`
        from concurrent.futures import ThreadPoolExecutor
        export = lambda second: [first(4), *ThreadPoolExecutor(1).map(lambda f: f(9), [first, second, first])]
      \`)((n) => -n));
    `),
    ).toEqual([2, 3, -9, 3]);
  },
);

test('the functions of a main thread that has left Python raise an error', () => {
  expect(
    reportOf(`
      const worker = inWorker(() => (py.initialize(), void setInterval(() => {}, 1000)));
      await answerOf(worker);
      worker.unref();
      Simple.setAttribute('builtins', 'old', () => 1);
      py.finalize();
      assert.throws(() => Simple.call('builtins', 'old'), /has ended/);
      report(await Simple.callAsync('builtins', 'max', [[1, 2]], { key: (n) => -n }));
    `),
  ).toBe(1);
});

test("no caller's asynchronous context reaches the callbacks of later calls", () => {
  expect(
    reportOf(`
      const storage = new (await import('node:async_hooks')).AsyncLocalStorage();
      const seen = () => Simple.defAsync('export = lambda f: f()')(() => storage.getStore());
      await storage.run('first', seen);
      report(await seen());
    `),
  ).toBe(null);
});

posixOnly('SIGINT that a process can send').test(
  'Ctrl-C ends a program whose asynchronous calls are busy, and a listener can abort them',
  () => {
    const start = `${PRELUDE}
    const controller = new AbortController();
    const spin = Simple.defAsync('def export(f):\\n  f()\\n  while True: pass').withSignal(controller.signal);
    const interrupted = () => spin(() => void setTimeout(() => process.kill(process.pid, 'SIGINT'), 5));
  `;
    expect(runNode(`${start} await interrupted();`).signal).toBe('SIGINT');
    const listening = `${start}
    process.on('SIGINT', () => controller.abort('Ctrl-C'));
    await interrupted().catch(console.log);
  `;
    expect(runNode(listening)).toMatchObject({ status: 0, stdout: 'Ctrl-C\n', stderr: '' });
  },
);

test('a raw function pointer that another thread calls is served while JavaScript idles', () => {
  const { status, stdout, stderr } = runNode(`${PRELUDE}
    py.initialize();
    const definition = C.allocStruct('PyMethodDef', {
      ml_name: 'negate',
      ml_meth: (_, number) => C.PyNumber_Negative(number),
      ml_flags: C.METH_O,
    });
    const raw = py.PyObject.fromNew(C.PyCFunction_New(definition, null));
    // The call comes once JavaScript is idle.
    const [ear, end] = Simple.call('os', 'pipe');
    setImmediate(() => Simple.call('os', 'write', [end, Buffer.of(1)]));
    const call = Simple.defAsync('import os\\nexport = lambda f, ear: os.read(ear, 1) and f(1)');
    console.log(await call(raw, ear));
  `);
  expect([status, stdout, stderr]).toEqual([0, '-1\n', '']);
});
