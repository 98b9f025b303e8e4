/** Wrappers among JavaScript's habits: JSON, test runners and cloning. */
import assert from 'node:assert';
import { type PyObject, PythonError, scope, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { converted, evaluate } from '../convert/support.ts';

const SET_UP = 'from datetime import *\nfrom decimal import Decimal';
const make = (expression: string): PyObject => evaluate(expression, SET_UP);

test('JSON has ISO text for dates and times, and refuses any other wrapper by name', () =>
  scope(() => {
    const moments = '[datetime(2020, 1, 2, 3, tzinfo=timezone.utc), date(2020, 1, 2), time(3, 4)]';
    expect(JSON.stringify(converted(moments, SET_UP))).toBe(
      '["2020-01-02T03:00:00+00:00","2020-01-02","03:04:00"]',
    );
    expect(() => JSON.stringify({ price: make('Decimal(1)') })).toThrow(
      /^A Python Decimal has no JSON form, at the key "price"/,
    );
    expect(() => JSON.stringify(make('timedelta()'))).toThrow('A Python timedelta');
  }));

test.each([
  ['Decimal("1.5")', 'Decimal("2.5")'],
  ['date(2020, 1, 2)', 'date(2020, 1, 3)'],
  ['10 ** 30', '10 ** 31'],
  ['"ab"', '"ac"'],
  ['{"a": 1}', '{"a": 2}'],
  ['["a", Decimal(1)]', '["a", Decimal(2)]'],
])('test runners find %s equal to itself and not to %s', (one, other) =>
  scope(() => {
    expect(make(one)).toEqual(make(one));
    expect({ in: make(one) }).toStrictEqual({ in: make(one) });
    expect(make(one)).not.toEqual(make(other));
    assert.deepStrictEqual(make(one), make(one));
    assert.notDeepStrictEqual(make(one), make(other));
  }),
);

test('a diff shows the repr, even after disposal, and a clone shows nothing', () => {
  const [one, other] = [make('Decimal("1.5")'), make('Decimal("2.5")')];
  expect([Object.keys(one), structuredClone(one)]).toEqual([[], {}]);
  expect(one).not.toEqual(other);
  for (const wrapper of [one, other]) wrapper.dispose();
  let diff = '';
  expect.extend({
    toDifferFrom(actual, expected) {
      diff = this.utils.printDiffOrStringify(actual, expected) ?? '';
      return { pass: true, message: String };
    },
  });
  (expect(one) as never as { toDifferFrom(value: unknown): void }).toDifferFrom(other);
  expect(diff).toMatch(/Decimal\('2\.5'\)[^]*Decimal\('1\.5'\)/);
  expect(diff).not.toMatch(/ownership|held|session|serial/i);
});

test('a wrapper of what Python cannot iterate over still refuses once it has been compared', () => {
  using number = make('Decimal(1)');
  expect(() => [...number]).toThrow(PythonError);
  expect(number).toEqual(number);
  expect(() => [...number]).toThrow(TypeError);
  expect(() => Array.from(number)).toThrow(TypeError);
});

test('a wrapper works through a Proxy', () => {
  using list = make('[1]');
  expect(new Proxy(list, {}).repr()).toBe('[1]');
});

test('calls, items and attributes take whatever Simple takes', async () => {
  using sorted = make('sorted');
  using dict = make('{}');
  scope(() => {
    const key = (word: string): number => word.length;
    expect(sorted.call([['pear', 'fig']], { key }).repr()).toBe("['fig', 'pear']");
    dict.setItem(Simple.tuple([1, 2]), { a: [undefined] });
    dict.callMethod('update', [new Map([[3, Buffer.from('a')]])]);
    expect(dict.getItem(Simple.tuple([1, 2])).repr()).toBe("{'a': [None]}");
    expect(dict.contains(Simple.tuple([1, 2]))).toBe(true);
    dict.delItem(Simple.tuple([1, 2]));
    expect(dict.repr()).toBe("{3: b'a'}");
    const thing = make('type("Thing", (), {})()');
    thing.setAttr('items', [sorted]);
    expect(thing.getAttr('items').len()).toBe(1);
  });
  using result = await sorted.callAsync([new Set([2, 1])]);
  expect(result.repr()).toBe('[1, 2]');
  const before = dict.refcount;
  expect(() => dict.setItem(dict, [dict, Symbol()])).toThrow('Cannot convert value[1]');
  expect(dict.refcount).toBe(before);
});
