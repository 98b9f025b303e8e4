import { expect, test } from 'vitest';
import { reportOf } from '../threads/support.ts';

test('a greenlet that switches inside a callback gets an error, and the others go on', () => {
  expect(
    reportOf(`
      const run = Simple.def(\`
        import gevent
        def attempt(f, n):
            try:
                return f(n)
            except RuntimeError as error:
                gevent.sleep(0.001)
                return str(error)[:24]
        def export(f):
            return [each.value for each in gevent.joinall([gevent.spawn(attempt, f, n) for n in range(3)])]\`);
      const nap = (n) => (Simple.call('gevent', 'sleep', [0.001 * n]), n);
      report([run(nap), run((n) => 2 * n).sort(), Simple.call('builtins', 'max', [[1, 2]], { key: nap })]);`),
  ).toEqual([Array(3).fill('A greenlet cannot switch'), [0, 2, 4], 2]);
});

test('so does a plain greenlet', () => {
  expect(
    reportOf(`
      const run = Simple.def(\`
        from greenlet import getcurrent, greenlet
        def export(f):
            main = getcurrent()
            try:
                greenlet(lambda: f(main.switch)).switch()
            except RuntimeError as error:
                return [str(error)[:24], greenlet(lambda: f(int)).switch()]\`);
      report(run((wrapper) => Simple.fromPy(wrapper.call())));`),
  ).toEqual(['A greenlet cannot switch', 0]);
});

test.for(['before', 'after'])(
  'asynchronous calls settle when gevent patches %s the first',
  (when) => {
    expect(
      reportOf(`
      if (${when === 'after'}) await Simple.callAsync('asyncio', 'sleep', [0]);
      if (${when === 'after'}) await Simple.callAsync('math', 'sqrt', [4]);
      Simple.call('gevent.monkey', 'patch_all');
      const spawn = Simple.defAsync(\`
        import gevent
        export = lambda f: [each.get() for each in [gevent.spawn(f, n) for n in range(3)]]\`);
      report(await Promise.all([
        Simple.callAsync('math', 'sqrt', [4]),
        Simple.callAsync('time', 'sleep', [0.01]),
        Simple.callAsync('asyncio', 'sleep', [0.01, 'slept']),
        spawn((n) => (Simple.call('gevent', 'sleep', [0.001]), n + 1)),
      ]));`),
    ).toEqual([2, null, 'slept', [1, 2, 3]]);
  },
);
