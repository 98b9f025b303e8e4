/** Calls by vectorcall, with the arguments on a stack in C-visible memory. */
import * as C from '../../capi/index.ts';
import type { Pointer, PyObjectPointer } from '../../capi/pointers.ts';
import { koffi } from '../../loader/koffi.ts';
import { overflow } from '../errors/overflow.ts';
import { required } from '../errors/results.ts';
import type { Reference } from '../ownership/reference.ts';
import { newName } from '../values/names.ts';
import { describeValue } from '../values/values.ts';

/** Makes a new reference from the argument at a position, or with a keyword. */
export type ArgumentConverter = (value: never, place: number | string) => PyObjectPointer;

const STACK_SLOTS = 4096;

interface Stack {
  readonly slots: BigUint64Array;
  readonly address: bigint;
  top: number;
}

function newStack(size: number): Stack {
  // An explicit ArrayBuffer lies outside V8's heap, so it never moves.
  const slots = new BigUint64Array(new ArrayBuffer(8 * size));
  return { slots, address: koffi().address(slots), top: 0 };
}

let shared: Stack | undefined;
const NO_KEYWORDS: readonly string[] = [];

/** Whether a value is an object literal, of this realm or another, or has no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype!, 'isPrototypeOf');
}

/** Throws unless these are an array and, if given, a plain object. */
export function checkArguments(args: unknown, kwargs: unknown): void {
  if (!Array.isArray(args)) {
    throw new TypeError(`Positional arguments go in an array, but got ${describeValue(args)}.`);
  }
  if (kwargs !== undefined && !isPlainObject(kwargs)) {
    throw new TypeError(
      `Keyword arguments go in a plain object, but got ${describeValue(kwargs)}.`,
    );
  }
}

function newKeywordNames(keywords: readonly string[]): PyObjectPointer {
  const names = required(C.PyTuple_New(keywords.length));
  try {
    keywords.forEach((keyword, index) => C.PyTuple_SET_ITEM(names, index, newName(keyword)));
    return names;
  } catch (error) {
    C.Py_DECREF(names);
    throw error;
  }
}

type Callee = Reference | PyObjectPointer;

/** Keyword arguments of any convertible values. */
export type AnyKeywords = Readonly<Record<string, unknown>>;

/** A wrapper's pointer is read last, since converting an argument may run a getter that disposes of it. */
function pointerOf(callee: Callee): PyObjectPointer {
  return typeof callee === 'bigint' ? callee : callee.pointer;
}

/** `callee(*args, **kwargs)`: a new reference, or the error thrown. */
export function callObject(
  callee: Callee,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
  convert: ArgumentConverter,
): PyObjectPointer {
  return required(tryCall(callee, args, kwargs, convert));
}

/**
 * `callObject` that gives NULL with the error set when the call itself fails. Throwing from the
 * outermost frame is several times cheaper, and leaves the stack trace's room to the user's frames.
 */
export function tryCall(
  callee: Callee,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
  convert: ArgumentConverter,
): PyObjectPointer | null {
  try {
    if (args.length === 0 && kwargs === undefined) return C.PyObject_CallNoArgs(pointerOf(callee));
    return vectorcall(callee, args, kwargs, convert);
  } catch (error) {
    // koffi throws from here when a callback had no room to start.
    if ((error as Error | null)?.name === 'RangeError') overflow.mayHaveLeftError = true;
    throw error;
  }
}

function vectorcall(
  callee: Callee,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
  convert: ArgumentConverter,
): PyObjectPointer | null {
  const keywords = kwargs === undefined ? NO_KEYWORDS : Object.keys(kwargs);
  const count = args.length;
  const total = count + keywords.length;
  let stack = (shared ??= newStack(STACK_SLOTS));
  if (stack.top + total > STACK_SLOTS) stack = newStack(total);
  const { slots, top: base } = stack;
  stack.top += total;
  let filled = 0;
  let names: PyObjectPointer | null = null;
  try {
    for (; filled < total; filled++) {
      const keyword = filled < count ? undefined : keywords[filled - count];
      const value = keyword === undefined ? args[filled] : kwargs![keyword];
      slots[base + filled] = convert(value as never, keyword ?? filled);
    }
    if (total > count) names = newKeywordNames(keywords);
    const first = base === 0 ? stack.address : stack.address + BigInt(8 * base);
    return C.PyObject_Vectorcall(pointerOf(callee), first as Pointer<never>, count, names);
  } finally {
    while (filled > 0) C.Py_DECREF(slots[base + --filled] as PyObjectPointer);
    stack.top = base;
    if (names !== null) C.Py_DECREF(names);
  }
}
