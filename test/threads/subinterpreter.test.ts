import { expect, test } from 'vitest';
import { python, runNode } from '../support/index.ts';
import { PRELUDE, reportOf } from './support.ts';

const kinds = python.minor >= 12 ? [true, false] : [false];

test.each(kinds)('one with ownGil %s has its own objects, calls and end', (ownGil) => {
  const outcome = runNode(`${PRELUDE}
    py.initialize({ paths: ['somewhere'] });
    Simple.setAttribute('builtins', 'place', 'main');
    const outside = Simple.toPy([1]);
    const sub = SubInterpreter.create({ ownGil: ${ownGil} });
    assert.deepEqual([sub.ownGil, sub.id > 0, sub.disposed], [${ownGil}, true, false]);

    const inside = sub.run(() => {
      assert.throws(() => Simple.getAttribute('builtins', 'place'), { typeName: 'AttributeError' });
      assert.throws(() => outside.repr(), /another interpreter/);
      assert.throws(() => Simple.call('builtins', 'len', [outside]), /another interpreter/);
      assert.throws(() => sub.dispose(), /inside itself/);
      assert.ok(Simple.getAttribute('sys', 'path').some((path) => path.endsWith('somewhere')));
      Simple.call('atexit', 'register', [() => console.log('atexit')]);
      Simple.call('builtins', 'print', ['first']);
      return Simple.toPy([2]);
    });
    console.log('second');
    assert.throws(() => inside.repr(), /another interpreter/);
    assert.equal(outside.repr(), '[1]');
    assert.throws(() => sub.run(() => Simple.def('1 / 0')), { traceback: /1 \\/ 0/ });

    // Callbacks run in the interpreter that has them, and may enter another.
    const key = () => sub.run(() => inside.repr());
    assert.deepEqual(Simple.call('builtins', 'max', [[1]], { key }), 1);
    assert.equal(await sub.run(() => Simple.callAsync('functools', 'reduce', [() => inside.repr(), [1, 2]])), '[2]');
    assert.equal(await sub.run(() => Simple.callAsync('asyncio', 'wait_for', [sleep(1, 'slept'), 60])), 'slept');
    await assert.rejects(sub.run(() => Simple.callAsync('json', 'loads', ['{'])), { traceback: /raw_decode/ });

    const pending = sub.run(() => Simple.callAsync('asyncio', 'sleep', [1000]));
    sub.dispose();
    sub.dispose();
    await assert.rejects(pending, /interpreter ended/);
    assert.throws(() => sub.run(() => {}), /has ended/);
    assert.deepEqual([sub.disposed, inside.disposed], [true, true]);
    inside.dispose();
    console.log(Simple.getAttribute('builtins', 'place'));

    // One is left to the exit, and one has a thread that cannot be stopped.
    SubInterpreter.create({ ownGil: ${ownGil} }).run(() => Simple.call('atexit', 'register', [() => console.log('end')]));
    const stuck = SubInterpreter.create({ ownGil: ${ownGil} });
    stuck.run(() => Simple.callAsync('time', 'sleep', [1000])).catch(() => {});
    await sleep(10);
    stuck.dispose();
  `);
  expect(outcome).toMatchObject({
    status: 0,
    stdout: 'first\nsecond\natexit\nmain\nend\n',
    stderr: '',
  });
});

test('Workers have their own, and may be terminated inside one', () => {
  expect(
    reportOf(`
      py.initialize();
      assert.throws(() => SubInterpreter.create({ gil: 1 }), /Unknown option/);
      assert.throws(() => new SubInterpreter(), /create/);
      if (${python.minor < 12}) assert.throws(() => SubInterpreter.create({ ownGil: true }), /3.12 or later/);

      const sums = [10, 20].map((n) => answerOf(inWorker(async (n) => {
        const sub = SubInterpreter.create();
        assert.throws(() => sub.run(async () => {}), /await/);
        return sub.run(() => Simple.def('export = lambda n: sum(range(n))')(n));
      }, n)));
      const results = await Promise.all(sums);

      const worker = inWorker(() => SubInterpreter.create().run(() => {
        Simple.def('export = lambda f: f()')(() => { parentPort.postMessage('inside'); for (;;); });
      }));
      await answerOf(worker);
      await worker.terminate();
      report([...results, Simple.call('math', 'isqrt', [49])]);
    `),
  ).toEqual([45, 190, 7]);
});

test.each(['', 'sub.dispose()', 'py.finalize()'])(
  'Python ends well after one was the first to pass keywords to a C function, with "%s"',
  (ending) => {
    const outcome = runNode(`${PRELUDE}
      const use = () => [
        Simple.call('math', 'isclose', [1, 1.05], { rel_tol: 0.1 }),
        Simple.call('binascii', 'hexlify', [Buffer.from('ab')], { sep: '-' }).length,
      ];
      const sub = SubInterpreter.create();
      console.log(...sub.run(use), ...use());
      ${ending};
    `);
    expect(outcome).toMatchObject({ status: 0, stdout: 'true 5 true 5\n', stderr: '' });
  },
);

if (python.minor >= 12) {
  test('one with its own GIL runs while another thread keeps the main one', () => {
    expect(
      reportOf(`
        py.initialize();
        const flags = new Int32Array(new SharedArrayBuffer(8));
        const worker = inWorker((flags) => SubInterpreter.create().run(() => {
          // From 3.13, loading an extension module takes the main GIL.
          Simple.importModule('math');
          parentPort.postMessage('ready');
          Atomics.wait(flags, 0, 0);
          Atomics.store(flags, 1, Simple.call('math', 'isqrt', [81]));
          Atomics.notify(flags, 1);
        }), flags);
        await answerOf(worker);
        Simple.call('os', 'getpid');
        Atomics.store(flags, 0, 1);
        Atomics.notify(flags, 0);
        Atomics.wait(flags, 1, 0);
        report(flags[1]);
      `),
    ).toBe(9);
  });
}
