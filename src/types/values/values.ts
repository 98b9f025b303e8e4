/** What may stand where a wrapper is expected. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { classNameOf } from '../../capi/value-names.ts';
import { builtin } from '../../loader/host.ts';
import { required } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { Reference } from '../ownership/reference.ts';
import { wrapperIn } from '../ownership/stand-in.ts';
import { newInteger } from './integer.ts';
import { newText, readText } from './text.ts';

/** A wrapper, or a JavaScript value that stands for `str`, `int`, `float`, `bool` or `None`. */
export type PyValue = PyObject | string | number | bigint | boolean | null;

function kindOfObject(value: object): string {
  if (Array.isArray(value)) return 'array';
  const next: unknown = Object.getOwnPropertyDescriptor(
    Object.getPrototypeOf(value) ?? {},
    'next',
  )?.value;
  const isIterator =
    typeof next === 'function' || builtin('node:util').types.isGeneratorObject(value);
  return classNameOf(value) ?? (isIterator ? 'iterator' : 'object');
}

/** Names a JavaScript value's kind for an error message. It runs none of the value's code. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const kind = typeof value === 'object' ? kindOfObject(value) : typeof value;
  return `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** Whether a number becomes an `int`. Any other becomes a `float`. */
export function isInt(value: number): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

function newShared(pointer: PyObjectPointer): PyObjectPointer {
  C.Py_INCREF(pointer);
  return pointer;
}

/** A new reference to a wrapper's object or to a scalar, or `undefined` for any other value. */
export function newScalar(value: unknown): PyObjectPointer | undefined {
  if (typeof value === 'number') {
    return required(isInt(value) ? newInteger(value) : C.PyFloat_FromDouble(value));
  }
  if (typeof value === 'string') return required(newText(value));
  if (value === null) return newShared(C.Py_None);
  if (typeof value === 'boolean') return newShared(value ? C.Py_True : C.Py_False);
  if (typeof value === 'bigint') return required(newInteger(value));
  const wrapper = wrapperIn(value);
  return wrapper && newShared(wrapper.pointer);
}

/** A new reference to the value's object. Python must be running. */
export function newReference(value: PyValue): PyObjectPointer {
  const pointer = newScalar(value);
  if (pointer !== undefined) return pointer;
  throw new TypeError(
    `Expected a wrapper, string, number, bigint, boolean or null, but got ${describeValue(value)}.` +
      (value === undefined ? '' : ' Simple.toPy converts other values.'),
  );
}

/** Runs `use` with the value's pointer, which is valid until it returns. */
export function withValue<Result>(
  value: PyValue,
  use: (pointer: PyObjectPointer) => Result,
): Result {
  if (value instanceof Reference) return use(value.pointer);
  return withNew(newReference(value), use);
}

/** Runs `use` with the new reference that `make` gives for each item, and then releases them. */
export function withEachNew<Item, Result>(
  items: readonly Item[],
  make: (item: Item) => PyObjectPointer,
  use: (...pointers: PyObjectPointer[]) => Result,
): Result {
  const pointers: PyObjectPointer[] = [];
  try {
    for (const item of items) pointers.push(make(item));
    return use(...pointers);
  } finally {
    for (const pointer of pointers) C.Py_DECREF(pointer);
  }
}

/** `withValue` for any number of values. */
export function withValues<Result>(
  values: readonly PyValue[],
  use: (...pointers: PyObjectPointer[]) => Result,
): Result {
  return withEachNew(values, newReference, use);
}

/** Runs `use` with a new reference and then releases it. NULL throws the pending error. */
export function withNew<Result>(
  pointer: PyObjectPointer | null,
  use: (pointer: PyObjectPointer) => Result,
): Result {
  const owned = required(pointer);
  try {
    return use(owned);
  } finally {
    C.Py_DECREF(owned);
  }
}

/** The value of a new reference to a `str`, which it releases. NULL throws the pending error. */
export function takeText(pointer: PyObjectPointer | null): string {
  return withNew(pointer, readText);
}
