import { type Handle, PyList, type PyObject, type Returns, Simple } from 'cpython-ffi';
import * as v from 'valibot';
import { expect, expectTypeOf, test } from 'vitest';
import { z } from 'zod';
import { asPython, converted, evaluate, refusal } from './support.ts';

const { as } = Simple;

function read<Value>(expression: string, returns: Returns<Value>): Value {
  using object = evaluate(expression, 'from datetime import *');
  const before = object.refcount;
  try {
    return Simple.fromPy(object, returns);
  } catch (error) {
    expect(object.refcount).toBe(before);
    throw error;
  }
}

test('each shape converts what it describes', () => {
  expect(read('3', as.number)).toBe(3);
  expect(read('3', as.bigint)).toBe(3n);
  expect(read('object()', as.void)).toBeUndefined();
  expect(read('bytearray(b"a")', as.bytes)).toEqual(Buffer.from('a'));
  expect(read('("a", None)', as.array(as.optional(as.string)))).toEqual(['a', null]);
  expect(read('[1, True]', as.tuple(as.number, as.boolean))).toEqual([1, true]);
  expect(read('[1, True]', as.tuple([as.bigint, as.boolean]))).toEqual([1n, true]);
  expect(read('{"a": 1}', as.record(as.bigint))).toEqual({ a: 1n });
  expect(read('{"a": 1}', as.map(as.string, as.number))).toEqual(new Map([['a', 1]]));
  const person = as.object({ age: as.bigint, city: as.optional(as.string) });
  expect(read('{"age": 1, "more": (2,)}', person)).toEqual({ age: 1n, more: [2], city: null });
});

test('shapes give their TypeScript types', () => {
  const row = as.object({ at: as.tuple(as.number, as.optional(as.string)), tags: z.string() });
  const rows = read('[{"at": (1, None), "tags": ""}]', as.array(row));
  expectTypeOf(rows).toEqualTypeOf<{ at: [number, string | null]; tags: string }[]>();
  expect(rows).toEqual([{ at: [1, null], tags: '' }]);
});

test('a date keeps its instant, and loses digits only on request', () => {
  const paris = 'tzinfo=timezone(timedelta(hours=1))';
  const date = read(`datetime(1969, 1, 2, 3, 4, 5, 6000, ${paris})`, as.date);
  expect(date.toISOString()).toBe('1969-01-02T02:04:05.006Z');
  const fine = `datetime(1969, 1, 2, 3, 4, 5, 6999, ${paris})`;
  expect(refusal(() => read(fine, as.date)).expected).toContain('truncatedDate');
  expect(read(fine, as.truncatedDate)).toEqual(date);
  expect(Simple.call('copy', 'copy', [date], {}, { returns: as.date })).toEqual(date);
});

test('a mismatch names the place, the Python type and the shape', () => {
  const cases: [string, Returns, string, string][] = [
    ['True', as.number, 'value', 'a Python bool'],
    ['2**53', as.number, 'value', 'an int beyond the safe range'],
    ['1.0', as.bigint, 'value', 'a Python float'],
    ['1', as.boolean, 'value', 'a Python int'],
    ['"abc"', as.array(as.string), 'value', 'a Python str'],
    ['["a", None]', as.array(as.string), 'value[1]', 'None'],
    ['[1]', as.tuple(as.number, as.number), 'value', 'a length of 1'],
    ['{1: 1}', as.record(as.number), 'value.keys()[0]', 'a Python int'],
    ['{"a": {}}', as.record(as.object({ b: as.number })), 'value.a.b', 'no such key'],
    ['{1: b""}', as.map(as.number, as.string), 'value[1]', 'a Python bytes'],
    ['datetime(2000, 1, 1)', as.date, 'value', 'a naive datetime'],
    ['date(2000, 1, 1)', as.date, 'value', 'a Python date'],
    ['(1.5,)', as.handle(PyList), 'value', 'a Python tuple'],
  ];
  for (const [expression, returns, path, found] of cases) {
    expect(refusal(() => read(expression, returns))).toMatchObject({ path, found });
  }
});

test('a handle keeps the object in Python, with a tag if asked', () => {
  using plain = read('[1]', as.handle);
  using tagged = read('[1]', as.handle('Graph'));
  using checked = read('[1]', as.handle(PyList));
  expectTypeOf(plain).toEqualTypeOf<PyObject>();
  expectTypeOf(tagged).toEqualTypeOf<Handle<'Graph'>>();
  expect([plain, tagged, checked].map((each) => [each.repr(), each.refcount])).toEqual(
    new Array(3).fill(['[1]', 1]),
  );
});

test('a container shared under one shape converts once', () => {
  const [first, second] = read('[[1]] * 2', as.array(as.array(as.number)));
  expect(second).toBe(first);
});

test('zod and valibot validate and transform', () => {
  expect(read('{"n": "1"}', z.object({ n: z.coerce.number() }))).toEqual({ n: 1 });
  const schemas = [z.object({ n: z.array(z.number()) }), v.object({ n: v.array(v.number()) })];
  for (const schema of schemas) {
    const error = refusal(() => read('[{"n": [1, "x"]}]', as.array(schema)));
    expect(error).toMatchObject({ path: 'value[0].n[1]', found: 'a string' });
  }
  const slow = z.number().refine(async () => true);
  expect(() => read('1', slow)).toThrow('asynchronous');
  expect(() => read('1', 'number' as never)).toThrow('Expected a shape from Simple.as');
});

test('a converter works both ways, at any depth, until it is removed', () => {
  class Money {
    constructor(readonly digits: string) {}
  }
  const remove = Simple.registerConverter({
    class: Money,
    toPython: (money) => Simple.call('decimal', 'Decimal', [money.digits]),
    pythonClass: 'decimal.Decimal',
    fromPython: (object) => new Money(String(object)),
  });
  try {
    expect(asPython({ a: [new Money('1.10')] })).toBe("{'a': [Decimal('1.10')]}");
    expect(converted("[Decimal('2.50')]", 'from decimal import Decimal')).toStrictEqual([
      new Money('2.50'),
    ]);
    using made = Simple.toPy(new Money('1'));
    expect(made.refcount).toBe(1);
  } finally {
    remove();
  }
  expect(refusal(() => asPython(new Money('1'))).found).toBe('a Money');
  expect(() => Simple.registerConverter({ toPython: () => 1 })).toThrow('needs "class"');
});

test('a converter that never reaches a plain value is stopped', () => {
  class Endless {}
  const remove = Simple.registerConverter({ class: Endless, toPython: () => new Endless() });
  try {
    expect(refusal(() => Simple.toPy(new Endless())).found).toBe('deeper nesting');
  } finally {
    remove();
  }
});
