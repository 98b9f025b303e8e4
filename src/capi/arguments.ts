/**
 * The checks that generated functions put on their arguments, since koffi would wrap an integer,
 * round a fraction and take `undefined` or a number for a pointer. Each returns what to pass on.
 * `slot` and `position` serve only to word an error. The usual case is a test that V8 inlines.
 */
import { koffi } from '../loader/koffi.ts';
import { POINTER_SIZE } from '../loader/memory.ts';
import { parameterAt, refuseType, refuseValue } from './argument-errors.ts';
import { koffiType } from './binder.ts';
import { keptText } from './kept-text.ts';
import { passingOf } from './passing.ts';
import { functionAt } from './table.ts';

export type Check = (value: unknown, slot: number, position: number) => unknown;

const WINDOWS = process.platform === 'win32';
const INT64_MAX = 0x7fff_ffff_ffff_ffffn;
const INT64_MIN = -0x8000_0000_0000_0000n;
const UINT64_MAX = 0xffff_ffff_ffff_ffffn;

/** Gives a number where the value is safe, so that code behind the slot meets few bigints. */
function integer(
  value: unknown,
  slot: number,
  position: number,
  least: number | bigint,
  most: number | bigint,
): number | bigint {
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    refuseType(value, slot, position, 'an integer');
  }
  if (typeof value === 'number' && !Number.isInteger(value)) {
    refuseValue(slot, position, `must be an integer, but is ${value}.`);
  }
  if (value < least || value > most) {
    refuseValue(slot, position, `must be from ${least} to ${most}, but is ${value}.`);
  }
  if (Number.isSafeInteger(Number(value))) return Number(value);
  if (typeof value === 'bigint') return value;
  refuseValue(slot, position, `is ${value}, which may have lost digits. Pass a bigint.`);
}

export const int8: Check = (value, slot, position) => integer(value, slot, position, -128, 127);
export const uint8: Check = (value, slot, position) => integer(value, slot, position, 0, 255);
export const int16: Check = (value, slot, position) =>
  integer(value, slot, position, -32768, 32767);
export const uint16: Check = (value, slot, position) => integer(value, slot, position, 0, 65535);

/** A byte of either sign, as hosts differ on that, or one ASCII character, as in C's `'r'`. */
export const char: Check = (value, slot, position) => {
  if (typeof value !== 'string') return integer(value, slot, position, -128, 255);
  if (value.length === 1 && value < '\x80') return value.charCodeAt(0);
  refuseValue(slot, position, 'must be one ASCII character, or its code.');
};

export function int32(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'number' && (value | 0) === value) return value;
  return integer(value, slot, position, -0x8000_0000, 0x7fff_ffff);
}

export function uint32(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'number' && value >>> 0 === value) return value;
  return integer(value, slot, position, 0, 0xffff_ffff);
}

/** `Py_ssize_t`. */
export function size(value: unknown, slot: number, position: number): unknown {
  return Number.isSafeInteger(value) ? value : integer(value, slot, position, INT64_MIN, INT64_MAX);
}

export function int64(value: unknown, slot: number, position: number): unknown {
  if (Number.isSafeInteger(value)) return value;
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  return integer(value, slot, position, INT64_MIN, INT64_MAX);
}

export function uint64(value: unknown, slot: number, position: number): unknown {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value;
  if (typeof value === 'bigint' && BigInt.asUintN(64, value) === value) return value;
  return integer(value, slot, position, 0, UINT64_MAX);
}

export const long: Check = WINDOWS ? int32 : int64;
export const unsignedLong: Check = WINDOWS ? uint32 : uint64;
export const wchar: Check = WINDOWS ? uint16 : int32;

export function double(value: unknown, slot: number, position: number): unknown {
  return typeof value === 'number' ? value : refuseType(value, slot, position, 'a number');
}

/** An object, a function or a handle. NULL always passes: C decides what it means. */
export function pointer(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'bigint' || value === null) return value;
  return refuseType(value, slot, position, 'a pointer (a bigint) or null');
}

/** Memory that C reads or writes, which a JavaScript buffer can supply for the call. */
export function memory(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'bigint' || value === null) return value;
  return buffer(value, slot, position, 'a pointer, a buffer (see Buffer.from) or null');
}

let nothing: Uint8Array | undefined;

function buffer(value: unknown, slot: number, position: number, wanted: string): Uint8Array {
  let bytes: Uint8Array;
  if (value instanceof Uint8Array) bytes = value;
  else if (ArrayBuffer.isView(value)) {
    bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  } else if (Object.prototype.toString.call(value) === '[object ArrayBuffer]') {
    bytes = new Uint8Array(value as ArrayBuffer);
  } else refuseType(value, slot, position, wanted);
  // An empty buffer may have no address, and to C, NULL often means something else.
  return bytes.length > 0 ? bytes : (nothing ??= new Uint8Array(8));
}

/** Whether a string has no lone surrogate. */
export const isWellFormed = (value: string): boolean =>
  (value as string & { isWellFormed(): boolean }).isWellFormed();

function refuseString(value: string, slot: number, position: number): never {
  if (!isWellFormed(value)) {
    refuseValue(slot, position, 'holds a lone surrogate, which has no encoding.');
  }
  refuseValue(slot, position, `holds NUL at index ${value.indexOf('\0')}, where C would stop.`);
}

/** A string that is valid for the call. Bytes serve for text that is not UTF-8. */
export function text(value: unknown, slot: number, position: number): unknown {
  if (typeof value !== 'string') return textBytes(value, slot, position);
  return isWellFormed(value) && !value.includes('\0') ? value : refuseString(value, slot, position);
}

function textBytes(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'bigint' || value === null) return value;
  const bytes = buffer(value, slot, position, 'a string, a buffer, a pointer or null');
  const end = bytes.indexOf(0);
  if (end < 0) return Buffer.concat([bytes], bytes.length + 1);
  if (bytes.subarray(end).every((byte) => byte === 0)) return bytes;
  refuseValue(slot, position, `holds NUL at index ${end}, where C would stop.`);
}

export function wideText(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'string') return text(value, slot, position);
  if (typeof value === 'bigint' || value === null) return value;
  return refuseType(value, slot, position, 'a string, a pointer or null');
}

/** Text that comes with its length, and so may hold NUL. */
export function sizedText(value: unknown, slot: number, position: number): unknown {
  if (typeof value !== 'string') return memory(value, slot, position);
  return isWellFormed(value) ? value : refuseString(value, slot, position);
}

/** Text that CPython keeps. A buffer is refused, since the collector would free it. */
export const kept: Check = (value, slot, position) =>
  typeof wideText(value, slot, position) === 'string' ? keptText(value as string) : value;

export const wideKept: Check = (value, slot, position) =>
  typeof wideText(value, slot, position) === 'string'
    ? keptText(value as string, 'wchar_t')
    : value;

/** `Py_complex`. The copy is for koffi, which aborts the process on some badly typed members. */
export const complex: Check = (value, slot, position) => {
  const { real, imag } = Object(value) as Record<string, unknown>;
  if (typeof real === 'number' && typeof imag === 'number') return { real, imag };
  return refuseType(value, slot, position, '{ real: number, imag: number }');
};

/** `PyStatus`. */
export const status: Check = (value, slot, position) => {
  const { _type, func, err_msg, exitcode } = Object(value) as Record<string, unknown>;
  if (_type === undefined) refuseType(value, slot, position, 'a PyStatus');
  return {
    _type: int32(_type, slot, position),
    func: wideText(func, slot, position),
    err_msg: wideText(err_msg, slot, position),
    exitcode: int32(exitcode, slot, position),
  };
};

/** What may stand in for an array: C memory, or a buffer. */
function storage(value: unknown, slot: number, position: number): unknown {
  if (typeof value === 'bigint' || value === null) return value;
  return buffer(value, slot, position, 'an array, a typed array, a pointer or null');
}

/** The same for an output, which must have room for its one value. */
function room(value: unknown, slot: number, position: number): unknown {
  const checked = storage(value, slot, position);
  if (typeof value === 'bigint' || value === null) return checked;
  const { byteLength } = value as ArrayBuffer;
  if (byteLength >= POINTER_SIZE) return checked;
  const needed = koffi().sizeof(koffiType(passingOf('', parameterAt(slot, position)).type));
  if (byteLength >= needed) return checked;
  refuseValue(slot, position, `needs ${needed} bytes, but the buffer has ${byteLength}.`);
}

/** An output. A string left in the array is dropped, as koffi would take it for a buffer. */
export function out(value: unknown, slot: number, position: number): unknown {
  if (!Array.isArray(value)) return room(value, slot, position);
  if (value.length === 0 || typeof value[0] === 'string') value[0] = null;
  return value;
}

/** An array that C reads and may write, such as a vector of arguments. */
export function elements(value: unknown, slot: number, position: number, check: Check): unknown {
  if (!Array.isArray(value)) return storage(value, slot, position);
  for (let index = 0; index < value.length; index++) check(value[index], slot, position);
  return value;
}

/** A value that C reads and replaces. */
export function inout(value: unknown, slot: number, position: number, check: Check): unknown {
  if (!Array.isArray(value)) return room(value, slot, position);
  if (value.length > 0) return elements(value, slot, position, check);
  refuseValue(slot, position, 'is read as well as written, so the array needs an element.');
}

/** These free the strings that they are given, so they cannot be given a call's temporary copies. */
const FREES_STRINGS = /^(PyInitConfig_FreeStrList|PyConfig_Set(Bytes)?String)$/;

/** An array of strings, which gets the NULL that ends `argv` and keyword lists. */
export function strings(value: unknown, slot: number, position: number, check: Check): unknown {
  if (!Array.isArray(value)) return storage(value, slot, position);
  if (FREES_STRINGS.test(functionAt(slot).name)) refuseType(value, slot, position, 'a pointer');
  return [...Array.from(value, (each) => check(each, slot, position)), null];
}
