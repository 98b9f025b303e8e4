/** The shapes that choose among others, shapes for a callback's arguments, and stand-ins. */
import {
  ConversionError,
  PyList,
  PyObject,
  Python,
  type Returns,
  scope,
  Simple,
  standsFor,
} from 'cpython-ffi';
import { expect, test } from 'vitest';

const { as } = Simple;

function read<Value>(source: string, returns: Returns<Value>): Value {
  using object = Python.evaluate(source);
  return Simple.fromPy(object, returns);
}

test('literal takes exactly its values', () => {
  const mode = as.literal('r', 1, 5n, false, null);
  expect(read('["r", 1, 5, False, None]', as.array(mode))).toEqual(['r', 1, 5n, false, null]);
  expect(() => read('"w"', mode)).toThrow('found "w", expected "r" or 1 or 5 or false or null');
  for (const source of ['True', '0', '[1]'])
    expect(() => read(source, mode)).toThrow(ConversionError);
  expect(() => as.literal({} as never)).toThrow(TypeError);
});

test('union takes the first shape that fits, and reports the one that got furthest', () => {
  const either = as.union(as.number, as.array(as.string));
  expect(read('[1, ["a"]]', as.array(either))).toEqual([1, ['a']]);
  expect(() => read('[["a", 2]]', as.array(either))).toThrow('value[0][1]: found a Python int');
  expect(() => read('None', either)).toThrow('expected a number, or a list or tuple');
});

test('a member of a union that fails leaves no wrapper, and nothing half filled', () => {
  const pair = as.union(as.tuple(as.unknown, as.string), as.tuple(as.unknown, as.number));
  scope(() => {
    const [[item]] = read('([object()], 1)', pair) as PyObject[][];
    expect(item.refcount).toBe(1);
  });
  const nan = '[{float("nan"): 1, float("nan"): 2}]';
  expect(() => read(nan, as.union(as.unknown, as.array(as.unknown)))).toThrow('collides');
});

test('set checks each member', () => {
  expect(read('frozenset([1, 2])', as.set(as.bigint))).toEqual(new Set([1n, 2n]));
  expect(() => read('{1}', as.set(as.string))).toThrow('value.keys()[0]');
  expect(() => read('[1]', as.set(as.number))).toThrow('expected a set');
});

test('lazy describes a tree', () => {
  type Tree = number | Tree[];
  const tree: Returns<Tree> = as.lazy<Tree>((each) =>
    each instanceof PyList ? branches : as.number,
  );
  const branches = as.array(tree);
  expect(read('[1, [2, [3]]]', tree)).toEqual([1, [2, [3]]]);
  expect(() => read('[[1, "a"]]', tree)).toThrow('value[0][1]: found a Python str');
});

test('custom releases its wrapper, and its errors say where the object was', () => {
  const numbers = as.custom((range) =>
    Simple.call('builtins', 'list', [range], {}, { returns: as.array(as.number) }),
  );
  expect(read('[range(2)]', as.array(numbers))).toEqual([[0, 1]]);
  expect(() => read('[range(2), "ab"]', as.array(numbers))).toThrow(
    'value[1][0]: found a Python str',
  );
});

test('unknown hands what has no JavaScript form to another shape', () => {
  const named = as.unknown(as.custom((each) => each.typeName));
  expect(read('{"a": [1, range(1)], 2: ...}', named)).toEqual(
    new Map<unknown, unknown>([
      ['a', [1, 'range']],
      [2, 'ellipsis'],
    ]),
  );
  using wrapper = read('object()', as.unknown(as.unknown)) as PyObject;
  expect(wrapper).toBeInstanceOf(PyObject);
});

test("callback reads a function's arguments by shapes", () => {
  const seen: unknown[] = [];
  const note = Simple.callback((...args: unknown[]) => void seen.push(...args), {
    params: [as.bigint],
    rest: as.string,
  });
  using run = Simple.def('export = lambda f, last: f(1, "a", key=last)');
  run(note, 'b');
  expect(seen).toEqual([1n, 'a', { key: 'b' }]);
  expect(() => run(note, 2)).toThrow('kwargs.key: found a Python int');
  const doubled = Simple.callback((n: bigint) => n * 2n, { params: [as.bigint] });
  expect(Simple.call('builtins', 'max', [[1, 2]], { key: doubled })).toBe(2);
});

test('isPrimitive is false of an object that is more than its value', () => {
  const sources = ['None', 'True', '2 ** 70', '1.5', '""', 'b""', '[]', '__import__("re").I'];
  const answers = scope(() => sources.map((each) => Simple.isPrimitive(Python.evaluate(each))));
  expect(answers).toEqual([true, true, true, true, true, false, false, false]);
});

class Held {
  readonly #wrapper = PyList.from([1]);

  get [standsFor](): PyObject {
    return this.#wrapper;
  }
}

test('a scope spares the wrapper of a stand-in that it returns', () => {
  const [held, callable] = scope(() => [
    new Held(),
    Object.assign(() => {}, { [standsFor]: PyList.from([2]) }),
  ]);
  using first = held[standsFor];
  using second = callable[standsFor];
  expect([first.repr(), second.repr()]).toEqual(['[1]', '[2]']);
});

test('a stand-in serves as a value and as a target', () => {
  const held = new Held();
  using wrapper = held[standsFor];
  Simple.call(held, 'append', [2]);
  expect(Simple.fromPy(held)).toEqual([1, 2]);
  using same = Simple.def('export = lambda a, b: a is b["in"][0]');
  expect(same(held, { in: [Object.assign(() => {}, { [standsFor]: wrapper })] })).toBe(true);
  expect(wrapper.refcount).toBe(1);
});
