/** Unchecked access to the storage of strings. */
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import {
  readUint16,
  readUint32,
  readUint8,
  writeInt32,
  writeUint16,
  writeUint8,
} from '../../loader/memory.ts';
import type { Integer } from '../pointers.ts';
import { offsetOf, sizeOf } from '../structs/layout.ts';
import { lazyOffset, pointerField, sizeField } from './fields.ts';
import { lazyNative } from './symbols.ts';

// The bit fields of PyASCIIObject.state. Only before 3.12 is the last one `ready`.
const INTERNED = 0b11;
const COMPACT = 1 << 5;
const ASCII = 1 << 6;
const READY = 1 << 7;

const stateOffset = lazyOffset('PyASCIIObject', 'state');
const separateData = pointerField('PyUnicodeObject', 'data');
const makeReady = lazyNative('_PyUnicode_Ready');
const wideText = lazyNative('PyUnicode_AsUnicode');
const wideLength = lazyNative('PyUnicode_GetSize');
let asciiHead = 0n;
let compactHead = 0n;

const stateOf = (op: bigint): number => readUint8(op, stateOffset());
const kindOf = (op: bigint): number => (stateOf(op) >> 2) & 0b111;
const hasState = (bits: number) => (op: bigint) => +((stateOf(op) & bits) === bits);
const isReady = (op: bigint): number => +(library().minor >= 12 || (stateOf(op) & READY) !== 0);

function dataOf(op: bigint): bigint {
  const state = stateOf(op);
  if ((state & COMPACT) === 0) return separateData(op)!;
  return state & ASCII
    ? op + (asciiHead ||= BigInt(sizeOf('PyASCIIObject')))
    : op + (compactHead ||= BigInt(sizeOf('PyCompactUnicodeObject')));
}

function badKind(kind: number): never {
  throw new RangeError(`A string's kind is 1, 2 or 4, not ${kind}.`);
}

function read(kind: number, data: bigint, index: Integer): number {
  const offset = Number(index) * kind;
  if (kind === 1) return readUint8(data, offset);
  if (kind === 2) return readUint16(data, offset);
  return kind === 4 ? readUint32(data, offset) : badKind(kind);
}

function largestOf(kind: number): number {
  return kind === 1 ? 0xff : kind === 2 ? 0xffff : kind === 4 ? 0x10ffff : badKind(kind);
}

export const unicodeMacros = {
  PyUnicode_GET_LENGTH: sizeField('PyASCIIObject', 'length'),
  PyUnicode_KIND: kindOf,
  PyUnicode_CHECK_INTERNED: (op: bigint) => stateOf(op) & INTERNED,
  PyUnicode_IS_ASCII: hasState(ASCII),
  PyUnicode_IS_COMPACT: hasState(COMPACT),
  PyUnicode_IS_COMPACT_ASCII: hasState(COMPACT | ASCII),
  PyUnicode_IS_READY: isReady,
  PyUnicode_READY: (op: bigint): unknown => (isReady(op) ? 0 : makeReady(op)),
  PyUnicode_DATA: dataOf,
  PyUnicode_1BYTE_DATA: dataOf,
  PyUnicode_2BYTE_DATA: dataOf,
  PyUnicode_4BYTE_DATA: dataOf,
  PyUnicode_MAX_CHAR_VALUE: (op: bigint) => (stateOf(op) & ASCII ? 0x7f : largestOf(kindOf(op))),
  PyUnicode_READ: read,
  PyUnicode_READ_CHAR: (op: bigint, index: Integer) => read(kindOf(op), dataOf(op), index),
  PyUnicode_WRITE(kind: number, data: bigint, index: number, value: number): void {
    if (value !== value >>> 0 || value > largestOf(kind)) {
      throw new RangeError(`PyUnicode_WRITE: ${value} is not a character of kind ${kind}.`);
    }
    (kind === 1 ? writeUint8 : kind === 2 ? writeUint16 : writeInt32)(data, index * kind, value);
  },
  PyUnstable_Unicode_GET_CACHED_HASH: (op: bigint) =>
    koffi().decode.int64(op + BigInt(offsetOf('PyASCIIObject', 'hash'))),

  PyUnicode_AS_UNICODE: wideText,
  PyUnicode_AS_DATA: wideText,
  PyUnicode_GET_SIZE: wideLength,
  PyUnicode_GET_DATA_SIZE: (op: bigint) => Math.max(-1, wideLength(op) * sizeOf('wchar_t')),
};
