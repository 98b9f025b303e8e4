/** Calls by vectorcall, with the arguments on a stack in C-visible memory. */
import * as C from '../capi/index.ts';
import type { Pointer, PyObjectPointer } from '../capi/pointers.ts';
import { koffi } from '../loader/koffi.ts';
import { newName } from './names.ts';
import type { Reference } from './reference.ts';
import { required } from './results.ts';
import { describeValue } from './values.ts';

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

/**
 * `callee(*args, **kwargs)`: a new reference, or the error thrown. A wrapper's pointer is read last,
 * since converting an argument may run a getter that disposes of it.
 */
export function callObject(
  callee: Reference | PyObjectPointer,
  args: readonly unknown[],
  kwargs: Readonly<Record<string, unknown>> | undefined,
  convert: ArgumentConverter,
): PyObjectPointer {
  const keywords = kwargs === undefined ? NO_KEYWORDS : Object.keys(kwargs);
  const count = args.length;
  const total = count + keywords.length;
  let stack = (shared ??= newStack(STACK_SLOTS));
  if (stack.top + total > STACK_SLOTS) stack = newStack(total);
  const { slots, top: base } = stack;
  stack.top += total;
  let end = base;
  let names: PyObjectPointer | null = null;
  try {
    for (let index = 0; index < count; index++, end++) {
      slots[end] = convert(args[index] as never, index);
    }
    if (total > count) {
      for (const keyword of keywords) {
        slots[end] = convert(kwargs![keyword] as never, keyword);
        end++;
      }
      names = newKeywordNames(keywords);
    }
    const first = (base === 0 ? stack.address : stack.address + BigInt(8 * base)) as Pointer<never>;
    const target = typeof callee === 'bigint' ? callee : callee.pointer;
    return required(C.PyObject_Vectorcall(target, first as never, count, names));
  } finally {
    while (end > base) C.Py_DECREF(slots[--end] as PyObjectPointer);
    stack.top = base;
    if (names !== null) C.Py_DECREF(names);
  }
}
