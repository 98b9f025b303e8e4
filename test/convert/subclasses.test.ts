/** Containers that override how they are read, and named tuples. */
import { Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { converted, evaluate, growthOf, raised } from './support.ts';

const { as } = Simple;

const CLASSES = `
import collections, os, time, typing, urllib.parse
data = {'a': 1, 'b': [2]}
def kind(base, **methods): return type('Kind', (base,), methods)
class Cache(collections.OrderedDict):
    def __getitem__(self, key):
        self.move_to_end(key)
        return super().__getitem__(key)
class Row(typing.NamedTuple):
    count: int
    values: list
    length: int
    tags: list
Point = collections.namedtuple('Point', 'x y')
class ByName(Point):
    def __getitem__(self, name): return getattr(self, name)
get = lambda self, key: data[key]
def fail(self, *args): raise OSError('unreadable')
`;

const ELSEWHERE =
  'kind(dict, keys=lambda s: data.keys(), items=lambda s: data.items(), __getitem__=get)()';

test('a container is read through whichever methods its class overrides', () => {
  const data = { a: 1, b: [2] };
  const rows: [string, unknown][] = [
    [ELSEWHERE, data],
    ['kind(dict, items=lambda s: data.items())()', data],
    ['kind(dict, keys=lambda s: data.keys(), __getitem__=get)()', data],
    ['kind(dict, __iter__=lambda s: iter(data), __getitem__=get)()', data],
    ['kind(kind(dict, items=lambda s: data.items()), __getitem__=get)()', data],
    ['kind(dict, __getitem__=get)(a=0, b=0)', data],
    ['kind(dict, values=lambda s: data.values())(a=0, b=0)', data],
    ['kind(collections.OrderedDict, __getitem__=get)(a=0, b=0)', data],
    ['kind(collections.defaultdict, items=lambda s: [[1, 2]])()', new Map([[1, 2]])],
    ['Cache(data)', data],
    ['kind(dict, items=property(fail))(data)', data],
    ['kind(list, __iter__=lambda s: iter("ab"))()', ['a', 'b']],
    ['kind(list, __len__=lambda s: 2, __getitem__=lambda s, i: i * 2)()', [0, 2]],
    ['kind(tuple, __getitem__=lambda s, i: -tuple.__getitem__(s, i))([1, 2])', [-1, -2]],
    ['ByName(1, 2)', [1, 2]],
    ['kind(frozenset, __iter__=lambda s: iter("ab"))()', new Set('ab')],
  ];
  for (const [source, value] of rows) expect(converted(source, CLASSES), source).toEqual(value);
});

test('shapes read through overrides too, and take any mapping', () => {
  for (const source of [ELSEWHERE, 'collections.UserDict(data)']) {
    using object = evaluate(source, CLASSES);
    expect(Simple.fromPy(object, as.object({ a: as.bigint }))).toEqual({ a: 1n, b: [2] });
    expect(object.refcount).toBe(1);
  }
});

test('an override that raises fails the conversion, and leaves nothing behind', () => {
  using object = evaluate(`[${ELSEWHERE}, Point(1, [2]), kind(dict, items=fail)()]`, CLASSES);
  const convert = (): void => {
    using error = raised(() => Simple.fromPy(object));
    expect(error.typeName).toBe('OSError');
  };
  expect(growthOf(() => Array.from({ length: 200 }, convert))).toBeLessThan(100);
});

test('a named tuple is an array that also has its fields', () => {
  const url = converted("urllib.parse.urlparse('https://example.org/a?b')", CLASSES) as string[];
  expect(url).toStrictEqual(['https', 'example.org', '/a', '', 'b', '']);
  expect(url).toMatchObject({ 0: 'https' });
  expect(url).toHaveProperty('netloc', 'example.org');
  expect(Object.keys(url)).toHaveLength(6);
  using point = evaluate('Point(1, 2)', CLASSES);
  expect(Simple.fromPy(point, as.tuple(as.bigint, as.number))).toHaveProperty('x', 1n);
});

test('a field hides nothing that arrays have', () => {
  const row = converted('Row(7, [1], 9, [])', CLASSES) as unknown[] & Record<string, unknown>;
  expect([row.count, row.length, [...row.values()].length]).toEqual([7, 4, 4]);
  expect(row.tags).toBe(row[3]);
});

test('a tuple that is written in C has all its fields, items or not', () => {
  const stat = converted('os.stat_result(range(10), {"st_mtime": 8.5})', CLASSES);
  expect(stat).toStrictEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(stat).toHaveProperty('st_size', 6);
  expect(stat).toHaveProperty('st_mtime', 8.5);
  expect(converted('time.gmtime(0)', CLASSES)).toHaveProperty('tm_year', 1970);
});
