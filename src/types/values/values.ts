/** What may stand where a wrapper is expected. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { builtin } from '../../loader/host.ts';
import { required } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { Reference } from '../ownership/reference.ts';
import { newInteger } from './integer.ts';
import { newText, readText } from './text.ts';

/** A wrapper, or a JavaScript value that stands for `str`, `int`, `float`, `bool` or `None`. */
export type PyValue = PyObject | string | number | bigint | boolean | null;

/** Names a JavaScript value's kind for an error message. It runs none of the value's code. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  let kind: string = typeof value;
  if (Array.isArray(value)) kind = 'array';
  else if (kind === 'object') {
    const prototype: unknown = Object.getPrototypeOf(value);
    const owner: unknown = Object.getOwnPropertyDescriptor(prototype ?? {}, 'constructor')?.value;
    if (typeof owner === 'function' && owner.name && owner.name !== 'Object') kind = owner.name;
    else if (
      typeof Object.getOwnPropertyDescriptor(prototype ?? {}, 'next')?.value === 'function' ||
      builtin('node:util').types.isGeneratorObject(value)
    )
      kind = 'iterator';
  }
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
  return value instanceof Reference ? newShared(value.pointer) : undefined;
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

/** `withValue` for any number of values. */
export function withValues<Result>(
  values: readonly PyValue[],
  use: (...pointers: PyObjectPointer[]) => Result,
): Result {
  const pointers: PyObjectPointer[] = [];
  try {
    for (const value of values) pointers.push(newReference(value));
    return use(...pointers);
  } finally {
    for (const pointer of pointers) C.Py_DECREF(pointer);
  }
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
