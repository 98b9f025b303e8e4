/** The types of the values that variadic functions take. */
import type { Integer, IntegerOutput, Pointer, PyObjectPointer } from '../pointers.ts';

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

/** The units whose C types have 64 bits, at least on some hosts. */
type WideUnit = 'l' | 'k' | 'L' | 'K' | 'n';

/** The arguments that one character of a format adds. `es#` takes three, one for each character. */
type ArgumentsOf<Character> = Character extends WideUnit
  ? [(IntegerOutput | Exclude<ParseArgument, unknown[]>)?]
  : Character extends '(' | ')' | '|' | '$' | '*'
    ? []
    : [ParseArgument?];

type ArgumentsOfUnits<Units, Before extends unknown[]> = Units extends `${infer First}${infer Rest}`
  ? First extends ':' | ';'
    ? Before
    : ArgumentsOfUnits<Rest, [...Before, ...ArgumentsOf<First>]>
  : Before;

/** The arguments for a format of `PyArg_ParseTuple`. Their number is checked at run time. */
export type ParseArguments<Format> = Format extends `${string}${WideUnit}${string}`
  ? [...ArgumentsOfUnits<Format, []>, ...ParseArgument[]]
  : ParseArgument[];

/** A value for a `%` conversion. */
export type FormatArgument = Integer | string | Uint8Array | null;
