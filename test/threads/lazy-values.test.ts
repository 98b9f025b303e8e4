/** Iterators, floats and URLs on their way to Python; and what Python makes of a function. */
import { PassThrough, Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { defineModule, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { withoutFastPaths } from '../../src/types/heap/layout.ts';
import { asPython, evaluate, growthOf, refusal } from '../convert/support.ts';

const IMPORTS = 'import asyncio, inspect, itertools, json, pathlib, re';

/** The value of a Python expression of `x`. */
function apply(expression: string, x: unknown): unknown {
  using fn = Simple.def(`${IMPORTS}\nexport = lambda x: (${expression})`);
  return fn(x);
}

async function awaiting(expression: string, x: unknown): Promise<unknown> {
  using fn = Simple.defAsync(`${IMPORTS}\nasync def export(x): return (${expression})`);
  return await fn(x);
}

test('an iterator is read as far as Python asks, and closed when Python lets go', () => {
  const log: unknown[] = [];
  function* count(): Generator<number> {
    try {
      for (let n = 0; ; n++) yield log.push(n) && n;
    } finally {
      log.push('closed');
    }
  }
  expect(apply("list(itertools.islice(x['rows'], 2))", { rows: count() })).toEqual([0, 1]);
  apply('None', null);
  expect(log).toEqual([0, 1, 'closed']);
  expect(apply('list(x())', () => new Map([['a', 1]]).entries())).toEqual([['a', 1]]);
  const literal = { next: () => ({ value: 7 }), [Symbol.iterator]: () => literal };
  expect(apply('next(x)', literal)).toBe(7);
  expect(apply('list(x)', { next: 1 })).toEqual(['next']);
  expect(refusal(() => apply('list(x[0])', [[Symbol()].values()])).path).toBe(
    'next(args[0][0])[0]',
  );
});

test('an async iterable is read with async for', async () => {
  async function* letters(): AsyncGenerator<string> {
    yield* 'ab';
  }
  for (const source of [
    letters(),
    Readable.from(['a', 'b']),
    { [Symbol.asyncIterator]: letters },
  ]) {
    expect(await awaiting('[each async for each in x]', source)).toEqual(['a', 'b']);
  }
  const stream = () => Readable.from(['a']);
  expect(await awaiting('[each async for each in x()]', stream)).toEqual(['a']);
});

test('the URL of a file is a Path, and any other is refused', () => {
  const url = pathToFileURL('a b%é.txt');
  expect(apply('[isinstance(x, pathlib.Path), x.name]', url)).toEqual([true, 'a b%é.txt']);
  expect(refusal(() => asPython(new URL('data:,a'))).found).toBe('a URL of data:');
});

test('Simple.float marks every number inside a value, and no other', async () => {
  const shared = [1];
  const inner = { a: shared, b: new Set([2]), c: 3n, d: Simple.tuple([4, true]) };
  expect(asPython([shared, Simple.float(inner), shared, 5])).toBe(
    "[[1], {'a': [1.0], 'b': {2.0}, 'c': 3, 'd': (4.0, True)}, [1], 5]",
  );
  const numbers = Simple.float([0, -0, 2 ** 31, 2 ** 53, { a: [-1, 0.5, NaN] }, inner]);
  expect(asPython(numbers)).toBe(withoutFastPaths(() => asPython(numbers)));
  const cycle: unknown[] = [1];
  cycle.push(Simple.float(cycle));
  expect(asPython(Simple.float(cycle))).toBe('[1.0, [...]]');
  expect(apply('repr(x.tolist())', Simple.float(new Int32Array([1])))).toBe('[1.0]');
  expect(apply('repr(list(x))', Simple.float([1].values()))).toBe('[1.0]');
  const half = (n: number) => n / 2;
  expect(apply('repr([f(n) for f in x for n in (2, 3, 4)])', [Simple.float(half), half])).toBe(
    '[1.0, 1.5, 2.0, 1, 1.5, 2]',
  );
  expect(
    await awaiting(
      'repr(await x())',
      Simple.float(async () => [1]),
    ),
  ).toBe('[1.0]');
  expect(() => Simple.float('1' as never)).toThrow('Simple.float takes a number');
});

test('a result with no Python form may be ignored, and comes back as itself', async () => {
  const values = [new Writable(), new PassThrough(), Symbol(), [1, new WeakMap()], new Date(NaN)];
  for (const value of values) {
    expect(apply('x() is None', () => value)).toBe(false);
    expect(apply('[x()]', () => value)).toSatisfy((list: unknown[]) => list[0] === value);
    expect(await awaiting('await x()', async () => value).then((back) => back === value)).toBe(
      true,
    );
  }
  expect((values[1] as PassThrough).destroyed).toBe(false);
});

test('such a result fails when Python uses it, as its conversion would have', () => {
  const uses = ['x() + 1', '1 < x()', 'not x()', 'str(x())', 'x().name', 'x()[0]', 'list(x())'];
  for (const value of [new Writable(), new PassThrough()]) {
    for (const use of uses) {
      const { path, found } = refusal(() => apply(use, () => value));
      expect([path, found]).toEqual(['callback()', `a ${value.constructor.name}`]);
    }
  }
  for (const use of ['json.dumps(x())', "re.sub('a', x, 'a')"]) {
    expect(() => apply(use, () => new WeakMap())).toThrow('convert callback(): found a WeakMap');
  }
});

test('ignored results and dropped iterators leave nothing behind', () => {
  using call = evaluate('lambda f: [f() for _ in range(200)] and None');
  const work = (): void => {
    for (const make of [() => new WeakMap(), () => [1].values(), () => new PassThrough()]) {
      Simple.call(call, '__call__', [make]);
    }
  };
  expect(growthOf(work)).toBeLessThan(100);
});

test("inspect.signature shows a function's parameters", () => {
  const rows: [string, string][] = [
    ['() => 1', ''],
    ['x => x', 'x, /, '],
    ['async x => x', 'x, /, '],
    ['function named(x, a, b,) {}', 'x, a, b, /, '],
    ['(x, /* a, */ b = [1, (2, ")")], c, ...rest) => x', 'x, b=Ellipsis, c=Ellipsis, /, '],
    ['({ a = 1, b }, [c], lambda, args, é) => a', 'arg0, arg1, lambda_, args, arg4, /, '],
    ['((a, b, c) => a).bind(null, 1)', 'arg0, arg1, /, '],
    ['Math.atan2', 'arg0, arg1, /, '],
  ];
  for (const [source, own] of rows) {
    const shown = apply('str(inspect.signature(x))', (0, eval)(`(${source})`)) as string;
    expect(shown.replace('*args_', '*args')).toBe(`(${own}*args, **kwargs)`);
  }
});

test('an async function is a coroutine function, which still starts when it is called', async () => {
  let calls = 0;
  const add = async (n: number): Promise<number> => (calls += n);
  const facts = '[inspect.iscoroutinefunction(x), inspect.isfunction(x), x.__name__]';
  expect(apply(facts, add)).toEqual([true, true, 'add']);
  expect(apply('inspect.iscoroutinefunction(x)', () => 1)).toBe(false);
  expect(apply('list(inspect.signature(x).parameters)[0]', add)).toBe('n');
  expect(apply('x', add)).toBe(add);
  apply('x(1) and None', add);
  expect(calls).toBe(1);
  expect(await awaiting('await x(2)', add)).toBe(3);
  using module = defineModule('async_facts', { functions: { add } });
  using defined = module.getAttr('add');
  expect(apply(facts, defined)).toEqual([true, true, 'add']);
  apply('__import__("sys").modules.pop(x) and None', 'async_facts');
});
