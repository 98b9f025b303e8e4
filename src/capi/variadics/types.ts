/** The types of the values that variadic functions take. */
import type { Integer, Pointer, PyObjectPointer } from '../pointers.ts';

/** A value for a unit of `Py_BuildValue`'s format. A function is the converter of `O&`. */
export type BuildArgument =
  | Integer
  | string
  | boolean
  | Uint8Array
  | { readonly real: number; readonly imag: number }
  | ((data: never) => PyObjectPointer | null)
  | null;

/**
 * An argument for a unit of `PyArg_ParseTuple`'s format: a one-element array or an address to store
 * into, the type of `O!`, the converter of `O&`, or the encoding of `es`.
 */
export type ParseArgument =
  unknown[] | Pointer | string | ((object: PyObjectPointer, target: never) => number) | null;

/** A value for a `%` conversion. */
export type FormatArgument = Integer | string | Uint8Array | null;
