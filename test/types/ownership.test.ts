import { PyList, PyObject, PyTuple, scope, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { evaluate, raised } from '../convert/support.ts';
import { outputOf, runNode, runNodeJson } from '../support/index.ts';

const fresh = () => evaluate('[]');

describe('a wrapper owns one reference', () => {
  test('fromNew takes it over, fromBorrowed takes its own, and intoRaw gives it away', () => {
    using watcher = fresh();
    const borrowed = PyObject.fromBorrowed(watcher.pointer);
    expect(watcher.refcount).toBe(2);
    const pointer = borrowed.intoRaw();
    borrowed.dispose();
    expect(watcher.refcount).toBe(2);
    expect(() => borrowed.pointer).toThrow('intoRaw');
    PyObject.fromNew(pointer).dispose();
    expect(watcher.refcount).toBe(1);
  });

  test('NULL throws the pending error, and anything but a pointer is refused', () => {
    C.PyErr_SetString(C.PyExc_KeyError, 'pending');
    expect(raised(() => PyObject.fromNew(null)).typeName).toBe('KeyError');
    expect(C.PyErr_Occurred()).toBeNull();
    expect(() => PyObject.fromBorrowed(null)).toThrow('without setting a Python error');
    expect(() => PyObject.fromNew(5 as never)).toThrow('raw PyObject pointer');
    expect(() => new (PyObject as never as ObjectConstructor)()).toThrow('static methods');
  });

  test('a second dispose does nothing, and any other use throws', () => {
    using watcher = fresh();
    const clone = watcher.clone();
    clone.dispose();
    clone.dispose();
    expect([watcher.refcount, clone.disposed]).toEqual([1, true]);
    const uses = [
      () => clone.refcount,
      () => clone.clone(),
      () => clone.call(),
      () => clone.intoRaw(),
    ];
    for (const use of [...uses, () => watcher.callMethod('append', [clone])]) {
      expect(use).toThrow('disposed');
    }
  });

  test('a failed cast leaves it alone, and a failed fromNew of a class releases it', () => {
    using list = fresh();
    expect(list.cast(PyList)).toBe(list);
    expect(() => list.cast(PyTuple)).toThrow('Cannot cast a Python list to PyTuple');
    expect(() => PyTuple.fromNew(list.clone().intoRaw())).toThrow('Cannot cast');
    expect(list.refcount).toBe(1);
  });

  test('disposed of inside a callback, it lasts until the C call that uses it returns', () => {
    using watcher = evaluate('[2, 1]');
    const list = watcher.clone();
    using key = Simple.toPy((item: number) => {
      list.dispose();
      counts.push(Number(C.Py_REFCNT(watcher.pointer)));
      return item;
    });
    const counts: number[] = [];
    list.callMethod('sort', [], { key }).dispose();
    // The watcher, the disposed wrapper and the bound method.
    expect(counts).toEqual([3, 3]);
    expect(watcher.refcount).toBe(1);
  });
});

describe('scope', () => {
  test('releases what was made inside, except its result and what was kept', () => {
    using watcher = fresh();
    let kept!: PyObject;
    const result = scope(() => {
      watcher.clone();
      kept = watcher.clone().keep();
      const inner = scope(() => watcher.clone());
      expect(inner.disposed).toBe(false);
      return { list: [watcher.clone()], map: new Map([[1, watcher.clone()]]) };
    });
    expect(watcher.refcount).toBe(4);
    for (const wrapper of [kept, result.list[0], result.map.get(1)!]) wrapper.dispose();
    expect(watcher.refcount).toBe(1);
  });

  test('releases when its body throws, and leaves the error usable', () => {
    using watcher = fresh();
    using error = raised(() => scope(() => watcher.clone().callMethod('pop')));
    expect(error.exception.repr()).toBe("IndexError('pop from empty list')");
    expect(watcher.refcount).toBe(1);
  });

  test('follows an async function across awaits, apart from others running beside it', async () => {
    using watcher = fresh();
    const task = (turns: number) =>
      scope(async () => {
        const early = watcher.clone();
        for (let turn = 0; turn < turns; turn++) await nextTurn();
        watcher.clone();
        return early.clone();
      });
    const [slow, quick] = [task(3), task(1)];
    using outside = watcher.clone();
    (await quick).dispose();
    (await slow).dispose();
    expect([outside.disposed, watcher.refcount]).toEqual([false, 2]);
  });
});

test('the collector releases forgotten wrappers, but none in use and none after finalize', () => {
  const source = `
    import { finalize, Simple } from 'cpython-ffi';
    const turn = () => new Promise((done) => setTimeout(done, 5));
    const watcher = Simple.toPy([]);
    const forget = (count) => { for (let i = 0; i < count; i++) watcher.clone(); };
    forget(100);
    const held = watcher.clone();
    for (let i = 0; i < 200 && watcher.refcount > 2; i++) { await turn(); gc(); }
    const betweenTicks = watcher.refcount;
    const young = watcher.clone();
    let peak = 0;
    for (let i = 0; i < 200; i++) { forget(1000); peak = Math.max(peak, watcher.refcount); }
    const usable = [held.repr(), young.repr()];
    finalize();
    for (let i = 0; i < 3; i++) { await turn(); gc(); }
    held.dispose();
    let after;
    try { young.repr(); } catch (error) { after = error.message; }
    console.log(JSON.stringify({ betweenTicks, bounded: peak < 40_000, usable, after }));`;
  expect(runNodeJson(source)).toEqual({
    betweenTicks: 2,
    bounded: true,
    usable: ['[]', '[]'],
    after: "This PyList's interpreter has been finalized.",
  });
});

test('at exit, what live wrappers and errors hold is freed, after hooks that may still use it', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const make = Simple.def(\`
      import os
      class Noisy:
          def __init__(self, name): self.name = name
          def __del__(self, write=os.write): write(1, self.name.encode() + b' ')
      def export(name):
          made = Noisy(name)
          if name == 'error': raise KeyError
          return made
    \`);
    globalThis.old = make('old');
    await new Promise(setImmediate);
    const used = Simple.toPy('hook ');
    Simple.call('atexit', 'register', [() => void Simple.call('os', 'write', [1, Buffer.from(String(used))])]);
    globalThis.young = make('young');
    try { make('error'); } catch (error) { globalThis.error = error; }`;
  const [first, ...rest] = outputOf(runNode(source)).trim().split(' ');
  expect([first, ...rest.sort()]).toEqual(['hook', 'error', 'old', 'young']);
});
