/** Strings in both directions, exactly: NUL, astral characters and lone surrogates included. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { LONGEST_BUFFER, readBytes, writeBytes } from '../../loader/memory.ts';
import { keyOf, offsetIn } from '../../loader/memory-views.ts';
import { heapLayout } from '../heap/layout.ts';
import { textAt, writeText } from '../heap/text.ts';
import { checkFits, LONGEST_STRING } from './too-large.ts';

const LITTLE_ENDIAN = -1;

/** A new `str`, or NULL with the error set. */
export function newText(text: string): PyObjectPointer | null {
  const layout = heapLayout();
  const direct = layout === null ? undefined : writeText(layout, text);
  if (direct !== undefined) return direct;
  const units = Buffer.from(text, 'utf16le');
  return C.PyUnicode_DecodeUTF16(units, units.length, 'surrogatepass', [LITTLE_ENDIAN]);
}

/** The value of a `str` or of a subclass. It runs no Python code. */
export function readText(object: PyObjectPointer): string {
  const layout = heapLayout();
  const direct = layout === null ? undefined : textAt(layout, keyOf(object), offsetIn(object));
  if (direct !== undefined) return direct;
  const length = Number(C.PyUnicode_GetLength(object));
  checkFits('a string', length, 'characters', LONGEST_STRING);
  const kind = C.PyUnicode_KIND(object);
  const bytes = readBytes(C.PyUnicode_DATA(object)!, length * kind);
  if (kind !== 4) return bytes.toString(kind === 1 ? 'latin1' : 'utf16le');
  return fromCodePoints(new Uint32Array(bytes.buffer, bytes.byteOffset, length));
}

function fromCodePoints(points: Uint32Array): string {
  const units = new Uint16Array(2 * points.length);
  let count = 0;
  for (const point of points) {
    if (point > 0xffff) {
      units[count++] = 0xd7c0 + (point >> 10);
      units[count++] = 0xdc00 + (point & 0x3ff);
    } else units[count++] = point;
  }
  checkFits('a string', count, 'characters', LONGEST_STRING);
  return Buffer.from(units.buffer, 0, 2 * count).toString('utf16le');
}

/** A new `bytes` with a copy of `data`, or NULL with the error set. */
export function newBytes(data: Uint8Array): PyObjectPointer | null {
  const bytes = C.PyBytes_FromStringAndSize(null, data.length);
  if (bytes !== null) writeBytes(C.PyBytes_AS_STRING(bytes)!, data);
  return bytes;
}

/** A copy of an object's bytes. */
export function copyBytes(address: bigint, length: number): Buffer {
  checkFits('a buffer', length, 'bytes', LONGEST_BUFFER);
  return readBytes(address, length);
}
