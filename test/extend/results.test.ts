import { Readable } from 'node:stream';
import { defineModule, defineType, type PyObject, Simple } from 'cpython-ffi';
import { expect, test, vi } from 'vitest';
import { inPython, settle } from './support.ts';

async function awaitInPython(body: string, names: Record<string, unknown>): Promise<unknown> {
  const indented = body.replace(/^/gm, '  ');
  using run = Simple.defAsync(`async def export(${Object.keys(names).join(', ')}):\n${indented}`);
  return await run(...Object.values(names));
}

test('async generators, streams and promises serve the asynchronous protocols', async () => {
  using Feed = defineType('Feed', {
    methods: {
      __aiter__: () => Readable.from(['a', 'b']),
      __await__: () => Promise.resolve('ready'),
      async *numbers(_self, count: number) {
        for (let each = 0; each < count; each++) yield await Promise.resolve(each);
        throw new RangeError('no more');
      },
    },
  });
  const body = `
    seen = [await Feed(), [each async for each in Feed()]]
    try:
        async for each in Feed().numbers(2): seen.append(each)
    except Exception as error: seen.append(str(error))
    return seen`;
  const expected = ['ready', ['a', 'b'], 0, 1, 'RangeError: no more'];
  expect(await awaitInPython(body, { Feed })).toEqual(expected);
});

test('an async generator that Python abandons is closed', async () => {
  let closed = false;
  using Feed = defineType('Feed', {
    methods: {
      async *__aiter__() {
        try {
          for (;;) yield await Promise.resolve(1);
        } finally {
          closed = true;
        }
      },
    },
  });
  expect(await awaitInPython('async for each in Feed(): return each', { Feed })).toBe(1);
  await vi.waitFor(() => (settle(), expect(closed).toBe(true)), { timeout: 30_000 });
});

test('__iter__ may return an iterable state, or a string', () => {
  using Items = defineType('Items', {
    init: () => [1, 2],
    methods: { __iter__: (self) => self, __reversed__: () => 'a😀' },
  });
  expect(inPython('return [*Items(), *reversed(Items())]', { Items })).toEqual([1, 2, 'a', '😀']);
});

test('a state that is itself an iterator keeps its class', () => {
  class Cursor {
    next = () => ({ done: true as const, value: undefined });
    [Symbol.iterator] = () => this;
  }
  using CursorType = defineType('Cursor', {
    class: Cursor,
    methods: { __iter__: (self) => self, __next__: () => 7 },
    staticMethods: { open: () => new Cursor() },
  });
  const body = 'it = C.open()\nreturn type(it) is C, iter(it) is it, next(it)';
  expect(inPython(body, { C: CursorType })).toEqual([true, true, 7]);
});

test('a wrapper of an iterator is returned as itself', () => {
  using iterator = Simple.call<PyObject>('builtins', 'iter', [() => 1, 1]);
  using Holder = defineType('Holder', { staticMethods: { get: () => iterator } });
  expect(inPython('return Holder.get() is iterator', { Holder, iterator })).toBe(true);
});

test('a generator can still use its wrappers', () => {
  let given: PyObject | undefined;
  using Holder = defineType('Holder', {
    staticMethods: {
      show: {
        arguments: 'wrappers',
        *body(value: PyObject) {
          given = value;
          yield value.repr();
        },
      },
    },
  });
  expect(inPython('return list(Holder.show([1]))', { Holder })).toEqual(['[1]']);
  given!.dispose();
});

test('numbers and arrays take the form that hashing and pickling want', () => {
  using absolute = Simple.getAttribute<PyObject>('builtins', 'abs');
  using Packed = defineType('Packed', {
    methods: {
      __hash__: () => 2 ** 60,
      __index__: () => -0,
      __reduce__: () => [absolute, [-3]],
    },
  });
  const body = `
    import pickle
    return hash(Packed()), 'ab'[Packed()], pickle.loads(pickle.dumps(Packed()))`;
  expect(inPython(body, { Packed })).toEqual([2n ** 60n, 'a', 3]);
});

test('a result that does not convert names its function', () => {
  using Odd = defineType('Odd', { methods: { name: () => ({ id: Symbol() }) } });
  expect(() => inPython('Odd().name()', { Odd })).toThrow('Odd.name().id');
});

test('a function has no `this`, so one written as if it had fails', () => {
  using module = defineModule('without_this', {
    functions: {
      what(this: unknown) {
        return typeof this;
      },
    },
  });
  expect(Simple.call(module, 'what')).toBe('undefined');
  inPython('import sys\ndel sys.modules["without_this"]');
});

test('an async constructor, and a hook of the class among the methods, are refused', () => {
  using Late = defineType('Late', { init: () => Promise.resolve({}) });
  expect(() => Late.call()).toThrow('cannot await a constructor');
  expect(() => defineType('T', { methods: { __class_getitem__() {} } })).toThrow('classMethods');
});
