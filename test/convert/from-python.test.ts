import { PyObject, Simple } from 'cpython-ffi';
import { describe, expect, test } from 'vitest';
import { withoutFastPaths } from '../../src/types/heap/layout.ts';
import { converted, evaluate, refusal } from './support.ts';

const SUBCLASSES = `
import collections, enum
class Colour(enum.IntEnum): RED = 7
class Text(str):
    def __str__(self): return 'no'
class Real(float): pass
class Backwards(list):
    def __iter__(self): return reversed(self)
class Zeros(set):
    def __iter__(self): return iter([0])
class Thing:
    def __init__(self): self.a, self.b = 1, 2
Point = collections.namedtuple('Point', 'x y')
ordered = collections.OrderedDict(a=1, b=2)
ordered.move_to_end('a')
holed = dict.fromkeys('abc', 1)
del holed['b']
once_mixed = {1: 0, 'a': 1}
del once_mixed[1]
`;

describe.each([
  ['fast', (work: () => void) => work()],
  ['general', withoutFastPaths<void>],
])('on the %s path', (_, onPath) => {
  const it = (name: string, body: () => void) => test(name, () => onPath(body));

  it('each row of the table has its JavaScript form, alone and inside a list', () => {
    const rows: [string, unknown][] = [
      ['None', null],
      ['False', false],
      ['-5', -5],
      ['2**53 - 1', Number.MAX_SAFE_INTEGER],
      ['2**53', 2n ** 53n],
      ['-2**53', -(2n ** 53n)],
      ['-2**89', -(2n ** 89n)],
      ['-10**5000', -(10n ** 5000n)],
      ['-0.0', -0],
      ["float('nan')", NaN],
      ["'a\\0\\xe9\\u20ac\\U0001f40d\\ud800'", 'a\0é€🐍\ud800'],
      ["'\\U0001f40d' * 2000", '🐍'.repeat(2000)],
      ["b'\\0a'", Buffer.from('\0a')],
      ['bytearray(1)', Buffer.alloc(1)],
      ['(1, [2])', [1, [2]]],
      ['[0.5] * 20 + [1, None]', [...new Array(20).fill(0.5), 1, null]],
      ['{}', {}],
      [
        "{1: 2, '1': 3}",
        new Map<unknown, number>([
          [1, 2],
          ['1', 3],
        ]),
      ],
      ['frozenset([(1,)])', new Set([[1]])],
      ['Colour.RED', 7],
      ["{Text('k'): Text('yes')}", { k: 'yes' }],
      ['Real(0.5)', 0.5],
      ['Backwards([1, 2])', [2, 1]],
      ['Zeros([1])', new Set([0])],
      ['Point(1, 2)', [1, 2]],
      ["collections.Counter('aa')", { a: 2 }],
      ['vars(Thing())', { a: 1, b: 2 }],
      ['holed', { a: 1, c: 1 }],
      ['once_mixed', { a: 1 }],
    ];
    using objects = evaluate(`[${rows.map(([source]) => source).join(', ')}]`, SUBCLASSES);
    expect(Simple.fromPy(objects)).toStrictEqual(rows.map(([, value]) => value));
    rows.forEach(([, value], index) => {
      expect(Simple.call(objects, '__getitem__', [index])).toStrictEqual(value);
    });
    expect(Object.keys(converted('ordered', SUBCLASSES) as object)).toEqual(['b', 'a']);
  });

  it('dicts of every index width convert', () => {
    for (const size of [5, 100, 200, 50_000]) {
      const record = converted(`{f'k{i}': i for i in range(${size})}`) as Record<string, number>;
      expect(Object.entries(record).filter(([key, i]) => key === `k${i}`)).toHaveLength(size);
    }
  });

  it('a key named __proto__ is an own property', () => {
    for (const [source, value] of [
      ['[1]', [1]],
      ['{1}', new Set([1])],
    ]) {
      const record = converted(`{'__proto__': ${source}, 'toString': 2}`) as object;
      expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
      expect(Object.entries(record)).toEqual([
        ['__proto__', value],
        ['toString', 2],
      ]);
    }
  });

  it('shared and cyclic containers keep their identity', () => {
    const setUp = "a = []; d = {'a': a}; m = {1: a}; a += [d, m, (a,), d]";
    const list = converted('a', setUp) as [
      { a: unknown },
      Map<number, unknown>,
      unknown[],
      unknown,
    ];
    expect(list[0].a).toBe(list);
    expect(list[1].get(1)).toBe(list);
    expect(list[2][0]).toBe(list);
    expect(list[3]).toBe(list[0]);
  });

  it('anything else comes back as one owner', () => {
    const [first, second] = converted('[object()] * 2') as PyObject[];
    expect(first).toBeInstanceOf(PyObject);
    expect(second).toBe(first);
    expect(first.refcount).toBe(1);
    first.dispose();
  });

  it('a loss is refused, with its path', () => {
    const cases = [
      ["[{float('nan'): 1, float('nan'): 2}]", 'value[0].keys()[1]', 'collides'],
      ["{'\\U0001f40d': 1, '\\ud83d\\udc0d': 2}", 'value.keys()[1]', 'collides'],
      ["{'s': {-0.0}}", 'value.s.keys()[0]', '-0.0'],
      ['__import__("functools").reduce(lambda a, _: [a], range(1000), [])', 'value[0]', 'deeper'],
    ];
    for (const [source, path, found] of cases) {
      const error = refusal(() => converted(source));
      expect(error.path.slice(0, path.length)).toBe(path);
      expect(error.found).toContain(found);
    }
  });

  it('a conversion that fails half-way releases the wrappers it had made', () => {
    using list = evaluate('[object(), {-0.0}]');
    using first = Simple.call(list, '__getitem__', [0], {}, { returns: Simple.as.handle });
    refusal(() => Simple.fromPy(list));
    expect([list.refcount, first.refcount]).toEqual([1, 2]);
  });

  it('a converter may empty the containers that are being read', () => {
    const setUp = "class Bomb: pass\nouter = [Bomb(), Bomb(), ['x' * 99], {1: [2.5]}]";
    using outer = evaluate('outer', setUp);
    using bomb = Simple.call(outer, '__getitem__', [0], {}, { returns: Simple.as.handle });
    using pythonClass = bomb.getAttr('__class__');
    const remove = Simple.registerConverter({
      pythonClass,
      fromPython: () => Simple.call(outer, 'clear'),
    });
    try {
      expect(Simple.fromPy(outer)).toEqual([null, null, ['x'.repeat(99)], new Map([[1, [2.5]]])]);
    } finally {
      remove();
    }
  });
});
