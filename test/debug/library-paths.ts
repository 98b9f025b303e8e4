/** Runs `checkErrorPaths` over the library's own functions. test/error-paths does it for all of them. */
import * as library from 'cpython-ffi';
import { PyObject, Python, PythonError, Simple } from 'cpython-ffi';
import { checkErrorPaths, RefcountError } from 'cpython-ffi/debug';
import { asHousekeeping } from '../../src/capi/dispatch.ts';

/** Disposes of every wrapper in a result. A scope would also release what the library itself leaked. */
function release(value: unknown): void {
  if (value instanceof PyObject) value.dispose();
  else if (Array.isArray(value) || isIterator(value)) for (const each of value) release(each);
  else if (value?.constructor === Object) Object.values(value).forEach(release);
}

const isIterator = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && 'next' in value && Symbol.iterator in value;

/** A call with new arguments, whose making is not part of the test. */
export type Attempt = (make: (expression: string) => PyObject) => unknown;

const SAMPLES = `import array, collections, contextvars, datetime, decimal, enum, math, types, weakref
class Thing:
    value = 1.5
    def method(self, *args, **kwargs): return args, kwargs
    __call__ = method
def function(a=1.5, *, b=2.5) -> int: return a
def generator(): yield 1.5; yield 2.5
def raised():
    try: raise ValueError("why") from KeyError("cause")
    except ValueError as error: return error`;

let globals: PyObject | undefined;

function attemptOnce(attempt: Attempt): void {
  const made: PyObject[] = [];
  const make = (expression: string): PyObject =>
    asHousekeeping(() => {
      globals ??= Python.execute(SAMPLES);
      made.push(Python.evaluate(expression, { globals: globals as library.PyDict }));
      return made.at(-1)!;
    });
  try {
    release(attempt(make));
  } finally {
    asHousekeeping(() => made.forEach(release));
  }
}

/** Whether the call works as it is. Running it also fills the library's caches. */
export function works(attempt: Attempt): boolean {
  try {
    attemptOnce(attempt);
    return true;
  } catch {
    return false;
  }
}

/** Tries every error path of `body`. Gives how many there are, and adds what is wrong to `problems`. */
export function tryBody(label: string, body: () => void, problems: string[]): number {
  const thrown: unknown[] = [];
  const watched = (): void => {
    try {
      body();
    } catch (error) {
      thrown.push(error);
      throw error;
    }
  };
  try {
    const { errorPaths } = checkErrorPaths(watched, { maxEvents: 0 });
    const isMemoryError = (error: unknown): boolean =>
      error instanceof PythonError
        ? error.typeName === 'MemoryError'
        : error instanceof Error && isMemoryError(error.cause);
    const other = thrown.find(
      (error) => !isMemoryError(error) && !/enough memory/.test(String(error)),
    );
    if (other !== undefined)
      problems.push(`${label} hides a MemoryError behind ${other as string}`);
    return errorPaths.length;
  } catch (error) {
    if (!(error instanceof RefcountError)) throw error;
    problems.push(`${label}: ${error.message}`);
    return error.ledger.errorPaths.length;
  }
}

export function tryPaths(label: string, attempt: Attempt, problems: string[]): number {
  return tryBody(label, () => attemptOnce(attempt), problems);
}

const JAVASCRIPT_VALUES: Record<string, () => unknown> = {
  scalars: () => [1.5, 10 ** 6, 2n ** 70n, -(2n ** 63n), 'text', 'é😀', '\ud800', true, null],
  containers: () => ({ list: [[1.5], {}], map: new Map([[1.5, 'a']]), set: new Set(['a']) }),
  records: () => Array.from({ length: 3 }, (_, at) => ({ id: at + 0.5, name: `n${at}` })),
  'a long list': () => Array.from({ length: 300 }, (_, at) => (at === 0 ? {} : at % 2 === 0)),
  binary: () => [Buffer.from('ab'), new Float64Array(2), new ArrayBuffer(2)],
  'a date': () => new Date(0),
  'a function': () => () => 1.5,
  'a shared list': () => Array<unknown>(2).fill([1.5]),
};

const PYTHON_VALUES = [
  `1.5, 10**6, 2**70, -2**63, 'text', 'é😀', '\\ud800', True, None, b'ab', bytearray(2)`,
  `{'list': [[1.5], {}], 'map': {1.5: 'a'}, 'set': {'a'}, 'frozen': frozenset([(1.5,)])}`,
  `[{'id': at + 0.5, 'name': f'n{at}'} for at in range(3)]`,
  `[1.5] * 300, ['a'] * 40`,
  `collections.OrderedDict(a=1.5), collections.namedtuple('P', 'x')(1.5), enum.IntEnum('E', 'a').a`,
  `datetime.datetime.now(datetime.timezone.utc)`,
  `array.array('d', [1.5]), memoryview(b'ab')`,
];

/** Conversions in both directions, alone and as part of a call. */
export const conversions: [label: string, attempt: Attempt][] = [
  ...Object.entries(JAVASCRIPT_VALUES).flatMap(([label, value]): [string, Attempt][] => [
    [`toPy of ${label}`, () => Simple.toPy(value())],
    [
      `a call with ${label}`,
      (make) => Simple.call(make('Thing()'), 'method', [value()], { k: 1.5 }),
    ],
  ]),
  ...PYTHON_VALUES.map((source): [string, Attempt] => [
    `fromPy of ${source}`,
    (make) => Simple.fromPy(make(source)),
  ]),
];
