import { Simple } from 'cpython-ffi';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutFastPaths } from '../../src/types/heap/layout.ts';
import { reportOf } from './support.ts';

const number = fc.oneof(
  fc.double(),
  fc.integer(),
  fc.integer({ min: -10, max: 1030 }),
  fc.maxSafeInteger(),
  fc.constantFrom(-0, 2 ** 30 - 1, 2 ** 30, 1 - 2 ** 30, -(2 ** 30)),
);
const value = fc.oneof(
  { arbitrary: number, weight: 5 },
  fc.bigInt(),
  fc.string({ unit: 'binary' }),
  fc.boolean(),
  fc.constant(null),
  fc.string({ maxLength: 50, size: 'max' }),
  fc.constantFrom('\ud800', 'é\0', '東京'),
  fc.array(fc.integer(), { maxLength: 2 }),
  fc.dictionary(
    fc.constantFrom('a', 'é', '1', '__proto__', 'toString'),
    fc.oneof(number, fc.array(number)),
    { noNullPrototype: true },
  ),
);

const SOURCE = `
  import itertools, sys
  def export(last, values):
      before = [sys.getrefcount(value) for value in values]
      results = [last(value) for value in values] + [*map(last, values)]
      results += itertools.starmap(last, [values[:count] for count in range(len(values))])
      text = repr(results)
      del results
      fresh = [at for at, value in enumerate(values) if type(value) in (list, dict, float)]
      after = [sys.getrefcount(value) for value in values]
      return [text, [after[at] - before[at] for at in fresh if after[at] != before[at]]]
`;

test('the shortcut gives what the general path does, called from Python or from C', () => {
  using run = Simple.def<unknown[], unknown[]>(SOURCE);
  using fast = Simple.toPy((...args: unknown[]) => args.at(-1));
  using general = withoutFastPaths(() => Simple.toPy((...args: unknown[]) => args.at(-1)));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 20, size: 'max' }), (values) => {
      const [text] = withoutFastPaths(() => run(general, values));
      expect(run(fast, values)).toEqual([text, []]);
    }),
    { seed: 7, numRuns: 60 },
  );
});

test('a key is read afresh when its address has passed to another string', () => {
  using run = Simple.def("export = lambda f: [f({'k%d' % n: n}) for n in range(10, 30)]");
  const keys = Array.from({ length: 20 }, (_, n) => `k${n + 10}`);
  expect(run((record: object) => Object.keys(record)[0])).toEqual(keys);
});

test('a dict that is given twice arrives as one object', () => {
  using run = Simple.def("export = lambda f: (lambda d: [f(d, d), f(d, [d])])({'a': 1})");
  expect(run((a: object, b: object) => a === [b].flat()[0])).toEqual([true, true]);
});

test('a call may have more arguments than one view of memory reaches', () => {
  using run = Simple.def('export = lambda f: f(*range(20_000))');
  expect(run((...all: number[]) => all.filter((n, at) => n === at).length)).toBe(20_000);
});

test('a loop in C notices an interrupt, and in a Worker lets other threads run', () => {
  const source = `
    const facts = [];
    const forever = 'import collections, itertools\\nexport = lambda f: collections.deque(map(f, itertools.count()), 0)';
    Simple.def('import signal\\nexport = lambda: signal.signal(2, signal.default_int_handler)')();
    try { Simple.def(forever)((n) => void (n === 100 && C.PyErr_SetInterrupt())); }
    catch (error) { facts.push(error.typeName); }
    const worker = inWorker((source) => Simple.def(source)((n) => void (n === 100 && parentPort.postMessage(0))), forever);
    await answerOf(worker);
    facts.push(Simple.call('builtins', 'abs', [-1]));
    await worker.terminate();
    report(facts);`;
  expect(reportOf(source)).toEqual(['KeyboardInterrupt', 1]);
});

test('a function gets every argument, whatever parameters it declares', () => {
  using calls = Simple.def(
    'export = lambda f: [f(), f(1), f(1), f(), f(None), f(1, 2), f((1, 2)), f(first=3), f(1, a=2), f(1, 2, 3)]',
  );
  const all = (first: unknown, ...rest: unknown[]) => (first === undefined ? [] : [first, ...rest]);
  expect(calls(all)).toEqual([
    [],
    [1],
    [1],
    [],
    [null],
    [1, 2],
    [[1, 2]],
    [{ first: 3 }],
    [1, { a: 2 }],
    [1, 2, 3],
  ]);
});

test('small results are Python’s shared ints, and their counts stay level', () => {
  using check = Simple.def(`
    import sys
    def export(f):
        f(0), f(201)
        before = sys.getrefcount(201)
        same = all(f(n) is n for n in range(-5, 257))
        for _ in range(100): f(201)
        return [same, abs(sys.getrefcount(201) - before) <= 1]
  `);
  expect(check((n: number) => n)).toEqual([true, true]);
});

test('a function may be Python’s trace function while Python calls it', () => {
  using traced = Simple.def(`
    import sys
    def export(f):
        def trace(frame, event, arg):
            assert f(5000) == 5001
            return trace
        sys.settrace(trace)
        try: return [f(n) for n in (2000, 3000)]
        finally: sys.settrace(None)
  `);
  expect(traced((n: number) => n + 1)).toEqual([2001, 3001]);
});
