/** `cpython-ffi/proxy`, on the standard library. */
import { PyList, PyModule, Simple } from 'cpython-ffi';
import {
  callAsync,
  delItem,
  getAttr,
  getItem,
  isProxy,
  keep,
  kw,
  len,
  op,
  pyimport,
  type PyProxy,
  scope,
  setAttr,
  setItem,
  slice,
  toJS,
  toProxy,
  toWrapper,
  withContext,
} from 'cpython-ffi/proxy';
import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { outputOf, runNode, runNodeJson } from '../support/index.ts';

/** A module made from source. */
function run(source: string): PyProxy {
  using module = PyModule.fromSource('sample', source);
  return toProxy(module);
}

const builtins = (): PyProxy => pyimport('builtins');

test('primitives come back as values, and all else stays the real object', () => {
  const { eval: evaluate } = builtins();
  const values = ['None', 'True', '7', '2 ** 70', '0.5', '"a"'].map((text) => evaluate(text, {}));
  expect(values).toEqual([null, true, 7, 2n ** 70n, 0.5, 'a']);
  expect(['[]', '{}', 'b""', '()'].every((text) => isProxy(evaluate(text, {})))).toBe(true);
  expect(pyimport('http').HTTPStatus.OK.phrase).toBe('OK');
  const sys = pyimport('sys');
  sys.path.append('added');
  expect(Simple.call('sys', 'path.pop')).toBe('added');
});

test('toJS converts, checks, and leaves proxies where there is no JavaScript form', () => {
  const [list, third] = toJS<[number[], PyProxy]>(
    toProxy([[1], pyimport('fractions').Fraction(1, 3)]),
  );
  expect([list, third.denominator]).toEqual([[1], 3]);
  expect(toJS(third.numerator, Simple.as.bigint)).toBe(1n);
  expect(() => toJS(third, Simple.as.string)).toThrow('found a Python Fraction');
});

test('calls take keywords last, and callbacks get proxies', () => {
  const rows = toProxy([[2], [1]]);
  const sorted = builtins().sorted(rows, kw({ key: (row: PyProxy) => (row.append(0), row[0]) }));
  expect(toJS(sorted)).toEqual([
    [1, 0],
    [2, 0],
  ]);
  expect(() => builtins().sorted(kw({}), rows)).toThrow('kw() goes last');
  expect(() => kw([] as never)).toThrow('plain object');
  const listener = (): void => {};
  rows.append(listener);
  expect(rows.index(listener)).toBe(2);
});

test('attributes are read, written and deleted, and a misspelt one throws', () => {
  const point = pyimport('types').SimpleNamespace();
  setAttr(point, 'then', 1);
  point.items = toProxy([1]);
  expect([getAttr(point, 'then'), 'items' in point, 'other' in point]).toEqual([1, true, false]);
  delete point.items;
  expect(() => point.items).toThrow("no attribute 'items'");
  expect(() => toProxy([]).length).toThrow("no attribute 'length'");
});

test('items, slices and operators', () => {
  const list = toProxy([0, 1, 2, 3]);
  setItem(list, slice(0, 2), ['a']);
  delItem(list, 1);
  expect([list[0], list[-1], len(list), toJS(getItem(list, slice(null, null, -1)))]).toEqual([
    'a',
    3,
    2,
    [3, 'a'],
  ]);
  const table = toProxy({});
  setItem(table, 1, 2, 'pair');
  expect([getItem(table, 1, 2), String(table)]).toEqual(['pair', "{(1, 2): 'pair'}"]);
  expect([op(7, '//', 2), op('a', 'in', list), op('not', list), op('~', 0)]).toEqual([
    3,
    true,
    false,
    -1,
  ]);
  expect(op(op(list, '+=', [4]), 'is', list)).toBe(true);
  expect(() => op(1, '&&' as never, 2)).toThrow('with one of + -');
  expect(() => (list as never as number) + 1).toThrow("Use op(a, '+', b)");
});

test('loops, with blocks, awaitables and the thread pool', async () => {
  const [contextlib, asyncio, threading] = ['contextlib', 'asyncio', 'threading'].map(pyimport);
  expect([...builtins().range(2)]).toEqual([0, 1]);
  const file = pyimport('io').StringIO('text');
  expect([withContext(file, (opened) => opened.read()), file.closed]).toEqual(['text', true]);
  expect(
    withContext(contextlib.suppress(builtins().KeyError), () => toProxy({})[0]),
  ).toBeUndefined();

  const sleep = asyncio.sleep(0, [1]);
  expect([toJS(await sleep), toJS(await sleep)]).toEqual([[1], [1]]);
  expect(await callAsync(threading.get_ident)).not.toBe(threading.get_ident());
  await expect(callAsync(builtins().int, 'z', kw({ base: 2 }))).rejects.toThrow('base 2');

  const { Pool, letters } = run(`
class Pool:
    ready = True
    def __await__(self):
        yield
        return self
async def letters():
    yield 'a'`);
  expect((await Pool()).ready).toBe(true);
  const found = [];
  for await (const letter of letters()) found.push(letter);
  expect(found).toEqual(['a']);
});

test('proxies and wrappers turn into each other, and Simple takes a proxy', () => {
  using wrapper = PyList.from([1]);
  {
    using proxy = toProxy(wrapper);
    using back = toWrapper(proxy);
    expect([back.is(wrapper), wrapper.refcount]).toEqual([true, 3]);
    Simple.call(proxy, 'append', [2]);
    expect(Simple.call('json', 'dumps', [{ in: [proxy] }])).toBe('{"in": [[1, 2]]}');
  }
  expect(wrapper.refcount).toBe(1);
  expect(Simple.call('builtins', 'max', [['b', 'aa']], { key: builtins().len })).toBe('aa');
});

test.for(['', 'def __call__(self): pass'])(
  'probes neither raise nor run Python code: %s',
  async (more) => {
    const { Spy, log } = run(`
log = []
class Spy:
    def __getattr__(self, name): log.append(name); raise RuntimeError(name)
    def __dir__(self): log.append('dir'); return []
    def __repr__(self): return 'spy'
    @property
    def costly(self): log.append('costly')
    def then(self, *args): log.append('then')
    ${more}`);
    const spy = Spy();
    expect((await spy) === spy).toBe(true);
    expect(inspect({ spy })).toBe('{ spy: PyProxy spy }');
    expect(JSON.stringify([spy, toProxy({ a: [1] })])).toBe('["[Python Spy]",{"a":[1]}]');
    expect(Object.keys(spy)).toEqual(['<python>']);
    expect(spy).toBe(spy);
    expect({ spy }).toEqual({ spy });
    expect({ spy }).not.toEqual({ spy: builtins().object() });
    expect(builtins().object()).not.toEqual(builtins().object());
    expect(() => expect(spy).toBe(1)).toThrow('expected');
    expect(() => expect([spy]).toEqual([1])).toThrow('expected');
    expect(toJS(log)).toEqual([]);
    spy[Symbol.dispose]();
    expect([inspect(await spy), JSON.stringify(spy)]).toEqual([
      'PyProxy <disposed>',
      '"[disposed]"',
    ]);
  },
);

test('comparing and serialising lose nothing', () => {
  expect(toProxy({ a: 1 })).toEqual(toProxy({ a: 1 }));
  expect(toProxy({ a: 1 })).not.toEqual(toProxy({ a: 2 }));
  const mixed = toProxy([new Set([1]), new Map([[1, 2]]), 2n ** 64n]);
  expect(JSON.stringify(mixed)).toBe('[[1],[[1,2]],"18446744073709551616"]');
});

test("a name that JavaScript probes for is Python's where Python has it", () => {
  const node = pyimport('xml.dom.minidom').parseString('<a/>').documentElement;
  expect([node.nodeType, node.tagName]).toEqual([1, 'a']);
  const list = toProxy([]);
  new EventEmitter().on('item', list.append).emit('item', 1);
  expect(toJS(list)).toEqual([1]);
});

test('using releases an object whose methods were called, and scope spares its result', () => {
  using wrapper = PyList.from([]);
  {
    using list = toProxy(wrapper);
    list.append(1);
  }
  expect(wrapper.refcount).toBe(1);
  let kept!: PyProxy;
  const { append, copy } = scope(() => {
    kept = keep(toProxy([]));
    return { append: toProxy(wrapper).append, copy: toProxy(wrapper).copy() };
  });
  append(2);
  expect([toJS(copy), len(kept), wrapper.refcount]).toEqual([[1], 0, 2]);
  append[Symbol.dispose]();
  expect(wrapper.refcount).toBe(1);
  expect(() => append(3)).toThrow('disposed');
});

test('a method that is bound to its object can be called again', () => {
  const list = toProxy([]);
  const append = Function.prototype.bind.call(list.append as never, list) as (item: number) => void;
  append(1);
  append(2);
  expect(toJS(list)).toEqual([1, 2]);
});

test('a long chain of calls holds a bounded number of objects', () => {
  const most = runNodeJson<number>(`
    import { Python } from 'cpython-ffi';
    import { toProxy } from 'cpython-ffi/proxy';
    const Link = toProxy(Python.execute(\`
class Link:
    alive = most = 0
    def __init__(self): Link.alive += 1; Link.most = max(Link.most, Link.alive)
    def __del__(self): Link.alive -= 1
    def next(self): return Link()\`).getItem('Link'));
    for (let link = Link(), i = 0; i < 100_000; i++) link = link.next();
    console.log(Link.most);`);
  expect(most).toBeLessThan(40_000);
});

test('the REPL completes names, where it completes those of any proxy', () => {
  expect(Object.getOwnPropertyNames(pyimport('math'))).toContain('sqrt');
  const output = runNode(`
    import { start } from 'node:repl';
    import { PassThrough } from 'node:stream';
    import { pyimport } from 'cpython-ffi/proxy';
    const repl = start({ input: new PassThrough(), output: new PassThrough() });
    for (const each of [new Proxy({ sqrt: 0 }, {}), pyimport('math')]) {
      repl.context.math = each;
      repl.complete('math.sq', (_, [names]) => console.log(JSON.stringify(names)));
    }`);
  const [control, ours] = outputOf(output).trim().split('\n');
  expect(ours).toBe(control);
  if (process.version.startsWith('v20.')) expect(ours).toBe('["math.sqrt"]');
});
