/** The head of every object: its reference count, type and size. Nothing here is hotter. */
import { library } from '../../loader/library.ts';
import {
  addInt32,
  readInt32,
  readPointer,
  readSize,
  readUint32,
  writeInt32,
  writePointer,
  writeSize,
} from '../../loader/memory.ts';
import { keyAt, keyOf, offsetAt, offsetIn, windowAt } from '../../loader/memory-views.ts';
import { native } from '../binder.ts';
import type { Integer } from '../pointers.ts';
import { offsetOf } from '../structs/layout.ts';

const INT32_MAX = 0x7fffffff;

let countOffset = 0;
let typeOffset = 0;
let sizeOffset = 0;
let flagsOffset = 0;
/** From 3.12, an object is immortal when the low half of its count is negative. */
let hasImmortals = false;
/** From 3.14 the high half of the count holds flags. */
let countIs32Bits = false;
/** From this low half up to -1, an increment does nothing. */
let saturated = 0;
/** A debug build keeps a total of all references, which only its own functions can update. */
let keepsTotal = false;
let increment: (op: bigint) => void;
let decrement: (op: bigint) => void;

/** Sets the variables above, once libpython has loaded. */
export function locateObjectHeader(): void {
  const { minor, symbol } = library();
  countOffset = offsetOf('PyObject', 'ob_refcnt');
  typeOffset = offsetOf('PyObject', 'ob_type');
  sizeOffset = offsetOf('PyVarObject', 'ob_size');
  flagsOffset = offsetOf('PyTypeObject', 'tp_flags');
  hasImmortals = minor >= 12;
  countIs32Bits = minor >= 14;
  saturated = countIs32Bits ? -(2 ** 30) : hasImmortals ? -1 : 0;
  keepsTotal = symbol('_Py_NegativeRefcount') !== null;
  increment = native('Py_IncRef');
  decrement = native('Py_DecRef');
}

/** Reading the count throws for NULL, which `Py_IncRef` and `Py_DecRef` would let pass. */
function notNull(op: bigint): bigint {
  readInt32(op, countOffset);
  return op;
}

export function incref(op: bigint): void {
  if (keepsTotal) return increment(notNull(op));
  const count = addInt32(op, countOffset, 1, 0);
  if (count === INT32_MAX || count < saturated) increment(op);
}

export function decref(op: bigint): void {
  if (keepsTotal) return decrement(notNull(op));
  const count = addInt32(op, countOffset, -1, 2);
  if (count < 0 ? !hasImmortals : count < 2 || count === INT32_MAX) decrement(op);
}

export function newRef(op: bigint): bigint {
  incref(op);
  return op;
}

export function refcount(op: bigint): number {
  return countIs32Bits ? readUint32(op, countOffset) : readSize(op, countOffset);
}

export function setRefcount(op: bigint, count: Integer): void {
  if (hasImmortals && readInt32(op, countOffset) < 0) return;
  if (countIs32Bits) writeInt32(op, countOffset, Number(count));
  else writePointer(op, countOffset, BigInt(count));
}

export function typeOf(op: bigint): bigint {
  return readPointer(op, typeOffset)!;
}

export function setType(op: bigint, type: bigint): void {
  writePointer(op, typeOffset, type);
}

/** The type's address as a number, which compares without making a `bigint`. */
export function typeAddress(op: bigint): number {
  return readSize(op, typeOffset);
}

export function lengthOf(op: bigint): number {
  return readSize(op, sizeOffset);
}

export function setLength(op: bigint, length: Integer): void {
  writeSize(op, sizeOffset, Number(length));
}

/** 1 or 0. Every flag is in the low 32 bits, which is all that Windows has. */
export function hasFeature(type: bigint, flags: number): number {
  return (readInt32(type, flagsOffset) & flags) === 0 ? 0 : 1;
}

/** `hasFeature(typeOf(op), flags)`, without making a `bigint` of the type. */
export function typeHasFeature(op: bigint, flags: number): number {
  const window = windowAt(keyOf(op));
  const field = offsetIn(op) + typeOffset;
  const typeFlags = windowAt(keyAt(window, field)).getInt32(
    offsetAt(window, field) + flagsOffset,
    true,
  );
  return (typeFlags & flags) === 0 ? 0 : 1;
}
