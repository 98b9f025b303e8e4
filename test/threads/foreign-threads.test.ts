import { expect, test } from 'vitest';
import { isWindows, runNode, servingWhileBlocked } from '../support/index.ts';
import { PRELUDE, reportOf } from './support.ts';

servingWhileBlocked.test(
  'Python threads call JavaScript while it idles, and while it waits for them',
  () => {
    expect(
      reportOf(`
      const facts = {};
      // A loaded machine may stall a thread for longer than the default.
      configureThreads({ blockedTimeout: 50_000 });
      const me = Simple.call('threading', 'get_ident');
      const here = (n) => (Simple.call('threading', 'get_ident') === me ? n + 1 : 'elsewhere');

      const alive = setInterval(() => {}, 1000);
      facts.idle = await new Promise((resolve) => Simple.def(\`
        import threading
        export = lambda f, done: threading.Timer(0.01, lambda: done(f(1), k=f(2))).start()
      \`)(here, (...args) => resolve(args)));
      clearInterval(alive);

      const waits = Simple.def(\`
        import asyncio, queue, threading, time
        from concurrent.futures import ThreadPoolExecutor

        def in_thread(work):
            thread = threading.Thread(target=work)
            thread.start()
            return thread

        def export(f, how):
            results = queue.SimpleQueue()
            work = lambda: results.put(f(1))
            if how == 'future':
                with ThreadPoolExecutor(4) as pool: return sum(pool.map(f, range(40)))
            if how == 'asyncio': return asyncio.run(asyncio.to_thread(f, 1))
            thread = in_thread(work)
            if how == 'join': thread.join()
            while how == 'sleep' and results.empty(): time.sleep(0.005)
            while how == 'spin' and results.empty(): pass
            return results.get()
      \`);
      for (const how of ['future', 'asyncio', 'join', 'queue', 'sleep']) facts[how] = waits(here, how);
      facts.nested = waits(() => waits(here, 'join'), 'join');

      const mine = new Error('mine');
      assert.throws(() => waits(() => { throw mine; }, 'future'), (error) => error === mine);

      // No Python frame lies between JavaScript and the lock.
      const lock = Simple.call('threading', 'Lock');
      Simple.call(lock, 'acquire');
      Simple.call(Simple.call('threading', 'Timer', [0.01, () => Simple.call(lock, 'release')]), 'start');
      facts.lock = Simple.call(lock, 'acquire');

      configureThreads({ blockedTimeout: 300 });
      facts.spin = waits(here, 'spin');
      configureThreads({ blockedTimeout: 20 });
      assert.throws(() => Simple.call('asyncio', 'run', [sleep(1)]), /callAsync/);

      // A program that has its own use for the signal keeps it.
      await sleep(1);
      Simple.def('import signal\\nexport = lambda: signal.signal(signal.SIGRTMAX - 4, signal.SIG_IGN)')();
      assert.throws(() => waits(here, 'future'), /callAsync/);
      report(facts);
    `),
    ).toEqual({
      idle: [2, { k: 3 }],
      future: 820,
      asyncio: 2,
      join: 2,
      queue: 2,
      sleep: 2,
      nested: 2,
      lock: true,
      spin: 2,
    });
  },
);

test('a forked child gets an error, and a raw function pointer can be confined', () => {
  expect(
    reportOf(`
      const inChild = Simple.def(\`
        import os, warnings
        def export(f):
            warnings.simplefilter('ignore')
            if not hasattr(os, 'fork'): return 'no fork'
            child = os.fork()
            if child == 0:
                try: f()
                except RuntimeError: os._exit(7)
                finally: os._exit(1)
            return [os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), f()]
      \`);
      const definition = C.allocStruct('PyMethodDef', {
        ml_name: 'negate',
        ml_meth: (_, number) => C.PyNumber_Negative(number),
        ml_flags: C.METH_O,
      });
      const raw = py.PyObject.fromNew(C.PyCFunction_New(definition, null));
      const confined = py.confineToThread(raw);
      const facts = { forked: inChild(() => 'parent'), negated: Simple.fromPy(await confined.callAsync([5])) };
      await assert.rejects(confined.callAsync(['text']), { typeName: 'TypeError' });
      assert.throws(() => py.confineToThread(Simple.toPy(1)), /callable/);
      report(facts);
    `),
  ).toEqual({ forked: isWindows ? 'no fork' : [7, 'parent'], negated: -5 });
});

test('a promise that is rejected and never awaited gives a warning', () => {
  const { status, stderr } = runNode(`${PRELUDE}
    Simple.def('def export(f): f()')(async () => { throw new Error('unseen'); });
  `);
  expect(stderr).toContain('rejected and never awaited: Error: unseen');
  expect(status).toBe(0);
});
