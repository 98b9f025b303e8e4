import { ConversionError, PyObject, PythonError, scope, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { liveHandles } from '../../src/types/ownership/handles.ts';
import { settledHandles } from '../support/handles.ts';
import { reportOf } from './support.ts';

const apply = (fn: unknown, args: unknown[] = [], kwargs = {}): unknown => {
  using call = Simple.def('export = lambda f, args, kwargs: f(*args, **kwargs)');
  return call(fn, args, kwargs);
};

function thrownBy(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

test('arguments and results are converted', () => {
  expect(
    Simple.call('builtins', 'sorted', [['ccc', 'a', 'bb']], { key: (s: string) => s.length }),
  ).toEqual(['a', 'bb', 'ccc']);
  expect(apply((...args: unknown[]) => args)).toEqual([]);
  expect(apply((...args: unknown[]) => args, [2n ** 70n])).toEqual([2n ** 70n]);
  expect(apply((...args: unknown[]) => args, [1, -0.5, 'é', null, [true]])).toEqual([
    1,
    -0.5,
    'é',
    null,
    [true],
  ]);
  expect(apply(() => undefined)).toBe(null);
});

test('keyword arguments arrive as one object at the end', () => {
  const kwargs = JSON.parse('{"size": 2, "__proto__": 3}') as object;
  const [first, last] = apply((...args: unknown[]) => args, [1], kwargs) as [number, object];
  expect([first, Object.entries(last)]).toEqual([1, Object.entries(kwargs)]);
});

test('arguments that share a container still do', () => {
  using twice = Simple.def('def export(f):\n  shared = [1]\n  return f(shared, shared, k=shared)');
  expect(twice((a: unknown, b: unknown, { k }: { k: unknown }) => a === b && b === k)).toBe(true);
});

test('a function is one callable while Python holds it, and converts back to itself', () => {
  function greet(): void {}
  using first = Simple.toPy(greet);
  using second = Simple.toPy(greet);
  expect(second.pointer).toBe(first.pointer);
  expect(first.refcount).toBe(2);
  expect(Simple.fromPy(first)).toBe(greet);
  expect(Simple.getAttribute(first, '__name__')).toBe('greet');
});

test('a Python function that takes a freed callable’s address is not mistaken for it', () => {
  using make = Simple.def<[unknown], PyObject>(
    'def export(box):\n  box.clear()\n  return lambda: 1',
  );
  using made = make([() => 2]);
  expect(made).toBeInstanceOf(PyObject);
});

test('it is a Python function: it binds, and works with functools and inspect', () => {
  using use = Simple.def(`
    import copy, functools, inspect
    def export(f):
        class Point:
            x = 4
            method = f
        wrapped = functools.wraps(f)(lambda *a: 'wrapped')
        return [Point().method(), functools.partial(f, Point)(), str(inspect.signature(f)),
                copy.deepcopy(f) is f, wrapped]
  `);
  scope(() => {
    const results = use((self: PyObject) => Simple.getAttribute(self, 'x')) as unknown[];
    expect(results).toEqual([4, 4, '(self, /, *args, **kwargs)', true, expect.any(PyObject)]);
  });
});

test('there may be more at once than koffi has callbacks, and all are let go', async () => {
  using total = Simple.def('export = lambda functions: sum(f() for f in functions)');
  const before = await settledHandles();
  expect(total(Array.from({ length: 9000 }, (_, index) => () => index))).toBe((8999 * 9000) / 2);
  total([]);
  expect(liveHandles()).toBe(before);
});

test('calls leave the counts of arguments and results as they were, failing or not', () => {
  using drift = Simple.def(`
    import sys
    def export(f):
        item = object()
        before = sys.getrefcount(item), sys.getrefcount(f)
        for _ in range(20):
            try: f(item, k=[item])
            except Exception: pass
        return [sys.getrefcount(item) - before[0], sys.getrefcount(f) - before[1]]
  `);
  using kept = Simple.toPy([]);
  const disposing = (then: () => unknown) => (item: PyObject) => {
    item.dispose();
    return then();
  };
  const [before, after] = [[0, 0], drift(disposing(() => kept))];
  expect([after, kept.refcount]).toEqual([before, 1]);
  expect(drift(disposing(() => [kept, Symbol()]))).toEqual([0, 0]);
  expect(kept.refcount).toBe(1);
});

test.each([new RangeError('mine'), 'a string', undefined])(
  '%s comes back as itself, through finally',
  (thrown) => {
    using through = Simple.def('def export(f, after):\n  try: f()\n  finally: after()');
    let cleaned = false;
    const fail = (): never => {
      throw thrown as Error;
    };
    expect(thrownBy(() => through(fail, () => (cleaned = true)))).toBe(thrown);
    expect(cleaned).toBe(true);
  },
);

test('a Python exception that passes through JavaScript is the same object', () => {
  using same = Simple.def(`
    def export(f):
        error = KeyError('k')
        def fail(): raise error
        try: f(fail)
        except KeyError as caught: return caught is error
  `);
  expect(same((fail: PyObject) => scope(() => fail.call()))).toBe(true);
});

test('a result that cannot be converted is an error that says where, once it is used', () => {
  const error = thrownBy(() =>
    Simple.call('builtins', 'max', [[1, 2]], { key: () => ({ a: Symbol() }) }),
  );
  expect(error).toBeInstanceOf(ConversionError);
  expect((error as ConversionError).path).toBe('callback().a');
});

test('pickling one is refused', () => {
  expect(thrownBy(() => Simple.call('pickle', 'dumps', [() => 1]))).toBeInstanceOf(PythonError);
});

test('lifetimes, long loops and runaway recursion', () => {
  expect(
    reportOf(`
      const collected = async (weak) => { await sleep(1); gc(); return weak.deref() === undefined; };
      const box = Simple.toPy([]);
      const store = () => { const fn = () => 7; Simple.call(box, 'append', [fn]); return new WeakRef(fn); };
      const facts = {};

      let weak = store();
      facts.whileHeld = await collected(weak);
      Simple.call(box, 'clear');
      facts.afterwards = await collected(weak);

      // Dropped by another thread, while JavaScript does not touch Python.
      weak = store();
      Simple.def('import threading\\nexport = lambda box: threading.Timer(0.02, box.clear).start()')(box);
      while (!(await collected(weak)));

      facts.mostAlive = Simple.def(\`
        class Item:
            alive = 0
            def __init__(self): Item.alive += 1
            def __del__(self): Item.alive -= 1
        export = lambda f: max(f(Item()) or Item.alive for _ in range(80_000)) < 40_000
      \`)(() => {});

      const call = Simple.def('export = lambda f: f()');
      Simple.call('sys', 'setrecursionlimit', [100_000]);
      const mutual = () => call(mutual);
      assert.throws(mutual, /call stack|recursion/);
      // At some depth there is room to call Python, and none for Python to call back.
      const one = () => 1;
      const deep = () => { try { deep(); } catch { C.PyErr_Clear(); call(one); } };
      deep();
      facts.after = call(() => 'well');
      report(facts);
    `),
  ).toEqual({ whileHeld: false, afterwards: true, mostAlive: true, after: 'well' });
});
