import { expect, test } from 'vitest';
import { reportOf } from './support.ts';

test.each(['the main thread', 'the Worker'])(
  'with Python started by %s, a Worker can be terminated in any state',
  (starter) => {
    expect(
      reportOf(`
      if (${starter === 'the main thread'}) py.initialize();
      const facts = [];
      for (const state of ['idle', 'awaiting', 'calling back', 'in a callback']) {
        const worker = inWorker(async (state) => {
          Simple.setAttribute('builtins', 'theirs', (n) => n + 1);
          Simple.setAttribute('builtins', 'promised', new Promise(() => {}));
          setInterval(() => {}, 1000);
          if (state === 'awaiting') {
            void Simple.callAsync('asyncio', 'sleep', [1000]);
            void Simple.defAsync('def export(f):\\n  while True: f()')(() => {});
          }
          parentPort.once('message', () => {
            const forever = Simple.def('def export(f):\\n  while True: f()');
            let told = false;
            const tell = () => { if (!told) parentPort.postMessage((told = true)); };
            if (state === 'calling back') forever(tell);
            if (state === 'in a callback') forever(() => { for (;;) tell(); });
            tell();
          });
        }, state);
        await answerOf(worker);
        const before = await Simple.callAsync('builtins', 'theirs', [1]);
        const promised = Simple.toPromise(Simple.getAttribute('builtins', 'promised')).catch((error) => error.message);
        worker.postMessage('go');
        await answerOf(worker);
        await worker.terminate();
        assert.throws(() => Simple.call('builtins', 'theirs', [1]), /has ended/);
        await assert.rejects(Simple.callAsync('builtins', 'theirs', [1]), /has ended/);
        assert.match(await promised, /has ended/);
        facts.push(before);
      }
      report(facts);
    `),
    ).toEqual([2, 2, 2, 2]);
  },
);

test('a blocked Worker cannot serve its threads, which are told to use callAsync', () => {
  expect(
    reportOf(`
      Simple.setAttribute('builtins', 'mine', () => 'from the main thread');
      report(await answerOf(inWorker(async () => {
        const source = \`
          from concurrent.futures import ThreadPoolExecutor
          def export(f):
              with ThreadPoolExecutor(2) as pool: return sum(pool.map(f, range(100)))\`;
        const sum = await Simple.defAsync(source)((n) => n);
        configureThreads({ blockedTimeout: 30 });
        assert.throws(() => Simple.def(source)((n) => n), { typeName: 'RuntimeError', message: /callAsync/ });
        return [sum, Simple.call('builtins', 'mine')];
      })));
    `),
  ).toEqual([4950, 'from the main thread']);
});

test('callAsync works at once after the error that recommends it', () => {
  expect(
    reportOf(`
      py.initialize();
      report(await answerOf(inWorker(async () => {
        const source = \`
          from concurrent.futures import ThreadPoolExecutor
          export = lambda f: ThreadPoolExecutor(1).submit(f).result()\`;
        const [now, later] = [Simple.def(source), Simple.defAsync(source)];
        configureThreads({ blockedTimeout: 200 });
        assert.throws(() => now(() => 1), /callAsync/);
        const answer = later(() => 2);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
        return await answer;
      })));
    `),
  ).toBe(2);
});
