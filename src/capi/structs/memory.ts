/** C memory and C strings that JavaScript allocates. */
import { koffi } from '../../loader/koffi.ts';
import { readBytes as copyOut, writeBytes as copyIn } from '../../loader/memory.ts';
import { isBytes } from '../../loader/realms.ts';
import type { Integer, Pointer } from '../pointers.ts';
import { cLibrary } from './c-library.ts';
import { sizeOf } from './layout.ts';
import { checkedAddress, checkedInteger, mismatch, type Place } from './scalars.ts';

const LENGTHS = { min: 0, limit: 2 ** 53 };
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The size of each block that the user has yet to free. */
const allocated = new Map<bigint, number>();

export function allocatedSize(memory: bigint): number | undefined {
  return allocated.get(memory);
}

/** Zeroed memory that the caller gives to the C library's `free`. */
export function zeroed(size: number): bigint {
  const memory: bigint | null = cLibrary().calloc(1, Math.max(size, 1));
  if (memory === null) throw new RangeError(`Cannot allocate ${size} bytes.`);
  return memory;
}

/** Zeroed memory for the user, who may pass it to `freeMemory`. `fill` may throw. */
export function allocate(size: number, fill: (memory: bigint) => void): bigint {
  const memory = zeroed(size);
  try {
    fill(memory);
  } catch (error) {
    cLibrary().free(memory);
    throw error;
  }
  allocated.set(memory, size);
  return memory;
}

/** Refuses text that UTF-8 cannot hold and, unless its length goes with it, text that C would cut. */
export function checkedText(text: string, place: Place, hasLength = false): string {
  if (!hasLength && text.includes('\0')) {
    throw new TypeError(`${place} has a NUL character, where C would end the string.`);
  }
  if (LONE_SURROGATE.test(text)) {
    throw new TypeError(`${place} has a lone surrogate, which UTF-8 cannot encode.`);
  }
  return text;
}

/** The text as `wchar_t` items, with a NUL after them. */
export function wideUnits(text: string): Uint16Array | Uint32Array {
  const ended = `${text}\0`;
  return sizeOf('wchar_t') === 2
    ? Uint16Array.from(ended.split(''), (unit) => unit.charCodeAt(0))
    : Uint32Array.from(ended, (character) => character.codePointAt(0)!);
}

/**
 * Copies text, as UTF-8, or bytes into new C memory, with a NUL at the end. Use it for a `char *`
 * that CPython keeps. The memory lasts until {@link freeMemory}.
 */
export function allocString(text: string | Uint8Array): Pointer<'char'> {
  const place = 'The argument of allocString';
  const bytes = typeof text === 'string' ? Buffer.from(checkedText(text, place)) : text;
  if (!isBytes(bytes)) throw mismatch(place, 'a string or a Uint8Array', text);
  return allocate(bytes.length + 1, (memory) => copyIn(memory, bytes)) as Pointer<'char'>;
}

/** Like {@link allocString}, for a `wchar_t *`. */
export function allocWideString(text: string): Pointer<'wchar_t'> {
  const place = 'The argument of allocWideString';
  if (typeof text !== 'string' || text.includes('\0'))
    throw mismatch(place, 'a string without NUL', text);
  const bytes = new Uint8Array(wideUnits(text).buffer);
  return allocate(bytes.length, (memory) => copyIn(memory, bytes)) as Pointer<'wchar_t'>;
}

/**
 * Frees what `allocStruct`, `allocArray`, `allocString` or `allocWideString` gave. Null is ignored.
 * @throws TypeError for any other pointer, and for one that was freed already.
 */
export function freeMemory(memory: Pointer | null): void {
  if (memory === null) return;
  if (!allocated.delete(memory)) {
    throw new TypeError('freeMemory: this memory is freed already, or no alloc function gave it.');
  }
  cLibrary().free(memory);
}

/** A copy of `length` bytes of C memory, or without a length, of those before the first NUL. */
export function readBytes(memory: Pointer, length?: Integer): Buffer {
  checkedAddress(memory, 'The memory to read');
  length ??= cLibrary().strlen(memory) as number;
  return copyOut(memory, Number(checkedInteger(length, LENGTHS, 'The length to read')));
}

/** Copies bytes into C memory, which must have room for them. */
export function writeBytes(memory: Pointer, bytes: Uint8Array): void {
  if (!isBytes(bytes)) throw mismatch('The bytes to write', 'a Uint8Array', bytes);
  copyIn(checkedAddress(memory, 'The memory to write'), bytes);
}

/**
 * Decodes `length` bytes of UTF-8, or without a length, those before the first NUL.
 * @throws TypeError if they are not UTF-8. {@link readBytes} takes anything.
 */
export function readString(memory: Pointer, length?: Integer): string {
  return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(
    readBytes(memory, length),
  );
}

/** Decodes `length` items of `wchar_t`, or without a length, those before the first NUL. */
export function readWideString(memory: Pointer, length?: Integer): string {
  checkedAddress(memory, 'The memory to read');
  const size = sizeOf('wchar_t');
  const read = size === 2 ? koffi().decode.uint16 : koffi().decode.uint32;
  const count =
    length === undefined ? Infinity : checkedInteger(length, LENGTHS, 'The length to read');
  let text = '';
  // One by one, since the lone surrogates that stand for undecodable bytes must survive.
  for (let index = 0; index < count; index++) {
    const unit = read(memory + BigInt(index * size));
    if (unit === 0 && length === undefined) break;
    text += String.fromCodePoint(unit);
  }
  return text;
}
