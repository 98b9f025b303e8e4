/** The number protocol: Python's operators, on any objects that have them. */
import * as C from '../capi/index.ts';
import { checkInteger } from '../types/calls/operations.ts';
import type { PyFloat, PyLong } from '../types/concrete/index.ts';
import type { PyObject } from '../types/object.ts';
import { type PyValue, takeText } from '../types/values/values.ts';
import { apply, operate } from './operands.ts';

/** Whether the object is a number: it converts to an `int`, a `float` or a `complex`. */
export function check(object: PyValue): boolean {
  return operate([object], (pointer) => C.PyNumber_Check(pointer) === 1);
}

/** `left + right`. */
export function add(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Add, left, right);
}

/** `left - right`. */
export function subtract(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Subtract, left, right);
}

/** `left * right`. */
export function multiply(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Multiply, left, right);
}

/** `left @ right`. */
export function matrixMultiply(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_MatrixMultiply, left, right);
}

/** `left / right`. */
export function trueDivide(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_TrueDivide, left, right);
}

/** `left // right`. */
export function floorDivide(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_FloorDivide, left, right);
}

/** `left % right`. */
export function remainder(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Remainder, left, right);
}

/** `left << right`. */
export function shiftLeft(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Lshift, left, right);
}

/** `left >> right`. */
export function shiftRight(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Rshift, left, right);
}

/** `left & right`. */
export function and(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_And, left, right);
}

/** `left | right`. */
export function or(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Or, left, right);
}

/** `left ^ right`. */
export function xor(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Xor, left, right);
}

/** `divmod(left, right)`. */
export function divmod(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_Divmod, left, right);
}

/** `pow(base, exponent, modulus)`. */
export function power(base: PyValue, exponent: PyValue, modulus: PyValue = null): PyObject {
  return apply(C.PyNumber_Power, base, exponent, modulus);
}

/** `-operand`. */
export function negative(operand: PyValue): PyObject {
  return apply(C.PyNumber_Negative, operand);
}

/** `+operand`. */
export function positive(operand: PyValue): PyObject {
  return apply(C.PyNumber_Positive, operand);
}

/** `abs(operand)`. */
export function absolute(operand: PyValue): PyObject {
  return apply(C.PyNumber_Absolute, operand);
}

/** `~operand`. */
export function invert(operand: PyValue): PyObject {
  return apply(C.PyNumber_Invert, operand);
}

/** `left += right`. The result is what Python would assign to `left`. */
export function inPlaceAdd(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceAdd, left, right);
}

/** `left -= right`. The result is what Python would assign to `left`. */
export function inPlaceSubtract(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceSubtract, left, right);
}

/** `left *= right`. The result is what Python would assign to `left`. */
export function inPlaceMultiply(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceMultiply, left, right);
}

/** `left @= right`. The result is what Python would assign to `left`. */
export function inPlaceMatrixMultiply(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceMatrixMultiply, left, right);
}

/** `left /= right`. The result is what Python would assign to `left`. */
export function inPlaceTrueDivide(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceTrueDivide, left, right);
}

/** `left //= right`. The result is what Python would assign to `left`. */
export function inPlaceFloorDivide(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceFloorDivide, left, right);
}

/** `left %= right`. The result is what Python would assign to `left`. */
export function inPlaceRemainder(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceRemainder, left, right);
}

/** `left <<= right`. The result is what Python would assign to `left`. */
export function inPlaceShiftLeft(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceLshift, left, right);
}

/** `left >>= right`. The result is what Python would assign to `left`. */
export function inPlaceShiftRight(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceRshift, left, right);
}

/** `left &= right`. The result is what Python would assign to `left`. */
export function inPlaceAnd(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceAnd, left, right);
}

/** `left |= right`. The result is what Python would assign to `left`. */
export function inPlaceOr(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceOr, left, right);
}

/** `left ^= right`. The result is what Python would assign to `left`. */
export function inPlaceXor(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlaceXor, left, right);
}

/** `left **= right`. The result is what Python would assign to `left`. */
export function inPlacePower(left: PyValue, right: PyValue): PyObject {
  return apply(C.PyNumber_InPlacePower, left, right, null);
}

/** `int(object)`. */
export function toLong(object: PyValue): PyLong {
  return apply(C.PyNumber_Long, object);
}

/** `operator.index(object)`: an `int`, only from what is a whole number by its type. */
export function toIndex(object: PyValue): PyLong {
  return apply(C.PyNumber_Index, object);
}

/** `float(object)`. */
export function toFloat(object: PyValue): PyFloat {
  return apply(C.PyNumber_Float, object);
}

/** `bin`, `oct`, `str` or `hex` of an integer, with its prefix. */
export function toBase(integer: PyValue, base: 2 | 8 | 10 | 16): string {
  if (![2, 8, 10, 16].includes(checkInteger(base, 'A base'))) {
    throw new RangeError(`A base must be 2, 8, 10 or 16, but got ${base}.`);
  }
  return operate([integer], (pointer) => takeText(C.PyNumber_ToBase(pointer, base)));
}
