/** The data that numpy, pandas, scipy, attrs and pydantic really give and take. */
import {
  PyDateTime,
  type PyObject,
  Python,
  redirectOutput,
  type Returns,
  scope,
  Simple,
} from 'cpython-ffi';
import { expect, test } from 'vitest';
import { evaluate, refusal } from '../convert/support.ts';

const { as } = Simple;

const SET_UP = `
import attrs, datetime, decimal, enum, numpy as np, pandas as pd, pydantic, uuid
State = enum.Enum('State', {'PAID': 'paid'})
@attrs.define
class Line:
    price: decimal.Decimal
class Order(pydantic.BaseModel, arbitrary_types_allowed=True):
    id: uuid.UUID
    state: State
    at: datetime.datetime
    lines: list[Line]
`;

function read<Value>(expression: string, returns?: Returns<Value>): Value {
  using object = evaluate(expression, SET_UP);
  return Simple.fromPy(object, returns);
}

test('pydantic and attrs objects are read by their attributes', () => {
  const order = as.object({
    id: as.uuid,
    state: as.enumValue(as.string),
    at: as.dateIn('Europe/Paris'),
    lines: as.array(as.object({ price: as.decimal })),
  });
  const source = `Order(id='0' * 32, state='paid', at='2021-07-01T12:00', lines=[Line(decimal.Decimal('1.10'))])`;
  expect(read(source, order)).toEqual({
    id: '00000000-0000-0000-0000-000000000000',
    state: 'paid',
    at: new Date('2021-07-01T10:00Z'),
    lines: [{ price: '1.10' }],
  });
});

test('a time that was repeated follows its fold, and one that was skipped is refused', () => {
  const paris = as.dateIn('Europe/Paris');
  expect(
    read('[pd.Timestamp(2021, 10, 31, 2, 30, fold=fold) for fold in (0, 1)]', as.array(paris)),
  ).toEqual([new Date('2021-10-31T00:30Z'), new Date('2021-10-31T01:30Z')]);
  expect(refusal(() => read('pd.Timestamp("2021-03-28 02:30")', paris)).found).toContain('skipped');
  expect(refusal(() => read('pd.Timestamp(1)', paris)).expected).toContain('truncatedDateIn');
  expect(refusal(() => read('pd.NaT', paris)).found).toBe('a Python NaTType');
});

test("pandas's missing values are null, and its rows have their fields", () => {
  const frame = `pd.DataFrame({'n': pd.array([1, None], 'Int64'), 'at': pd.to_datetime([0, None], utc=True)})`;
  const row = as.object({ n: as.optional(as.number), at: as.optional(as.date) });
  expect(read(`list(${frame}.itertuples())`, as.array(row))).toEqual([
    { n: 1, at: new Date(0) },
    { n: null, at: null },
  ]);
  expect(read('[np.datetime64("NaT"), np.nan]', as.array(as.optional(as.number)))).toEqual([
    null,
    NaN,
  ]);
  expect(read('next(pd.DataFrame({"n": [5]}).itertuples())')).toHaveProperty('n', 5);
});

test('a Timestamp gives its Date and its JSON', () =>
  scope(() => {
    const [naive, aware, missing] = read<PyDateTime[]>(
      '[pd.Timestamp("2020-01-02 03:04:05.006999999"), pd.Timestamp(0, tz="Asia/Tokyo"), pd.NaT]',
    );
    expect(naive).toBeInstanceOf(PyDateTime);
    expect([naive.toDate(), aware.toDate()]).toEqual([
      new Date(2020, 0, 2, 3, 4, 5, 6),
      new Date(0),
    ]);
    expect(() => missing.toDate()).toThrow('NaT stands for no time');
    expect(JSON.stringify([aware, missing])).toBe('["1970-01-01T09:00:00+09:00",null]');
  }));

test('a converter matches the public name of a class', () => {
  const remove = Simple.registerConverter({ pythonClass: 'pandas.Timestamp', fromPython: String });
  try {
    expect(read('[pd.Timestamp(0)]')).toEqual(['1970-01-01 00:00:00']);
  } finally {
    remove();
  }
  const misspelt = { pythonClass: 'pandas.TimeStamp', fromPython: String };
  expect(() => Simple.registerConverter(misspelt)).toThrow('names no class');
});

test('a numpy array is a typed array, unless that would lose something', () => {
  expect(read('np.arange(3.0)[::-1]', as.typedArray(Float64Array))).toEqual(
    new Float64Array([2, 1, 0]),
  );
  expect(read('np.eye(2, dtype="i4").T', as.array(as.typedArray()))).toEqual([
    new Int32Array([1, 0]),
    new Int32Array([0, 1]),
  ]);
  const losses = ['np.eye(2)', 'np.ma.array([1.0], mask=[1])', 'np.array([1.0], ">f8")'];
  for (const source of [
    ...losses,
    'np.array([1j])',
    'np.array([None])',
    'np.array([0], "M8[s]")',
  ]) {
    expect(refusal(() => read(source, as.typedArray())).path).toBe('value');
  }
});

test('numpy takes floats and iterators, and pandas takes arrays and functions through wrappers', () =>
  scope(() => {
    const halve = Simple.call<PyObject>('numpy', 'vectorize', [Simple.float((x: number) => x / 2)]);
    expect(Simple.fromPy(halve.call([[2, 3]]), as.array(as.number))).toEqual([1, 1.5]);
    const array = Simple.call<PyObject>('numpy', 'array', [Simple.float([[1], [2]])]);
    expect(String(array.getAttr('dtype'))).toBe('float64');
    const taken = Simple.call(
      'numpy',
      'fromiter',
      [[1, 2].values(), 'f4'],
      {},
      { returns: as.typedArray() },
    );
    expect(taken).toEqual(new Float32Array([1, 2]));
    const frame = Simple.call<PyObject>('pandas', 'DataFrame', [{ a: [1, 2], b: [3, 4] }]);
    frame.setItem('c', frame.getItem('a').callMethod('map', [(n: number) => n * 10]));
    frame.setItem('d', ['x', 'y']);
    expect(Simple.call(frame.getItem(['c', 'd']), 'to_dict', ['list'])).toEqual({
      c: [10, 20],
      d: ['x', 'y'],
    });
  }));

test('curve_fit counts the parameters of a function, and a scipy result has its fields', () =>
  scope(() => {
    const line = (x: PyObject, slope: number, offset: number): number[] =>
      Simple.fromPy(x, as.array(as.number)).map((each) => slope * each + offset);
    const points = [
      [0, 1, 2, 3],
      [1, 3, 5, 7.001],
    ];
    const returns = as.tuple(as.typedArray(Float64Array), as.void);
    const [[slope, offset]] = Simple.call(
      'scipy.optimize',
      'curve_fit',
      [line, ...points],
      {},
      { returns },
    );
    expect([slope, offset]).toEqual([expect.closeTo(2), expect.closeTo(1)]);
    expect(Simple.call('scipy.stats', 'linregress', points)).toHaveProperty(
      'slope',
      expect.closeTo(2),
    );
  }));

test('pydantic takes a function as a validator', () =>
  scope(() => {
    const validator = Simple.call<PyObject>('pydantic', 'AfterValidator', [(n: number) => n + 1]);
    const type = Python.evaluate('__import__("typing").Annotated[int, v]', {
      globals: { v: validator },
    });
    const adapter = Simple.call<PyObject>('pydantic', 'TypeAdapter', [type]);
    expect(Simple.call(adapter, 'validate_python', ['1'])).toBe(2);
  }));

test('toEqual tells apart arrays and frames that differ where their repr does not show it', () =>
  scope(() => {
    const [zeros, same, other] = read<PyObject[]>(
      '[np.zeros(2), np.zeros(2), np.array([0, 1e-30])]',
    );
    expect(zeros).toEqual(same);
    expect(zeros).not.toEqual(other);
    const frames = read<PyObject[]>(
      '[pd.DataFrame({"a": [0] * 50 + [n] + [0] * 50}) for n in (1, 2)]',
    );
    expect(frames[0]).not.toEqual(frames[1]);
  }));

test('what pandas prints and numpy warns of is redirected', () => {
  let [printed, warned] = ['', ''];
  const undo = redirectOutput({
    stdout: (text) => (printed += text),
    stderr: (text) => (warned += text),
  });
  try {
    read('[pd.DataFrame({"a": [1]}).info(), np.log(0.0)]');
  } finally {
    undo();
  }
  expect(printed).toContain('RangeIndex: 1 entries');
  expect(warned).toContain('divide by zero');
});
