/** The workloads that every library runs. Each checks its result before it is timed. */
import assert from 'node:assert/strict';
import type { Loop } from './measure.ts';

/** Gives a function of workloads.py, called with JavaScript values and returning one, or its promise. */
export type Library = (name: string, isAsync?: boolean) => (...args: unknown[]) => unknown;

export interface Workload {
  readonly name: string;
  /** How many elements one operation moves. Times are given per element. */
  readonly elements: number;
  prepare(library: Library): Loop;
  /** The bytes that one operation's result takes where it arrives. */
  footprint?(library: Library): number;
  /** The receiving language's own parser on the same data: `JSON.parse` or `marshal.loads`. */
  parser?(library: Library): Loop;
}

function nested(levels: number, index: number): unknown {
  let value: unknown = index;
  for (let level = 0; level < levels; level++) value = level % 2 ? { child: value } : [value];
  return value;
}

/** The twins of MAKERS in workloads.py. */
const makers = {
  floats: (i: number) => i + 0.5,
  records: (i: number) => ({
    id: i,
    name: `user ${i}`,
    score: i + 0.5,
    active: i % 2 === 0,
    note: i % 3 ? null : 'a note',
  }),
  mixed: (i: number) => [i, i + 0.5, `item ${i}`, null, true, [i], { [`k${i % 50}`]: i }][i % 7],
  'non-ASCII': (i: number) => [`café ${i}`, `Ελλάδα ${i}`, `東京都 ${i}`, `🐍 ${i}`][i % 4],
  nested: (i: number) => nested(20, i),
};

type DataKind = keyof typeof makers;

/** One peer gives `undefined` for `None`, which is not counted against it. */
function asJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) => each ?? null);
}

function heapInUse(): number {
  gc!();
  gc!();
  return process.memoryUsage().heapUsed;
}

/** The two directions of one kind of data. */
function bulk(kind: DataKind, elements: number, label: string): Workload[] {
  const title = `${elements.toLocaleString('en')} ${label}`;
  const data = (): unknown[] => Array.from({ length: elements }, (_, i) => makers[kind](i));
  return [
    {
      name: `${title} to JavaScript`,
      elements,
      prepare(library) {
        const fetch = library('fetch');
        library('prepare')(kind, elements);
        assert.ok(asJson(fetch()) === asJson(data()), 'wrong result');
        return (count) => {
          for (let i = 0; i < count; i++) fetch();
        };
      },
      footprint(library) {
        const fetch = library('fetch');
        const before = heapInUse();
        const result = fetch() as unknown[];
        const grown = heapInUse() - before;
        assert.equal(result.length, elements);
        return grown;
      },
      parser() {
        const text = JSON.stringify(data());
        return (count) => {
          for (let i = 0; i < count; i++) JSON.parse(text);
        };
      },
    },
    {
      name: `${title} to Python`,
      elements,
      prepare(library) {
        const [items, length] = [data(), library('count')];
        library('prepare')(kind, elements);
        assert.ok(library('matches')(items) === true, 'wrong result');
        library('prepare')(kind, 0);
        return (count) => {
          for (let i = 0; i < count; i++) length(items);
        };
      },
      footprint(library) {
        const [items, peak] = [data(), library('traced_peak')];
        library('start_tracing')();
        return peak(items) as number;
      },
      parser(library) {
        const load = library('load_marshalled');
        library('prepare_marshalled')(kind, elements);
        assert.equal(load(), elements);
        return (count) => {
          for (let i = 0; i < count; i++) load();
        };
      },
    },
  ];
}

const BULK_SIZES: readonly (readonly [DataKind, number, string])[] = [
  ['floats', 100_000, 'floats'],
  ['records', 10_000, 'five-field records'],
  ['mixed', 10_000, 'mixed values'],
  ['non-ASCII', 10_000, 'non-ASCII strings'],
  ['nested', 1000, 'values nested 20 deep'],
];

export const bulkWorkloads = BULK_SIZES.flatMap((each) => bulk(...each));

/** The bulk workloads at ten times the size, in the same order. */
export const scaledWorkloads = BULK_SIZES.flatMap(([kind, size, label]) =>
  bulk(kind, 10 * size, label),
);

function tree(levels: number): unknown {
  return levels === 0 ? null : { value: levels, left: tree(levels - 1), right: tree(levels - 1) };
}

const TEXT = 'eighteen character';
const CALLBACKS = 10_000;

export const callbackWorkloads: readonly Workload[] = [
  {
    name: 'A callback on an integer',
    elements: CALLBACKS,
    prepare(library) {
      const callBack = library('call_back');
      const next = (value: number): number => value + 1;
      assert.equal(callBack(next, 100), 5050);
      return (count) => {
        for (let i = 0; i < count; i++) callBack(next, CALLBACKS);
      };
    },
  },
  {
    name: 'sorted(words, key=f), a string in and out',
    elements: CALLBACKS,
    prepare(library) {
      const sort = library('sort_words');
      const lower = (word: string): string => word.toLowerCase();
      library('prepare')('words', CALLBACKS);
      assert.equal(sort(lower), 'Word009999');
      return (count) => {
        for (let i = 0; i < count; i++) sort(lower);
      };
    },
  },
  {
    name: 'A callback given a five-field dict',
    elements: CALLBACKS,
    prepare(library) {
      const callWithEach = library('call_with_each');
      const idOf = (record: { id: number }): number => record.id;
      library('prepare')('records', CALLBACKS);
      assert.equal(callWithEach(idOf), (CALLBACKS * (CALLBACKS - 1)) / 2);
      return (count) => {
        for (let i = 0; i < count; i++) callWithEach(idOf);
      };
    },
  },
];

export const workloads: readonly Workload[] = [
  {
    name: 'Empty call',
    elements: 1,
    prepare(library) {
      const empty = library('empty');
      assert.equal(empty() ?? null, null);
      return (count) => {
        for (let i = 0; i < count; i++) empty();
      };
    },
  },
  {
    name: 'add(a, b) on integers',
    elements: 1,
    prepare(library) {
      const add = library('add');
      assert.equal(add(1000, 234), 1234);
      return (count) => {
        for (let i = 0; i < count; i++) add(i, 1000);
      };
    },
  },
  {
    name: 'An 18-character string there and back',
    elements: 1,
    prepare(library) {
      const echo = library('echo');
      assert.equal(echo(TEXT), TEXT);
      return (count) => {
        for (let i = 0; i < count; i++) echo(TEXT);
      };
    },
  },
  {
    name: 'Raising and catching an exception',
    elements: 1,
    prepare(library) {
      const fail = library('fail');
      assert.throws(fail, (error) => String(error).includes('no good'));
      return (count) => {
        for (let i = 0; i < count; i++) {
          try {
            fail();
          } catch {
            // Catching it is the workload.
          }
        }
      };
    },
  },
  ...callbackWorkloads,
  {
    name: 'Awaiting one asynchronous call after another',
    elements: 1,
    prepare(library) {
      const add = library('add', true);
      return async (count) => {
        for (let i = 0; i < count; i++) assert.equal(await add(i, 1000), i + 1000);
      };
    },
  },
  {
    name: 'A tree of 8,191 small objects to Python',
    elements: 8191,
    prepare(library) {
      const [items, length] = [[tree(13)], library('count')];
      library('prepare')('tree', 1);
      assert.ok(library('matches')(items) === true, 'wrong result');
      return (count) => {
        for (let i = 0; i < count; i++) length(items);
      };
    },
  },
  ...bulkWorkloads,
];
