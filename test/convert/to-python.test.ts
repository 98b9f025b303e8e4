import { Simple } from 'cpython-ffi';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { withoutFastPaths } from '../../src/types/heap/layout.ts';
import { asPython, evaluate, growthOf, refusal } from './support.ts';

const nest = (levels: number): unknown[] => {
  let value: unknown[] = [];
  for (let level = 1; level < levels; level++) value = [value];
  return value;
};

describe.each([
  ['fast', (work: () => void) => work()],
  ['general', withoutFastPaths<void>],
])('on the %s path', (_, onPath) => {
  const it = (name: string, body: () => void) => test(name, () => onPath(body));

  it('each row of the table has its Python form, alone and inside a list', () => {
    const rows: [unknown, string][] = [
      [null, 'None'],
      [undefined, 'None'],
      [true, 'True'],
      [3, '3'],
      [-(2 ** 31) - 1, '-2147483649'],
      [2 ** 45, '35184372088832'],
      [Number.MIN_SAFE_INTEGER, '-9007199254740991'],
      [2 ** 53, '9007199254740992.0'],
      [-0, '-0.0'],
      [NaN, 'nan'],
      [-Infinity, '-inf'],
      [-(2n ** 64n), '-18446744073709551616'],
      [Simple.float(3), '3.0'],
      [Simple.tuple([1, [2]]), '(1, [2])'],
      ['a\0é€🐍', "'a\\x00\\xe9\\u20ac\\U0001f40d'"],
      ['\ufeff\udc00\ud800', "'\\ufeff\\udc00\\ud800'"],
      [Buffer.from('abcdef').subarray(2, 4), "b'cd'"],
      [new Uint8Array([1, 2]).buffer, "b'\\x01\\x02'"],
      [new Array(2), '[None, None]'],
      [Object.assign(Object.create(null), { a: 1 }), "{'a': 1}"],
      [JSON.parse('{"__proto__": 1}'), "{'__proto__': 1}"],
      [
        new Map<unknown, number>([
          [1, 2],
          ['1', 3],
        ]),
        "{1: 2, '1': 3}",
      ],
      [new Map([[Simple.tuple([1]), 2]]), '{(1,): 2}'],
      [new Set([7]), '{7}'],
      [
        new Date('0001-02-03T04:05:06.007Z'),
        'datetime.datetime(1, 2, 3, 4, 5, 6, 7000, tzinfo=datetime.timezone.utc)',
      ],
      [new (class extends Array {})(1), '[None]'],
      [new (class extends Map {})(), '{}'],
      [runInNewContext('[{ a: new Set([1]) }, new Uint8Array(1)]'), "[{'a': {1}}, b'\\x00']"],
    ];
    for (const [value, expected] of rows) {
      expect(asPython(value)).toBe(expected);
      expect(asPython([value])).toBe(`[${expected}]`);
    }
  });

  it('a typed array becomes a memoryview of a copy of its own part', () => {
    using describeView = Simple.def('export = lambda view: (view.format, view.tolist())');
    const whole = new Float32Array([1, 2.5, 3]);
    using view = Simple.toPy(whole.subarray(1));
    whole.fill(0);
    expect(describeView(view)).toEqual(['f', [2.5, 3]]);
    expect(describeView(new BigUint64Array([2n ** 63n]))).toEqual(['Q', [2n ** 63n]]);
    expect(describeView(new Int16Array(0))).toEqual(['h', []]);
  });

  it('shared and cyclic containers keep their identity, across arguments too', () => {
    const shared = { list: [] as unknown[] };
    const pair = Simple.tuple([shared]);
    shared.list.push(shared, new Map([['back', shared.list]]), pair);
    using identities = evaluate(
      "lambda a, b, *, c: [a['list'][0] is a, a['list'][1]['back'] is a['list'], b[0] is a, c is a['list'][2], c[0] is a]",
    );
    const found = Simple.call(identities, '__call__', [shared, [shared]], { c: pair });
    expect(found).toEqual([true, true, true, true, true]);
  });

  it('a refusal gives the path, what was found and what was expected', () => {
    const error = refusal(() => asPython({ rows: [0, 1, 2, Symbol()] }));
    expect(error).toMatchObject({ path: 'args[0].rows[3]', found: 'a symbol' });
    expect(error.message).toContain('Cannot convert args[0].rows[3]: found a symbol, expected a');
    const detached = new ArrayBuffer(1);
    structuredClone(detached, { transfer: [detached] });
    const cases: [unknown, string, string][] = [
      [{ 'a b': new URL('a:b') }, 'value["a b"]', 'a URL'],
      [new Map([[5, [/x/]]]), 'value[5][0]', 'a RegExp'],
      [
        new Map<unknown, number>([
          [1, 0],
          [true, 0],
        ]),
        'value.keys()[1]',
        'true, which collides',
      ],
      [new Set([null, undefined]), 'value.keys()[1]', 'undefined, which collides'],
      [new Set([[1]]), 'value.keys()[0]', 'an array'],
      [[{ [Symbol('s')]: 1 }], 'value[0]', 'the key Symbol(s)'],
      [[new Date(NaN)], 'value[0]', 'an invalid Date'],
      [new Date(8e15), 'value', 'the Date +255479'],
      [detached, 'value', 'a detached buffer'],
      [[new Array(2 ** 32 - 1)], 'value[0]', '4,294,967,295 items'],
    ];
    for (const [value, path, found] of cases) {
      expect(refusal(() => Simple.toPy(value))).toMatchObject({
        path,
        found: expect.stringContaining(found),
      });
    }
    expect(refusal(() => Simple.call('builtins', 'dict', [], { k: [Symbol()] })).path).toBe(
      'kwargs.k[0]',
    );
  });

  it('1,000 levels convert and 1,001 do not', () => {
    using deepest = Simple.toPy(nest(1000));
    expect(JSON.stringify(Simple.fromPy(deepest))).toHaveLength(2000);
    expect(refusal(() => Simple.toPy(nest(1001))).expected).toBe('at most 1,000 levels');
  });

  it('a conversion that fails half-way releases what it had made', () => {
    using held = evaluate('object()');
    const value = [held, { a: 'text', b: new Set([held]) }, Simple.tuple([held, Symbol()])];
    const attempts = () => {
      for (let i = 0; i < 100; i++) refusal(() => asPython(value));
    };
    expect(growthOf(attempts)).toBeLessThan(20);
    expect(held.refcount).toBe(1);
  });

  it('a getter is read once, and may convert, shrink its array or dispose of an argument', () => {
    const held = evaluate('[1]');
    let reads = 0;
    const record = {
      get tricky() {
        items.length = 1;
        held.dispose();
        return asPython([++reads]);
      },
      when: new Set(),
    };
    const items = [record, 2];
    using pair = Simple.def('export = lambda a, b: ascii((a, b))');
    expect(pair(held, items)).toBe("([1], [{'tricky': '[1]', 'when': set()}, None])");
    expect(reads).toBe(1);
  });

  it('a key that is inherited, or that a getter has deleted, is left out', () => {
    const record: Record<string, unknown> = {
      get first() {
        return delete record.second;
      },
      second: 2,
      third: 3,
    };
    const inherited = { value: 1, enumerable: true, configurable: true };
    Object.defineProperty(Object.prototype, 'everywhere', inherited);
    let shown: unknown;
    try {
      shown = asPython(record);
    } finally {
      Reflect.deleteProperty(Object.prototype, 'everywhere');
    }
    expect(shown).toBe("{'first': True, 'third': 3}");
  });

  it('records keep their own keys, whatever stood in the same position before', () => {
    const records = [{ a: { b: 1, a: 2 }, b: 3 }, { b: 4 }, { b: 5, a: 6 }];
    expect(asPython(records)).toBe("[{'a': {'b': 1, 'a': 2}, 'b': 3}, {'b': 4}, {'b': 5, 'a': 6}]");
  });
});
