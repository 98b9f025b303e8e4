/** Reading and filling a compact `str` in place. */
import { Py_DECREF, PyUnicode_New } from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { builtin } from '../../loader/host.ts';
import { fromAddress, viewOf } from '../../loader/memory.ts';
import {
  type Bytes,
  bytesAt,
  keyOf,
  offsetIn,
  WINDOW_OVERLAP,
  WINDOW_SIZE,
  windowAt,
} from '../../loader/memory-views.ts';
import { LONGEST_STRING } from '../values/too-large.ts';
import type { HeapLayout } from './layout.ts';

const COMPACT = 0b010_0000;
const ASCII = 0b100_0000;

/** Up to these lengths a loop in JavaScript is quicker than a call into Node. */
const SHORT_TO_READ = 12;
const SHORT_TO_WRITE = 40;
const LONG = 4096;

/** Bytes per character of the `str` at an address. */
export function textWidthAt(layout: HeapLayout, key: number, offset: number): number {
  return (windowAt(key).getUint8(offset + layout.textState) >> 2) & 7;
}

/** A view of its own, for data that reaches past its window. */
function longBytes(key: number, start: number, size: number): Bytes {
  return Buffer.from(viewOf(fromAddress(key * WINDOW_SIZE + start), size)) as Bytes;
}

const fitsWindow = (key: number, end: number): boolean =>
  key !== 0 && end <= WINDOW_SIZE + WINDOW_OVERLAP;

const codesByLength = Array.from({ length: SHORT_TO_READ + 1 }, (_, length) =>
  Array.from({ length }, () => 0),
);

/** The value of the `str` at an address, or `undefined` to leave it to the general path. */
export function textAt(layout: HeapLayout, key: number, offset: number): string | undefined {
  const window = windowAt(key);
  const state = window.getUint8(offset + layout.textState);
  const length = window.getInt32(offset + layout.textLength, true);
  const beyond = window.getInt32(offset + layout.textLength + 4, true);
  if (!(state & COMPACT) || beyond !== 0 || length >>> 0 > LONGEST_STRING) return undefined;
  const width = (state >> 2) & 7;
  const start = offset + (state & ASCII ? layout.asciiData : layout.compactData);
  if (width === 1 && length <= SHORT_TO_READ) {
    const codes = codesByLength[length];
    for (let index = 0; index < length; index++) codes[index] = window.getUint8(start + index);
    return String.fromCharCode.apply(null, codes);
  }
  if (width === 4) {
    if (length > 1024) return undefined;
    const points: number[] = [];
    for (let index = 0; index < length; index++) {
      points.push(window.getInt32(start + 4 * index, true));
    }
    return String.fromCodePoint.apply(null, points);
  }
  const size = length * width;
  const inside = fitsWindow(key, start + size);
  const bytes = inside ? bytesAt(key) : longBytes(key, start, size);
  const from = inside ? start : 0;
  return width === 1 ? bytes.latin1Slice(from, from + size) : bytes.ucs2Slice(from, from + size);
}

/** Whether the `str` at an address is `text`. It says no for any that is long or not ASCII. */
export function isAsciiTextAt(
  layout: HeapLayout,
  key: number,
  offset: number,
  text: string,
): boolean {
  const window = windowAt(key);
  const { length } = text;
  const isPlain =
    (window.getUint8(offset + layout.textState) & (COMPACT | ASCII)) === (COMPACT | ASCII);
  if (!isPlain || length > SHORT_TO_WRITE) return false;
  const field = offset + layout.textLength;
  if (window.getInt32(field, true) !== length || window.getInt32(field + 4, true) !== 0)
    return false;
  const start = offset + layout.asciiData;
  for (let at = 0; at < length; at++) {
    if (window.getUint8(start + at) !== text.charCodeAt(at)) return false;
  }
  return true;
}

/** Bits that the widest character has, or -1 if there is a surrogate. Long Latin-1 passes for ASCII. */
function widestOf(text: string): number {
  if (text.length > SHORT_TO_WRITE) {
    // V8 answers at once for a string that it stores in single bytes.
    if (/[^\0-\xff]/.test(text)) return /[\ud800-\udfff]/.test(text) ? -1 : 0xffff;
    // Checking the copy is several times quicker than scanning a long string beforehand.
    if (text.length > LONG) return 0x7f;
    return Buffer.byteLength(text) === text.length ? 0x7f : 0xff;
  }
  let bits = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if ((code & 0xf800) === 0xd800) return -1;
    bits |= code;
  }
  return bits;
}

/** A new `str`, NULL with the error set, or `undefined` to leave it to the general path. */
export function writeText(layout: HeapLayout, text: string): PyObjectPointer | null | undefined {
  const widest = widestOf(text);
  return widest < 0 ? undefined : fill(layout, text, widest);
}

function fill(layout: HeapLayout, text: string, widest: number): PyObjectPointer | null {
  const { length } = text;
  const object = PyUnicode_New(length, widest);
  if (object === null) return null;
  const key = keyOf(object);
  const start = offsetIn(object) + (widest < 0x80 ? layout.asciiData : layout.compactData);
  if (length <= SHORT_TO_WRITE) {
    const window = windowAt(key);
    if (widest <= 0xff) {
      for (let at = 0; at < length; at++) window.setUint8(start + at, text.charCodeAt(at));
    } else {
      for (let at = 0; at < length; at++)
        window.setUint16(start + 2 * at, text.charCodeAt(at), true);
    }
    return object;
  }
  const size = widest <= 0xff ? length : 2 * length;
  const inside = fitsWindow(key, start + size);
  const bytes = inside ? bytesAt(key) : longBytes(key, start, size);
  const from = inside ? start : 0;
  if (widest <= 0xff) bytes.latin1Write(text, from, size);
  else bytes.ucs2Write(text, from, size);
  if (widest > 0x7f || length <= LONG) return object;
  if (builtin('node:buffer').isAscii(bytes.subarray(from, from + size))) return object;
  Py_DECREF(object);
  return fill(layout, text, 0xff);
}
