/** Integers of any size in both directions. Hexadecimal is linear and has no limit on digits. */
import * as C from '../../capi/index.ts';
import type { Integer, PyObjectPointer } from '../../capi/pointers.ts';
import { keyOf, offsetIn } from '../../loader/memory-views.ts';
import { heapLayout } from '../heap/layout.ts';
import { integerAt } from '../heap/numbers.ts';
import { readText } from './text.ts';
import { checkFits, LONGEST_BIGINT } from './too-large.ts';

/** A new `int`, or NULL with the error set. A number must be a safe integer. */
export function newInteger(value: Integer): PyObjectPointer | null {
  if (typeof value === 'number' || BigInt.asIntN(64, value) === value) {
    return C.PyLong_FromLongLong(value);
  }
  return C.PyLong_FromString(value.toString(16), null, 16);
}

/** The value of an `int` or of a subclass: a number if safe, else a bigint. */
export function readInteger(object: PyObjectPointer): Integer {
  const layout = heapLayout();
  const direct = layout === null ? undefined : integerAt(layout, keyOf(object), offsetIn(object));
  if (direct !== undefined) return direct;
  const overflow = [0];
  const small = C.PyLong_AsLongLongAndOverflow(object, overflow);
  if (overflow[0] === 0) return narrow(small);
  checkFits('an int', bitLength(object), 'bits', LONGEST_BIGINT);
  const digits = C.PyNumber_ToBase(object, 16);
  if (digits === null) refuseForMemory();
  try {
    const text = readText(digits);
    return overflow[0] < 0 ? -BigInt(text.slice(1)) : BigInt(text);
  } finally {
    C.Py_DECREF(digits);
  }
}

function narrow(value: Integer): Integer {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}

/** The calls that read an int fail only for want of memory. */
function refuseForMemory(): never {
  C.PyErr_Clear();
  throw new RangeError('There is not enough memory to read this int.');
}

function bitLength(object: PyObjectPointer): number {
  const method = C.PyObject_GetAttrString(C.PyLong_Type, 'bit_length');
  const bits = method && C.PyObject_CallOneArg(method, object);
  const length = bits === null ? -1 : Number(C.PyLong_AsLongLong(bits));
  C.Py_XDECREF(bits);
  C.Py_XDECREF(method);
  return length < 0 ? refuseForMemory() : length;
}
