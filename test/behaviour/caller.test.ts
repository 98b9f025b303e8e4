import { PyFrame, PyNumber, type PyObject, Python, Simple, SubInterpreter } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import * as Checked from 'cpython-ffi/checked';
import { expect, test } from 'vitest';
import { evaluate, raised } from '../convert/support.ts';
import { outputOf, python, run, runNode, runNodeJson } from '../support/index.ts';

const PROBE = `
import sys
seen = []
def caller(*_):
    frame = sys._getframe(1)
    seen.append([frame.f_globals is vars(sys.modules['__main__']), frame.f_locals is frame.f_globals,
                 frame.f_code.co_name, frame.f_lineno > 0, frame.f_back is None])
    return 0
class Probe:
    __call__ = __getitem__ = __setitem__ = __len__ = __add__ = __next__ = __enter__ = __exit__ = caller
    value = property(caller)
    def __iter__(self): return self
export = lambda: [Probe(), lambda: [seen.pop() for _ in seen.copy()]]`;

const AT_THE_TOP = [true, true, '<module>', true, true];

test('Simple and the wrappers call from the top of a script', () => {
  using make = Simple.def<[], PyObject[]>(PROBE);
  const [probe, take] = make();
  const uses = [
    () => Simple.call(probe, '__call__'),
    () => Simple.getAttribute(probe, 'value'),
    () => probe.call([1]).dispose(),
    () => probe.getItem(1).dispose(),
    () => probe.setItem(1, 2),
    () => probe.len(),
    () => PyNumber.add(probe, 1).dispose(),
    () => probe.with(() => Simple.call(take, '__call__')),
  ];
  for (const use of uses) {
    use();
    expect(Simple.call(take, '__call__'), String(use)).toEqual([AT_THE_TOP]);
  }
  for (const wrapper of [probe, take]) wrapper.dispose();
});

test('eval, exec and namedtuple work in __main__, in a callback and on the pool too', async () => {
  Simple.call('builtins', 'exec', ['answer: int = 41']);
  expect(Simple.call('builtins', 'eval', ['answer + 1'])).toBe(42);
  expect(await Simple.callAsync('builtins', 'eval', ['answer, __name__'])).toEqual([
    41,
    '__main__',
  ]);
  const inCallback = () => Simple.call('builtins', 'eval', ['answer, locals() is globals()']);
  using apply = Simple.def('export = lambda f: f()');
  expect(apply(() => apply(inCallback))).toEqual([41, true]);
  Simple.call('builtins', 'exec', ['del answer']);
  using pair = Simple.call<PyObject>('collections', 'namedtuple', ['Pair', 'a b']);
  expect(Simple.getAttribute(pair, '__module__')).toBe('__main__');
});

test('source inherits no __future__ import from the frame', async () => {
  const source = "exec('def f(a: int): pass', n := {}) or n['f'].__annotations__['a'] is int";
  expect(Simple.call('builtins', 'eval', [source])).toBe(true);
  expect(await Simple.callAsync('builtins', 'eval', [source])).toBe(true);
});

test('the raw and checked levels have no frame, and tracebacks and getCurrent show none', async () => {
  using manager = evaluate("__import__('contextlib').nullcontext()");
  expect([C.PyEval_GetFrame(), manager.with(() => C.PyEval_GetFrame())]).toEqual([null, null]);
  expect(Checked.PyEval_GetGlobals()).toBeNull();
  expect([PyFrame.getCurrent(), Python.getGlobals()]).toEqual([null, null]);
  using error = raised(() => Simple.call('json', 'loads', ['{']));
  expect(C.PyEval_GetFrame()).toBeNull();
  expect(error.traceback).not.toContain('<cpython-ffi');
  const { traceback } = error;
  await expect(Simple.callAsync('json', 'loads', ['{'])).rejects.toMatchObject({ traceback });
});

test('in a lone thread, whose frame stays between calls, raw code still finds none', () => {
  const source = `
    import { initialize, Simple } from 'cpython-ffi';
    import * as C from 'cpython-ffi/capi';
    const seen = [];
    const name = () => Simple.call('builtins', 'eval', ['__name__']);
    for (const between of [() => {}, () => initialize(), () => new Promise(setImmediate)]) {
      seen.push(name(), name());
      const waiting = between();
      if (waiting) await waiting;
      seen.push(C.PyEval_GetFrame(), name(), C.PyEval_GetFrame());
      await new Promise(setImmediate);
    }
    console.log(JSON.stringify(seen));`;
  const round = ['__main__', '__main__', null, '__main__', null];
  expect(runNodeJson(source)).toEqual([...round, ...round, ...round]);
});

test('a sub-interpreter has its own, and can still be ended', () => {
  using interpreter = SubInterpreter.create();
  interpreter.run(() => Simple.call('builtins', 'exec', ['inside = 1']));
  const ask = () => Simple.call('builtins', 'eval', ['"inside" in globals()']);
  expect([interpreter.run(ask), ask()]).toEqual([true, false]);
});

test('warnings and the end of __main__ are as under python, even after frame.clear()', () => {
  const script = `import os, sys, warnings
class Last:
    def __del__(self): os.write(1, word)
word, last = b'freed', Last()
def old(): warnings.warn('outdated', DeprecationWarning, stacklevel=2)
def clear():
    try: sys._getframe(1).clear()
    except RuntimeError: pass
`;
  const expected = run(python.executable, ['-c', `${script}clear()\nold()`]);
  const actual = runNode(`
    import { Simple } from 'cpython-ffi';
    Simple.call('builtins', 'exec', [${JSON.stringify(script)}]);
    await Simple.callAsync('os', 'getpid');
    for (const name of ['clear', 'old']) Simple.call('__main__', name);`);
  for (const outcome of [expected, actual]) {
    expect(outputOf(outcome)).toBe('freed');
    expect(outcome.stderr).toContain('DeprecationWarning: outdated');
  }
});
