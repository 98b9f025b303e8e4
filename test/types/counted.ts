/** Tests of wrappers, which check reference counts along with every value and every failure. */
import {
  type PyDict,
  PyObject,
  Python,
  PythonError,
  PyType,
  type PyUnicode,
  scope,
} from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { INTERNAL, observeOwnership, type Reference } from '../../src/types/ownership/reference.ts';
import source from './counted.py';

/** The globals of counted.py. */
let shared: PyDict<PyUnicode>;

/** The running test's globals, and the objects whose counts it watches. */
let current: { globals: PyDict; watched: PyObject[] };

const FEWEST_IF_SHARED = 4;

/** Runs statements in the test's own globals, which start with the names in counted.py. */
export function define(statements: string): void {
  Python.execute(statements, { globals: current.globals }).dispose();
}

/** The value of a Python expression. From here on, `gives` and `fails` watch its count. */
export function py<Wrapper = PyObject>(
  expression: string,
  wrapper?: { readonly prototype: Wrapper; readonly name: string },
): Wrapper {
  const value = Python.evaluate(expression, { globals: current.globals });
  // The counts of shared objects, such as small integers and classes, change all the time.
  if (value.refcount < FEWEST_IF_SHARED && !(value instanceof PyType)) current.watched.push(value);
  return wrapper === undefined ? (value as Wrapper) : value.cast(wrapper);
}

/** Gives a wrapper a name in the test's globals. */
export function bind(name: string, value: PyObject): void {
  current.globals.set(name, value);
}

function counts(): (number | null)[] {
  return current.watched.map((each) => (each.disposed ? null : each.refcount));
}

/** Runs an operation that must leave no wrapper, no error and no change of a count behind. */
function balanced(operation: () => void): void {
  const before = counts();
  const made: Reference[] = [];
  const stop = observeOwnership({ adopted: (owner) => made.push(owner) });
  try {
    operation();
  } finally {
    stop();
  }
  expect(C.PyErr_Occurred()).toBeNull();
  const left = made.filter((owner) => !owner.disposed && !(owner.marks & INTERNAL));
  expect(left.map((owner) => owner.constructor.name)).toEqual([]);
  if (counts().some((count, index) => count !== before[index])) collectGarbage();
  expect(counts()).toEqual(before);
}

function collectGarbage(): void {
  scope(() => void shared.getItem('gc').callMethod('collect'));
}

/** Replaces each wrapper in a result by its class and repr, and releases it. */
function spend(result: unknown): unknown {
  if (result instanceof PyObject) {
    using wrapper = result;
    return `${wrapper.constructor.name} ${wrapper.repr()}`;
  }
  if (Array.isArray(result)) return result.map(spend);
  if (result?.constructor !== Object) return result;
  return Object.fromEntries(Object.entries(result).map(([key, value]) => [key, spend(value)]));
}

/** The operation gives this value, with wrappers written as `PyList [1]`, and changes no count. */
export function gives(operation: () => unknown, expected: unknown): void {
  balanced(() => expect(spend(operation())).toEqual(expected));
}

/** The operation raises the Python exception of this name, or throws a JavaScript error that matches. */
export function raises(operation: () => unknown, expected: string | RegExp): void {
  let result: unknown;
  try {
    result = operation();
  } catch (error) {
    if (error instanceof PythonError) error.dispose();
    if (typeof expected !== 'string') expect(String(error)).toMatch(expected);
    else expect(error instanceof PythonError ? error.typeName : error).toBe(expected);
    return;
  }
  expect.unreachable(`Expected ${String(expected)}, but got ${String(spend(result))}`);
}

/** Like `raises`, and the operation changes no count. */
export function fails(operation: () => unknown, expected: string | RegExp): void {
  balanced(() => raises(operation, expected));
}

/** The operation changes the object's count by this much. */
export function counting(object: PyObject, change: number, operation: () => unknown): void {
  const before = object.refcount;
  spend(operation());
  expect(object.refcount - before).toBe(change);
}

/** Passes a value that the types forbid, as JavaScript callers can. */
export function wrong(value: unknown): never {
  return value as never;
}

function runOnce(body: () => void): void {
  scope(() => {
    current = { globals: shared.copy(), watched: [] };
    try {
      body();
    } finally {
      current.globals.clear();
    }
  });
}

function totals(): string {
  return scope(() => shared.getItem('totals').call().repr());
}

const MOST_RUNS = 12;

/**
 * Repeats `body` until a run leaves as many memory blocks, and on a debug build as many references,
 * as it found. Caches fill up, but a leak goes on, and then this throws.
 */
export function expectFlatTotals(body: () => void): void {
  const seen: string[] = [];
  do {
    runOnce(body);
    seen.push(totals());
  } while (seen.at(-1) !== seen.at(-2) && seen.length < MOST_RUNS);
  expect(seen.at(-1), `blocks and references after each run: ${seen.join(' ')}`).toBe(seen.at(-2));
}

/** A test whose wrappers are all released at its end, and which must leave the totals flat. */
export function counted(name: string, body: () => void): void {
  test(name, () => expectFlatTotals(body));
}

/** A `describe` for `counted` tests. */
export function describeCounted(name: string, tests: () => void): void {
  describe(name, () => {
    beforeAll(() => {
      shared = Python.execute(source, { globals: { __name__: 'counted' } }).keep();
      // Setting aside what exists already makes each collection quick.
      scope(() => void shared.getItem('gc').callMethod('freeze'));
    });
    afterAll(() => {
      scope(() => void shared.getItem('gc').callMethod('unfreeze'));
      shared.dispose();
    });
    tests();
  });
}
