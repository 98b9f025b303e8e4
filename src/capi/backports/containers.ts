/** Newer functions on the concrete types. */
import * as C from '../index.ts';
import type { Integer, Memory, Output, PyObjectPointer } from '../pointers.ts';
import { backport, consuming, found, owned, store, raiseTypeError } from './support.ts';

const SSIZE_MAX = 2n ** 63n - 1n;

/** `list[index]`, as a new reference. The index cannot be negative. Native from 3.13. */
export const PyList_GetItemRef: typeof C.PyList_GetItemRef = backport(
  'PyList_GetItemRef',
  C.PyList_GetItemRef,
  (list, index) => {
    if (C.PyList_Check(list)) return owned(C.PyList_GetItem(list, index));
    raiseTypeError(list, 'expected a list, got %s');
    return null;
  },
);

/** `list.extend(iterable)`. -1 on error. Native from 3.13. */
export const PyList_Extend: typeof C.PyList_Extend = backport(
  'PyList_Extend',
  C.PyList_Extend,
  (list, iterable) => C.PyList_SetSlice(list, SSIZE_MAX, SSIZE_MAX, iterable),
);

/** `list.clear()`. -1 on error. Native from 3.13. */
export const PyList_Clear: typeof C.PyList_Clear = backport(
  'PyList_Clear',
  C.PyList_Clear,
  (list) => C.PyList_SetSlice(list, 0, SSIZE_MAX, null),
);

/** 1 and a new reference, 0 if there is no such key, or -1. Native from 3.13. */
export const PyDict_GetItemRef: typeof C.PyDict_GetItemRef = backport(
  'PyDict_GetItemRef',
  C.PyDict_GetItemRef,
  (dict, key, result) => found(owned(C.PyDict_GetItemWithError(dict, key)), result),
);

/** `PyDict_GetItemRef` with a C string. Native from 3.13. */
export const PyDict_GetItemStringRef: typeof C.PyDict_GetItemStringRef = backport(
  'PyDict_GetItemStringRef',
  C.PyDict_GetItemStringRef,
  (dict, key, result) => {
    store(result, null);
    return consuming(C.PyUnicode_FromString(key), -1, (name) =>
      PyDict_GetItemRef(dict, name, result),
    );
  },
);

/** `key in dict`: 1, 0, or -1 on error. Native from 3.13. */
export const PyDict_ContainsString: typeof C.PyDict_ContainsString = backport(
  'PyDict_ContainsString',
  C.PyDict_ContainsString,
  (dict, key) =>
    consuming(C.PyUnicode_FromString(key), -1, (name) => C.PyDict_Contains(dict, name)),
);

/** Gives a reference to an output that may be NULL. */
function handOver(
  value: PyObjectPointer | null,
  result: Output<PyObjectPointer> | Memory | null,
): void {
  if (result === null) C.Py_XDECREF(value);
  else store(result, value);
}

/** Removes a key. 1 and a new reference (unless `result` is NULL), 0 if absent, or -1. Native from 3.13. */
export const PyDict_Pop: typeof C.PyDict_Pop = backport(
  'PyDict_Pop',
  C.PyDict_Pop,
  (dict, key, result) => {
    const value: Output<PyObjectPointer> = [null];
    // An empty dictionary does not hash the key.
    let status = C.PyDict_Size(dict) === 0 ? 0 : PyDict_GetItemRef(dict, key, value);
    if (status === 1 && C.PyDict_DelItem(dict, key) < 0) {
      C.Py_CLEAR(value);
      status = -1;
    }
    handOver(value[0], result);
    return status;
  },
);

/** `PyDict_Pop` with a C string. Native from 3.13. */
export const PyDict_PopString: typeof C.PyDict_PopString = backport(
  'PyDict_PopString',
  C.PyDict_PopString,
  (dict, key, result) => {
    handOver(null, result);
    return consuming(C.PyUnicode_FromString(key), -1, (name) => PyDict_Pop(dict, name, result));
  },
);

/** `dict.setdefault`. 1: the key was there. 0: it was added. Either gives a new reference. -1: error. Native from 3.13. */
export const PyDict_SetDefaultRef: typeof C.PyDict_SetDefaultRef = backport(
  'PyDict_SetDefaultRef',
  C.PyDict_SetDefaultRef,
  (dict, key, fallback, result) => {
    const value: Output<PyObjectPointer> = [null];
    let status = PyDict_GetItemRef(dict, key, value);
    if (status === 0) {
      if (C.PyDict_SetItem(dict, key, fallback) < 0) status = -1;
      else value[0] = owned(fallback);
    }
    handOver(value[0], result);
    return status;
  },
);

/** `type(op) is set`. Native from 3.10. */
export const PySet_CheckExact: typeof C.PySet_CheckExact = backport(
  'PySet_CheckExact',
  C.PySet_CheckExact,
  (op) => C.Py_IS_TYPE(op, C.PySet_Type),
);

/** `separator.join(iterable)`, as a new reference. Native from 3.14. */
export const PyBytes_Join: typeof C.PyBytes_Join = backport(
  'PyBytes_Join',
  C.PyBytes_Join,
  (separator, iterable) => C.PyObject_CallMethod(C.PyBytes_Type, 'join', 'OO', separator, iterable),
);

/** Whether two strings are equal: 1, 0, or -1 if one is no string. Native from 3.14. */
export const PyUnicode_Equal: typeof C.PyUnicode_Equal = backport(
  'PyUnicode_Equal',
  C.PyUnicode_Equal,
  (a, b) => {
    const order = C.PyUnicode_Compare(a, b);
    return C.PyUnicode_Check(a) && C.PyUnicode_Check(b) ? +(order === 0) : -1;
  },
);

/** Compares without disturbing the error indicator, as the originals promise. */
function equalsText(op: PyObjectPointer, decode: () => PyObjectPointer | null): number {
  const [type, value, traceback]: Output<PyObjectPointer>[] = [[null], [null], [null]];
  C.PyErr_Fetch(type, value, traceback);
  try {
    return consuming(decode(), 0, (text) => +(C.PyUnicode_Compare(op, text) === 0));
  } finally {
    C.PyErr_Restore(type[0], value[0], traceback[0]);
  }
}

/** Whether a string equals UTF-8 text. It sets no exception. Native from 3.13. */
export const PyUnicode_EqualToUTF8: typeof C.PyUnicode_EqualToUTF8 = backport(
  'PyUnicode_EqualToUTF8',
  C.PyUnicode_EqualToUTF8,
  (op, text) => equalsText(op, () => C.PyUnicode_FromString(text)),
);

/** `PyUnicode_EqualToUTF8` with a length in bytes. Native from 3.13. */
export const PyUnicode_EqualToUTF8AndSize: typeof C.PyUnicode_EqualToUTF8AndSize = backport(
  'PyUnicode_EqualToUTF8AndSize',
  C.PyUnicode_EqualToUTF8AndSize,
  (op, text, size) => equalsText(op, () => C.PyUnicode_FromStringAndSize(text, size)),
);

/** Converts through `__index__`. Null, with the error set, for a value outside the C type. */
function fixedWidth(op: PyObjectPointer, bits: 32 | 64, signed: boolean): Integer | null {
  return consuming(C.PyNumber_Index(op), null, (index) => {
    if (!signed && signOf(index) < 0) {
      return C.PyErr_Format(C.PyExc_ValueError, 'Cannot convert negative int');
    }
    const value = signed ? C.PyLong_AsLongLong(index) : C.PyLong_AsUnsignedLongLong(index);
    if (C.PyErr_Occurred() !== null) return null;
    if (BigInt[signed ? 'asIntN' : 'asUintN'](bits, BigInt(value)) === BigInt(value)) return value;
    return C.PyErr_Format(C.PyExc_OverflowError, 'Python int too large to convert to C int');
  });
}

function storing(bits: 32 | 64, signed: boolean) {
  return (op: PyObjectPointer, result: unknown[] | Memory): number => {
    const value = fixedWidth(op, bits, signed);
    if (value !== null) store(result, value, bits === 32 ? 4 : 8);
    return value === null ? -1 : 0;
  };
}

function signOf(integer: PyObjectPointer): number {
  const overflow: Output<number> = [0];
  const value = C.PyLong_AsLongLongAndOverflow(integer, overflow);
  return overflow[0] || Math.sign(Number(value));
}

function hasSign(sign: number): (op: PyObjectPointer) => number {
  return (op) =>
    C.PyLong_Check(op) ? +(signOf(op) === sign) : raiseTypeError(op, 'expected int, got %s');
}

/** The value as a C `int`, or -1 with an exception set. Native from 3.13. */
export const PyLong_AsInt: typeof C.PyLong_AsInt = backport('PyLong_AsInt', C.PyLong_AsInt, (op) =>
  Number(fixedWidth(op, 32, true) ?? -1),
);

/** Stores the value as an `int32_t`. -1 on error. Native from 3.14. */
export const PyLong_AsInt32: typeof C.PyLong_AsInt32 = backport(
  'PyLong_AsInt32',
  C.PyLong_AsInt32,
  storing(32, true),
);

/** Stores the value as an `int64_t`. -1 on error. Native from 3.14. */
export const PyLong_AsInt64: typeof C.PyLong_AsInt64 = backport(
  'PyLong_AsInt64',
  C.PyLong_AsInt64,
  storing(64, true),
);

/** Stores the value as a `uint32_t`. -1 on error. Native from 3.14. */
export const PyLong_AsUInt32: typeof C.PyLong_AsUInt32 = backport(
  'PyLong_AsUInt32',
  C.PyLong_AsUInt32,
  storing(32, false),
);

/** Stores the value as a `uint64_t`. -1 on error. Native from 3.14. */
export const PyLong_AsUInt64: typeof C.PyLong_AsUInt64 = backport(
  'PyLong_AsUInt64',
  C.PyLong_AsUInt64,
  storing(64, false),
);

/** A new `int` from an `int32_t`. Native from 3.14. */
export const PyLong_FromInt32: typeof C.PyLong_FromInt32 = backport(
  'PyLong_FromInt32',
  C.PyLong_FromInt32,
  (value) => C.Py_BuildValue('i', value),
);

/** A new `int` from an `int64_t`. Native from 3.14. */
export const PyLong_FromInt64: typeof C.PyLong_FromInt64 = backport(
  'PyLong_FromInt64',
  C.PyLong_FromInt64,
  C.PyLong_FromLongLong,
);

/** A new `int` from a `uint32_t`. Native from 3.14. */
export const PyLong_FromUInt32: typeof C.PyLong_FromUInt32 = backport(
  'PyLong_FromUInt32',
  C.PyLong_FromUInt32,
  (value) => C.Py_BuildValue('I', value),
);

/** A new `int` from a `uint64_t`. Native from 3.14. */
export const PyLong_FromUInt64: typeof C.PyLong_FromUInt64 = backport(
  'PyLong_FromUInt64',
  C.PyLong_FromUInt64,
  C.PyLong_FromUnsignedLongLong,
);

/** Stores -1, 0 or 1. It returns -1 for what is no `int`. Native from 3.14. */
export const PyLong_GetSign: typeof C.PyLong_GetSign = backport(
  'PyLong_GetSign',
  C.PyLong_GetSign,
  (op, sign) => {
    if (!C.PyLong_Check(op)) return raiseTypeError(op, 'expected int, got %s');
    store(sign, signOf(op), 4);
    return 0;
  },
);

/** `op < 0`: 1, 0, or -1 for what is no `int`. Native from 3.14. */
export const PyLong_IsNegative: typeof C.PyLong_IsNegative = backport(
  'PyLong_IsNegative',
  C.PyLong_IsNegative,
  hasSign(-1),
);

/** `op == 0`: 1, 0, or -1 for what is no `int`. Native from 3.14. */
export const PyLong_IsZero: typeof C.PyLong_IsZero = backport(
  'PyLong_IsZero',
  C.PyLong_IsZero,
  hasSign(0),
);

/** `op > 0`: 1, 0, or -1 for what is no `int`. Native from 3.14. */
export const PyLong_IsPositive: typeof C.PyLong_IsPositive = backport(
  'PyLong_IsPositive',
  C.PyLong_IsPositive,
  hasSign(1),
);

function timeZone(struct: 'PyDateTime_DateTime' | 'PyDateTime_Time') {
  return (op: PyObjectPointer): PyObjectPointer =>
    C.readField(struct, op, 'hastzinfo') ? C.readField(struct, op, 'tzinfo')! : C.Py_None;
}

/** A datetime's `tzinfo`, borrowed. Native from 3.10. */
export const PyDateTime_DATE_GET_TZINFO: typeof C.PyDateTime_DATE_GET_TZINFO = backport(
  'PyDateTime_DATE_GET_TZINFO',
  C.PyDateTime_DATE_GET_TZINFO,
  timeZone('PyDateTime_DateTime'),
);

/** A time's `tzinfo`, borrowed. Native from 3.10. */
export const PyDateTime_TIME_GET_TZINFO: typeof C.PyDateTime_TIME_GET_TZINFO = backport(
  'PyDateTime_TIME_GET_TZINFO',
  C.PyDateTime_TIME_GET_TZINFO,
  timeZone('PyDateTime_Time'),
);
