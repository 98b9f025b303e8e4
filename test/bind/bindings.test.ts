/**
 * Calls the bindings in generated/, which `tsc -p test` checks. To write them again, run
 * `cpython-ffi bind modules/NAME.py --out generated/NAME.ts` in this folder.
 */
import { ConversionError, PyObject, scope, Simple } from 'cpython-ffi';
import { inspect } from 'node:util';
import { expect, expectTypeOf, test } from 'vitest';
import * as awkward from './generated/awkward.ts';
import * as shop from './generated/shop.ts';
import { bind } from './support.ts';

const pen: shop.Item = { name: 'pen', price: 2, colour: 'red', parts: [] };

test.for(['shop', 'awkward'])('the bindings of %s are the same on every Python', (name) => {
  const args = [`modules/${name}.py`, '--out', `generated/${name}.ts`, '--check'];
  expect(bind(import.meta.dirname, ...args)).toMatchObject({ status: 0, stderr: '' });
});

test("a float gets a float, and what is left out gets Python's default", () => {
  expect(shop.scale(1)).toBe('(1.0, 2, 0.5, 1)');
  expect(shop.scale(1, undefined, 3, { digits: -0 })).toBe('(1.0, 2, 3.0, 0)');
  expect(shop.gather(1, [2], { third: 3 })).toBe("(1, (2.0,), {'third': 3.0})");
  expect(shop.delete('x')).toBeUndefined();
});

test('containers arrive as the classes that the annotations name', () => {
  expect(shop.containers([1, 2], [3], { a: [4] }, new Map([[5, new Set([6])]]), [7], 8)).toBe(
    "((1, 2.0), (3.0,), {'a': [4.0]}, {5: frozenset({6.0})}, deque([7]), 8.0)",
  );
  expect(shop.span(2)).toEqual([0, 1]);
  expect(shop.total(new Set([1]))).toBe('[1.0]');
  expect(shop.total([1, 2].values())).toBe('[1.0, 2.0]');
  expect(shop.files('.', '0.10')).toEqual(['a', '0.20']);
});

test('records and enumerations are plain data in both directions', () => {
  const book = { name: 'atlas', price: 1, colour: shop.Colour.BLUE, parts: [pen], pages: 9 };
  expect(shop.cheapest([{ name: 'pen', price: 2 }])).toStrictEqual(pen);
  expect(shop.cheapest([pen, book])).toStrictEqual(book);
  expect(shop.cheapest([])).toBeNull();
  expect(shop.move({ x: 1 })).toStrictEqual({ x: 2, y: 0 });
  expect(shop.register({ name: 'a' })).toStrictEqual({ name: 'a' });
  expect(shop.grant('ORIGIN')).toEqual(['ORIGIN', shop.Access.READ | shop.Access.WRITE]);
  expectTypeOf(shop.move).returns.toEqualTypeOf<{ x: number; y: number }>();
});

test("a union's argument becomes the member that it fits", () => {
  expect(shop.show({ x: 1 })).toBe('Point(x=1.0, y=0.0)');
  expect(shop.show(pen)).toMatch(/^Item\(name='pen', price=2.0/);
  expect(shop.show({ value: 1, kind: 'remove', done: true })).toBe(
    "Remove(value=1, kind='remove', done=True)",
  );
  expect(shop.show({ name: 'a', credit: 1 })).toBe("{'name': 'a', 'credit': 1.0}");
  expect(shop.show('blue')).toBe("<Colour.BLUE: 'blue'>");
  expect(shop.show(2)).toBe('<Access.WRITE: 2>');
});

test('a result that is not what its annotation says is refused', () => {
  expect([shop.either('text'), shop.either('list')]).toEqual(['a', [1]]);
  expect(() => shop.either('wrong')).toThrow('result[1]: found a Python str');
  expect(() => shop.power(60)).toThrow('beyond the safe range');
  expect(() => shop.loop()).toThrow('result.parts[0]: found a container that holds itself');
});

test('a wrong argument is refused by its place, at compile time and at run time', () => {
  // @ts-expect-error The price is not a number.
  expect(() => shop.cheapest([{ name: 'a', price: '1' }])).toThrow('items[0].price');
  // @ts-expect-error The option is misspelt.
  expect(() => shop.scale(1, 2, 3, { digit: 1 })).toThrow('options.digit');
  // @ts-expect-error The field is missing.
  expect(() => shop.move({ y: 1 })).toThrow('point.x: found undefined');
  expect(() => shop.power(1.5)).toThrow(ConversionError);
  const loop: shop.Item = { ...pen, parts: [] };
  loop.parts.push(loop);
  expect(() => shop.cheapest([loop])).toThrow('a cycle');
  let deep = { ...pen, price: 'free' } as never as shop.Item;
  for (let level = 0; level < 40; level++) deep = { ...pen, parts: [deep] };
  expect(() => shop.cheapest([deep])).toThrow('parts[0].price: found the string "free"');
});

test('functions cross by their types, and keep their identity', () => {
  expect(shop.apply((point) => point.x + point.y)).toBe('3.0');
  const listener = (): void => {};
  expect(shop.is_same(listener, listener)).toBe(true);
  expect(shop.adder(1)(2)).toBe('3.0');
});

test('a class holds its object until it is released', () => {
  {
    using basket = new shop.Basket('Ada', { limit: 1 });
    scope(() => void basket.add(pen).add(pen));
    basket.owner = 'Grace';
    expect([basket.owner, basket.total, [...basket]]).toEqual(['Grace', 4, [pen, pen]]);
    expect(Simple.getAttribute(basket, 'owner')).toBe('Grace');
    expect(inspect(basket)).toMatch(/^Basket <shop.Basket object/);
    expect(shop.baskets()).toBe(1);
  }
  const spared = scope(() => [shop.Basket.of(), shop.Basket.of(pen)][1]);
  expect([spared instanceof shop.Basket, spared.total, shop.baskets()]).toEqual([true, 2, 1]);
  spared.dispose();
  expect(shop.baskets()).toBe(0);
});

test('a generator is an iterator, and is released when its loop is left', () => {
  for (const point of shop.count(1e9)) {
    expect([point, shop.baskets()]).toEqual([{ x: 0, y: 0 }, 1]);
    break;
  }
  expect(shop.baskets()).toBe(0);
});

test('twins run on another thread, and what is asynchronous in Python is so here', async () => {
  expect([shop.is_main_thread(), await shop.is_main_threadAsync()]).toEqual([true, false]);
  expect(await shop.cheapestAsync([pen])).toEqual(pen);
  await expect(shop.eitherAsync('wrong')).rejects.toThrow(ConversionError);
  expect(await shop.fetch(async (n) => n + 1)).toBe('2.0');
  const items: unknown[] = [];
  for await (const colour of shop.stream()) items.push(colour);
  for await (const { x } of shop.countAsync(2)) items.push(x);
  expect(items).toEqual(['red', 'blue', 0, 1]);
});

test('what cannot be mapped still crosses', () => {
  expect(shop.vague([1], new Date(0), 'a', null)).toEqual([[1], 1970, 'a', null]);
  using manager = shop.opened();
  expect(manager).toBeInstanceOf(PyObject);
  expect(manager.with(String)).toBe('1');
});

test('names and literals stay text, whatever they hold', () => {
  const odd = { 'a-b': 1, ['__proto__']: 'p', "'\u2028}": 2, constructor: 3 };
  const [same, ...rest] = awkward.echo(odd, awkward.Signs['*/'], { this: { size: 1 } });
  expect(Object.entries(same)).toEqual(Object.entries(odd));
  expect(rest).toEqual(['${1}\n', { size: 1 }]);
  expect(awkward.quote('\ud800')).toBe('\ud800*/ @internal');
  expect([awkward.echoAsync(), awkward.then_()]).toEqual(['its own', 'not a promise']);
  expect([awkward.default(1), awkward.größe(), awkward.two_lines()]).toEqual([3, 1, 1]);
  using promise = new awkward.Promise();
  expect([promise.constructor_(), promise.dispose_(), awkward.Promise.name_()]).toEqual([1, 2, 3]);
});
