/** Macros that work on C's names and types, in the nearest form that JavaScript has. */
import { PyModule_AddIntConstant, PyModule_AddStringConstant } from '../generated/functions.ts';
import type { Integer, PyObjectPointer } from '../pointers.ts';
import { sizeof, structLayout } from '../structs/access.ts';
import { memberOf } from '../structs/layout.ts';
import { checkedInteger, mismatch, scalarOf } from '../structs/scalars.ts';
import type { FieldsOf, Struct } from '../structs/types.ts';

function addEach<Value>(
  constants: Readonly<Record<string, Value>>,
  add: (name: string, value: Value) => number,
): number {
  if (typeof constants !== 'object') {
    throw new TypeError('Put the constant in braces, so that its name comes with it: { NAME }.');
  }
  return Object.entries(constants).some(([name, value]) => add(name, value) < 0) ? -1 : 0;
}

/** Adds integers under their own names: `PyModule_AddIntMacro(module, { LIMIT })`. -1 on error. */
export function PyModule_AddIntMacro(
  module: PyObjectPointer,
  constants: Readonly<Record<string, Integer>>,
): number {
  return addEach(constants, (name, value) => PyModule_AddIntConstant(module, name, value));
}

/** Adds strings under their own names: `PyModule_AddStringMacro(module, { NAME })`. -1 on error. */
export function PyModule_AddStringMacro(
  module: PyObjectPointer,
  constants: Readonly<Record<string, string>>,
): number {
  return addEach(constants, (name, value) => PyModule_AddStringConstant(module, name, value));
}

/** The size of one field of a struct, in bytes. */
export function Py_MEMBER_SIZE<Type extends Struct>(
  struct: Type,
  field: keyof FieldsOf<Type> & string,
): number {
  const { type, length = 1, layout } = memberOf(structLayout(struct), field);
  return (layout?.size ?? sizeof(type)) * length;
}

/** The number of elements in an array. */
export function Py_ARRAY_LENGTH(array: ArrayLike<unknown>): number {
  return array.length;
}

/** The absolute value of a `number` or a `bigint`. */
export function Py_ABS(value: number): number;
export function Py_ABS(value: Integer): Integer;
export function Py_ABS(value: Integer): Integer {
  return value < 0 ? -value : value;
}

/** The smaller of two values. */
export function Py_MIN<Value extends Integer>(a: Value, b: Value): Value {
  return a > b ? b : a;
}

/** The larger of two values. */
export function Py_MAX<Value extends Integer>(a: Value, b: Value): Value {
  return a > b ? a : b;
}

/** `value >> count`, keeping the sign, for a value of the named C integer type. */
export function Py_ARITHMETIC_RIGHT_SHIFT(type: string, value: Integer, count: number): Integer {
  const shifted = BigInt(Py_SAFE_DOWNCAST(value, type, type)) >> BigInt(count);
  return Number.isSafeInteger(Number(shifted)) ? Number(shifted) : shifted;
}

/**
 * The value, which must fit both C integer types.
 * @throws RangeError if it does not, where a debug build of C would abort.
 */
export function Py_SAFE_DOWNCAST<Value extends Integer>(
  value: Value,
  wide: string,
  narrow: string,
): Value {
  for (const type of [wide, narrow]) {
    const scalar = scalarOf(type);
    if (scalar?.kind !== 'integer') throw mismatch('The type', 'a C integer type', type);
    checkedInteger(value, scalar, `A value of type ${type}`);
  }
  return value;
}

/** A docstring, unchanged. */
export function PyDoc_STR(text: string): string {
  return text;
}
