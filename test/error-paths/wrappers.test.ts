/** Every member of every wrapper class and protocol, with each list of arguments that it takes. */
import * as library from 'cpython-ffi';
import { PyObject, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { type Attempt, conversions, tryPaths, works } from '../debug/library-paths.ts';

const RECEIVERS = [
  ...['10**30', '1.5', '1j', `'a b,é'`, `b'a b'`, `bytearray(b'a b')`, `memoryview(bytearray(8))`],
  ...[`[1.5, 2.5]`, `(1.5, 'a')`, `{'a': 1.5}`, `types.MappingProxyType({'a': 1.5})`, '{1.5}'],
  ...[
    'frozenset([1.5])',
    'slice(1, 2)',
    'range(3)',
    `types.ModuleType('m')`,
    'Thing()',
    'list[int]',
  ],
  ...[`type('T', (), {})`, 'len', 'Thing().method', 'lambda a=1.5, *, b=2.5: a', 'generator()'],
  ...[`compile('1.5', '', 'eval')`, 'types.CellType(1.5)', 'iter(lambda: 1.5, 1.5)', 'raised()'],
  ...['raised().__traceback__', 'raised().__traceback__.tb_frame', 'weakref.ref(Thing)'],
  ...['datetime.datetime.now(datetime.timezone.utc)', 'datetime.date.today()', 'datetime.time()'],
  ...['datetime.timedelta(1)', 'datetime.timezone.utc', 'datetime.datetime_CAPI'],
  ...[`contextvars.ContextVar('v', default=1.5)`, 'contextvars.Context()', 'weakref.proxy(Thing)'],
];

type Make = Parameters<Attempt>[0];

const DATE = { year: 2020, month: 1, day: 2 };
const ARGUMENTS: ((make: Make) => unknown[])[] = [
  ...[[], [0], [1.5], ['a'], ['12'], ['value'], ['method', [1.5], { k: 'a' }], [2n ** 70n]].map(
    (list) => () => list,
  ),
  ...[[[1.5, 'a']], [['a', 'b']], [{ a: 1.5 }], [DATE], [{ hours: 1 }], [Buffer.from('a')]].map(
    (list) => () => list,
  ),
  ...[
    [0, 1],
    [1.5, 2.5],
    [0, 'a'],
    ['a', 'b'],
    ['==', 1.5],
    [0, 1, [1.5]],
    [[1.5], { k: 'a' }],
  ].map((list) => () => list),
  () => [() => 1.5],
  () => [new Date(0)],
  ...[
    'Thing',
    'function',
    'function.__code__',
    '[1.5]',
    `{'a': 1.5}`,
    'raised()',
    'iter([1.5])',
    `bytearray(8)`,
  ].map((source) => (make: Make) => [make(source)]),
  (make) => [make('function'), 1.5],
  (make) => [make('list'), [1.5]],
  (make) => [make('[1.5]'), 0],
  (make) => [make('[1.5]'), 0, 1.5],
  (make) => [make('[1.5]'), 0, 1, [1.5]],
  (make) => [make(`{'a': 1.5}`), 'a'],
  (make) => [make(`{'a': 1.5}`), 'a', 1.5],
];

/** These end ownership, take addresses, return promises or change the interpreter for good. */
const LEFT_OUT =
  /^(constructor|prototype|intoRaw|keep|dispose|from(New|Borrowed)|reload|print|warn|set(Pointer|Context|Name)|.*Async)$/;

/** The members of PyObject itself are tried on these only. */
const PLAIN = ['Thing()', '[1.5, 2.5]', `{'a': 1.5}`, '1.5', `type('T', (), {})`];

function membersOf(holder: object | null, stopAt: unknown): string[] {
  if (
    holder === null ||
    holder === stopAt ||
    holder === Object.prototype ||
    holder === Function.prototype
  )
    return [];
  const own = Object.getOwnPropertyNames(holder).filter((name) => !LEFT_OUT.test(name));
  return [...new Set([...own, ...membersOf(Object.getPrototypeOf(holder) as object, stopAt)])];
}

const totals = { members: 0, paths: 0 };

/** Tries up to four lists of arguments for each member. One that ignores its arguments gets one. */
function tryMembers(label: string, holderFor: (make: Make) => object, names: string[]): string[] {
  const problems: string[] = [];
  for (const name of names) {
    let takesArguments = false;
    const attempts = ARGUMENTS.map((list): Attempt => (make) => {
      const holder = holderFor(make);
      const member: unknown = Reflect.get(holder, name);
      if (typeof member !== 'function') return member;
      takesArguments = member.length > 0 || /^(from|create|call|slice|sort|split)$/.test(name);
      return Reflect.apply(member, holder, list(make)) as unknown;
    });
    let tried = 0;
    for (const [index, attempt] of attempts.entries()) {
      if (tried >= (takesArguments ? 4 : 1)) break;
      if (!works(attempt)) continue;
      tried++;
      totals.paths += tryPaths(`${label}.${name}, arguments ${index}`, attempt, problems);
    }
    totals.members += Math.sign(tried);
  }
  return problems;
}

test.each(RECEIVERS)('the members of %s', (source) => {
  let names!: string[];
  const stopAt = PLAIN.includes(source) ? null : PyObject.prototype;
  works((make) => void (names = membersOf(Object.getPrototypeOf(make(source)) as object, stopAt)));
  expect(tryMembers(source, (make) => make(source), names)).toEqual([]);
});

const holders = Object.entries(library as object).filter(([name]) =>
  /^Py(?!Sys|thonError)/.test(name),
);

test.each(holders)('the static members of %s', (name, holder: object) => {
  expect(tryMembers(name, () => holder, membersOf(holder, PyObject))).toEqual([]);
});

const callback = (value: unknown, keywords: unknown): unknown[] => [value, keywords, { a: 1.5 }];
const extensions: [string, Attempt][] = [
  ['a callback', (make) => Simple.call(make('lambda f: f([1.5], k="a")'), '__call__', [callback])],
  [
    'defineModule',
    () => library.defineModule('made', { constants: { A: 1.5 }, functions: { callback } }),
  ],
  ['defineType', () => library.defineType('made.Type', { methods: { method: () => 1.5 } })],
];

test.each([...conversions, ...extensions])('%s', (label, attempt) => {
  const problems: string[] = [];
  expect(works(attempt)).toBe(true);
  totals.paths += tryPaths(label, attempt, problems);
  expect(problems).toEqual([]);
});

test('the samples reach most of the library', () => {
  console.log(`${totals.members} members, ${totals.paths} error paths`);
  expect(totals.members).toBeGreaterThan(400);
});
