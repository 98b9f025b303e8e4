/** The small steps that wrapper methods are made of. None of them is a safe point, except `lend`. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { check, own, required } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { checkUsable, type Reference } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { readInteger } from '../values/integer.ts';
import { newName } from '../values/names.ts';
import { newText } from '../values/text.ts';
import { describeValue, newReference, type PyValue, takeText, withNew } from '../values/values.ts';
import { callObject } from './calling.ts';

/** A wrapper's pointer, after a safe point: for methods that a loop may call to make more wrappers. */
export function lend(wrapper: Reference): PyObjectPointer {
  // A spent wrapper must throw before the safe point starts Python again.
  checkUsable(wrapper);
  safePoint();
  return wrapper.pointer;
}

export function newAttributeName(name: PyValue): PyObjectPointer {
  return typeof name === 'string' ? newName(name) : newReference(name);
}

/** A new reference to `object.name`, or the error thrown. */
export function getAttribute(object: PyObjectPointer, name: PyValue): PyObjectPointer {
  const key = newAttributeName(name);
  const value = C.PyObject_GetAttr(object, key);
  C.Py_DECREF(key);
  return required(value);
}

/** An argument as methods pass it on: a value, a lent pointer in a box, or `undefined` for `None`. */
export type Argument = PyValue | undefined | Lent;

/** A bare pointer would be taken for an `int`. */
export class Lent {
  constructor(readonly pointer: PyObjectPointer) {}
}

function newArgument(value: Argument): PyObjectPointer {
  if (!(value instanceof Lent)) return newReference(value ?? null);
  C.Py_INCREF(value.pointer);
  return value.pointer;
}

/** Calls a new reference, which it releases, and gives a new reference to the result. */
export function callNew(callee: PyObjectPointer, ...args: Argument[]): PyObjectPointer {
  return withNew(callee, () => callObject(callee, args, undefined, newArgument));
}

/** A new reference to `object.name(*args)`. */
export function callAttribute(
  object: PyObjectPointer,
  name: string,
  ...args: Argument[]
): PyObjectPointer {
  return callNew(getAttribute(object, name), ...args);
}

/** Calls a lent callable, and gives a new reference to the result. */
export function callLent(callee: PyObjectPointer, ...args: Argument[]): PyObjectPointer {
  return callObject(callee, args, undefined, newArgument);
}

/** A new reference to the module of that name. */
export function newImport(module: string): PyObjectPointer {
  return withNew(newText(module), (name) => required(C.PyImport_Import(name)));
}

/** A new reference to `module.name`. */
export function newImported(module: string, name: string): PyObjectPointer {
  return withNew(newImport(module), (imported) => getAttribute(imported, name));
}

/** Wraps a new reference, or releases it and gives `null` if it is `None`. */
export function ownUnlessNone<Wrapper extends PyObject>(pointer: PyObjectPointer): Wrapper | null {
  if (pointer !== C.Py_None) return own<Wrapper>(pointer);
  C.Py_DECREF(pointer);
  return null;
}

/** The value of a new reference to an integer, which it releases. */
export function takeNumber(pointer: PyObjectPointer | null): number {
  return withNew(pointer, (object) => Number(withNew(C.PyNumber_Index(object), readInteger)));
}

/** `bool()` of a new reference, which it releases. */
export function takeTruth(pointer: PyObjectPointer | null): boolean {
  return withNew(pointer, (object) => check(C.PyObject_IsTrue(object)) === 1);
}

/** `str()` of a new reference, which it releases. Overridden attributes may hold anything. */
export function takeString(pointer: PyObjectPointer | null): string {
  return withNew(pointer, (object) => takeText(C.PyObject_Str(object)));
}

/** `str(wrapper.name)`. */
export function textAttribute(wrapper: Reference, name: string): string {
  return takeString(getAttribute(wrapper.pointer, name));
}

/** `wrapper.name`, an integer. */
export function numberAttribute(wrapper: Reference, name: string): number {
  return takeNumber(getAttribute(wrapper.pointer, name));
}

/** `wrapper.name`, or `null` for `None`. */
export function optionalAttribute<Wrapper extends PyObject>(
  wrapper: Reference,
  name: string,
): Wrapper | null {
  return ownUnlessNone<Wrapper>(getAttribute(lend(wrapper), name));
}

/** Fills a new wrapper, and releases it if that fails. */
export function filled<Wrapper extends Reference>(
  wrapper: Wrapper,
  fill: (wrapper: Wrapper) => void,
): Wrapper {
  try {
    fill(wrapper);
    return wrapper;
  } catch (error) {
    wrapper.dispose();
    throw error;
  }
}

/** The error for an argument of the wrong JavaScript type. */
export function wrongType(what: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${what} must be ${expected}, but got ${describeValue(value)}.`);
}

export function checkString(value: unknown, what: string): string {
  if (typeof value !== 'string') throw wrongType(what, 'a string', value);
  return value;
}

/** A string that C will read up to its first NUL. */
export function checkCString(value: unknown, what: string): string {
  const text = checkString(value, what);
  if (/\0|\p{Surrogate}/u.test(text)) {
    throw new TypeError(`${what} must not contain a NUL or a lone surrogate.`);
  }
  return text;
}

export function checkInteger(value: unknown, what: string): number {
  if (typeof value !== 'number') throw wrongType(what, 'a number', value);
  if (!Number.isSafeInteger(value)) {
    throw new RangeError(`${what} must be a safe integer, but got ${value}.`);
  }
  return value;
}

export function checkFunction(value: unknown, what: string): void {
  if (typeof value !== 'function') throw wrongType(what, 'a function', value);
}

/** Stands for "to the end" where C takes a `Py_ssize_t`. */
export const END = Number.MAX_SAFE_INTEGER;

/** A size or a position that C returned. A negative one throws the pending error. */
export function checkedSize(size: number | bigint): number {
  if (check(size) > END) throw new RangeError(`${size} is past the safe range of a number.`);
  return Number(size);
}
