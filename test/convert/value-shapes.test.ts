/** Shapes for records, enums, text values, naive datetimes and typed arrays; and converters' names. */
import { PythonError, type Returns, Simple } from 'cpython-ffi';
import { expect, expectTypeOf, test } from 'vitest';
import { runNodeJson } from '../support/index.ts';
import { converted, evaluate, refusal } from './support.ts';

const { as } = Simple;

const SET_UP = `
import array, dataclasses, decimal, enum, json, pathlib, shutil, uuid
from datetime import *
Colour = enum.Enum('Colour', {'RED': 'r', 'BLUE': (1, 2)})
Level = enum.IntEnum('Level', 'LOW')
Mode = enum.Flag('Mode', 'READ')
@dataclasses.dataclass
class Item:
    name: str
    parts: list
    @property
    def size(self): return len(self.parts)
    @property
    def broken(self): raise OSError('unreadable')
`;

function read<Value>(expression: string, returns: Returns<Value>): Value {
  using object = evaluate(expression, SET_UP);
  const before = object.refcount;
  try {
    return Simple.fromPy(object, returns);
  } catch (error) {
    // Its traceback holds the object.
    if (error instanceof PythonError) error.dispose();
    throw error;
  } finally {
    expect(object.refcount).toBe(before);
  }
}

test('as.object reads the attributes that it names', () => {
  expect(read('shutil.disk_usage(".")', as.object({ free: as.number }))).toEqual({
    free: expect.any(Number),
  });
  const part = as.object({ name: as.string, colour: as.optional(as.string) });
  const item = as.object({ size: as.bigint, parts: as.array(part) });
  expect(read('Item("a", [Item("b", [])])', item)).toEqual({
    size: 1n,
    parts: [{ name: 'b', colour: null }],
  });
  const broken = as.object({ broken: as.optional(as.string) });
  expect(() => read('Item("a", [])', broken)).toThrow('unreadable');
});

test('an enum gives its name or its value', () => {
  const name = read('Colour.RED', as.enum('RED', 'BLUE'));
  expectTypeOf(name).toEqualTypeOf<'RED' | 'BLUE'>();
  expect([name, read('Level.LOW', as.enum())]).toEqual(['RED', 'LOW']);
  expect(read('Colour.BLUE', as.enumValue(as.array(as.number)))).toEqual([1, 2]);
});

test('a Decimal, a UUID and a Path give their text', () => {
  const digits = '0.1000000000000000000000000000000000010';
  expect(read(`decimal.Decimal('${digits}')`, as.decimal)).toBe(digits);
  expect(read('uuid.UUID(int=1)', as.uuid)).toBe('00000000-0000-0000-0000-000000000001');
  expect(read('pathlib.PurePosixPath("a", "é")', as.path)).toBe('a/é');
});

test('a naive datetime is read in the stated zone, and an aware one in its own', () => {
  const iso = (source: string, returns: Returns<Date>) => read(source, returns).toISOString();
  expect(iso('datetime(2020, 1, 1)', as.dateIn('UTC'))).toBe('2020-01-01T00:00:00.000Z');
  expect(iso('datetime(2020, 1, 1, 0, 0, 0, 1999)', as.truncatedDateIn('-05:30'))).toBe(
    '2020-01-01T05:30:00.001Z',
  );
  expect(iso('datetime(2020, 1, 1, tzinfo=timezone.utc)', as.dateIn('+02:00'))).toBe(
    '2020-01-01T00:00:00.000Z',
  );
  expect(() => read('datetime(2020, 1, 1)', as.dateIn('Nowhere/Land'))).toThrow('Nowhere/Land');
});

test('a buffer of one dimension gives a typed array', () => {
  const doubles = read('array.array("d", [1, 2.5])', as.typedArray(Float64Array));
  expectTypeOf(doubles).toExtend<Float64Array>();
  expect(doubles).toEqual(new Float64Array([1, 2.5]));
  expect(read('memoryview(array.array("h", [1, 2, 3]))[::-2]', as.typedArray())).toEqual(
    new Int16Array([3, 1]),
  );
});

test('a mismatch names the place and what is there', () => {
  const cases: [string, Returns, string, string][] = [
    ['[]', as.object({ a: as.optional(as.number) }), 'value', 'a Python list'],
    ['Item("a", [])', as.object({ a: as.number }), 'value.a', 'no such attribute'],
    ['Item(1, [])', as.object({ name: as.string }), 'value.name', 'a Python int'],
    ['"RED"', as.enum(), 'value', 'a Python str'],
    ['Colour.BLUE', as.enum('RED'), 'value', 'the member BLUE'],
    ['Mode(0)', as.enum(), 'value', 'flags that have no name'],
    ['[0.1]', as.array(as.decimal), 'value[0]', 'a Python float'],
    ['None', as.uuid, 'value', 'None'],
    ['1.5', as.path, 'value', 'a Python float'],
    ['[1.5]', as.typedArray(), 'value', 'a Python list'],
    [
      'array.array("i")',
      as.typedArray(Uint8Array),
      'value',
      'items of format i, which suit Int32Array',
    ],
    ['memoryview(b"ab").cast("B", [1, 2])', as.typedArray(), 'value', 'an array of 2 dimensions'],
  ];
  for (const [expression, returns, path, found] of cases) {
    expect(refusal(() => read(expression, returns))).toMatchObject({ path, found });
  }
});

test("a converter matches a class by any name that it is offered under, or by the class's own", () => {
  const cases = [
    ['json.JSONDecoder', 'json.JSONDecoder()'],
    ['json.decoder.JSONDecoder', 'json.JSONDecoder()'],
    ['pathlib.PurePath', 'pathlib.Path()'],
    ['types.GeneratorType', '(x for x in ())'],
    ['builtins.generator', '(x for x in ())'],
  ];
  for (const [pythonClass, source] of cases) {
    const remove = Simple.registerConverter({ pythonClass, fromPython: () => 'matched' });
    try {
      expect(converted(source, SET_UP), pythonClass).toBe('matched');
    } finally {
      remove();
    }
  }
});

test('a name that means no class is refused', () => {
  for (const pythonClass of [
    '',
    'Decimal',
    'decimal.Decimol',
    'no_such.Thing',
    'math.pi',
    'a..b',
  ]) {
    expect(() => Simple.registerConverter({ pythonClass, fromPython: String })).toThrow(
      `"${pythonClass}", names no class`,
    );
  }
});

test('registering does not start Python, and the name is then checked when it is first needed', () => {
  const answers = runNodeJson(`
    import { isInitialized, Simple } from 'cpython-ffi';
    Simple.registerConverter({ pythonClass: 'decimal.Decimol', fromPython: String });
    const answers = [isInitialized()];
    try { Simple.call('decimal', 'Decimal', [1]); } catch (error) { answers.push(error.message); }
    console.log(JSON.stringify(answers));`);
  expect(answers).toEqual([false, expect.stringContaining('names no class')]);
});
