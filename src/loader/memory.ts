/**
 * Reading and writing C memory, for 64-bit little-endian hosts. Nothing here checks an address.
 * An offset is any safe integer, negative ones included.
 */
import { koffi } from './koffi.ts';
import {
  externalBuffersAllowed,
  keyOf,
  offsetIn,
  type Window,
  WINDOW_OVERLAP,
  windowAt,
} from './memory-views.ts';

export { externalBuffersAllowed };

export const POINTER_SIZE = 8;

/** The host's limit on one buffer. Node 20 dies on a longer view, where later versions throw. */
export const LONGEST_BUFFER =
  parseInt(process.versions.node) < 22 ? 2 ** 32 : Number.MAX_SAFE_INTEGER;

// V8 compiles a store to a BigUint64Array inline, and calls its runtime for Number(bigint).
const whole = new BigUint64Array(1);
const halves = new Int32Array(whole.buffer);

/** Where the last `locate` landed inside its window. */
const position = new Int32Array(1);

/** Apart from `locate`, to keep that small enough for V8 to inline everywhere. */
function locateFar(address: bigint, offset: number): Window {
  return locate(address + BigInt(offset), 0);
}

function locate(address: bigint, offset: number): Window {
  if (offset < 0 || offset > WINDOW_OVERLAP - 8) return locateFar(address, offset);
  position[0] = offsetIn(address) + offset;
  return windowAt(keyOf(address));
}

/**
 * Adds to the 32-bit integer at an address if it is from `least` up to but not including the largest,
 * and returns what it was. One lookup serves the read and the write.
 */
export function addInt32(address: bigint, offset: number, change: number, least: number): number {
  const window = locate(address, offset);
  const at = position[0];
  const before = window.getInt32(at, true);
  if (before >= least && before < 0x7fffffff) window.setInt32(at, before + change, true);
  return before;
}

/** An address as a number, which is exact: user-space addresses have at most 53 bits. */
export function toAddress(pointer: bigint): number {
  whole[0] = pointer;
  return halves[1] * 2 ** 32 + (halves[0] >>> 0);
}

/** The inverse of `toAddress`. */
export function fromAddress(address: number): bigint {
  halves[0] = address;
  halves[1] = address / 2 ** 32;
  return whole[0];
}

export function readUint8(address: bigint, offset = 0): number {
  return locate(address, offset).getUint8(position[0]);
}

export function readUint16(address: bigint, offset = 0): number {
  return locate(address, offset).getUint16(position[0], true);
}

export function readInt32(address: bigint, offset = 0): number {
  return locate(address, offset).getInt32(position[0], true);
}

export function readUint32(address: bigint, offset = 0): number {
  return readInt32(address, offset) >>> 0;
}

export function readDouble(address: bigint, offset = 0): number {
  return locate(address, offset).getFloat64(position[0], true);
}

/** A `Py_ssize_t`, or a pointer as a number, without allocating. Exact in the safe range. */
export function readSize(address: bigint, offset = 0): number {
  const window = locate(address, offset);
  const at = position[0];
  return window.getInt32(at + 4, true) * 2 ** 32 + (window.getInt32(at, true) >>> 0);
}

export function readUint64(address: bigint, offset = 0): bigint {
  return locate(address, offset).getBigUint64(position[0], true);
}

/** The pointer stored at an address, or `null` for NULL. */
export function readPointer<Result extends bigint = bigint>(
  address: bigint,
  offset = 0,
): Result | null {
  const window = locate(address, offset);
  const at = position[0];
  halves[0] = window.getInt32(at, true);
  halves[1] = window.getInt32(at + 4, true);
  return (halves[0] | halves[1]) === 0 ? null : (whole[0] as Result);
}

export function writeUint8(address: bigint, offset: number, value: number): void {
  locate(address, offset).setUint8(position[0], value);
}

export function writeUint16(address: bigint, offset: number, value: number): void {
  locate(address, offset).setUint16(position[0], value, true);
}

/** Writes a signed or an unsigned 32-bit integer. */
export function writeInt32(address: bigint, offset: number, value: number): void {
  locate(address, offset).setInt32(position[0], value | 0, true);
}

export function writeDouble(address: bigint, offset: number, value: number): void {
  locate(address, offset).setFloat64(position[0], value, true);
}

/** Writes a safe integer as a `Py_ssize_t`. */
export function writeSize(address: bigint, offset: number, value: number): void {
  const window = locate(address, offset);
  const at = position[0];
  window.setInt32(at, value | 0, true);
  window.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
}

/** Writes a pointer, or the low 64 bits of any integer. */
export function writePointer(address: bigint, offset: number, value: bigint | null): void {
  const window = locate(address, offset);
  const at = position[0];
  whole[0] = value ?? 0n;
  const high = halves[1];
  window.setInt32(at, halves[0], true);
  window.setInt32(at + 4, high, true);
}

type Copy = (to: bigint | Uint8Array, from: bigint | Uint8Array, length: number) => unknown;
let memmove: Copy | undefined;

function copy(to: bigint | Uint8Array, from: bigint | Uint8Array, length: number): void {
  memmove ??= koffi()
    .load(process.platform === 'win32' ? 'ucrtbase.dll' : null)
    .func('memmove', 'void', ['void *', 'void *', 'size_t']);
  if (length > 0) memmove(to, from, length);
}

/** A copy of C memory, in a `Buffer` that shares its `ArrayBuffer` with nothing. */
export function readBytes(address: bigint, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  copy(bytes, address, length);
  return bytes;
}

export function writeBytes(address: bigint, bytes: Uint8Array): void {
  copy(address, bytes, bytes.length);
}

/**
 * C memory itself, with no copy. The caller keeps it alive for as long as the view can be reached.
 * Throws where external buffers are forbidden, and past the host's limit on a buffer's size.
 */
export function viewOf(address: bigint, length: number): ArrayBuffer {
  if (!externalBuffersAllowed()) {
    throw new Error('This JavaScript host forbids views of outside memory. Ask for a copy.');
  }
  if (length > LONGEST_BUFFER) {
    throw new RangeError(`Cannot view ${length} bytes: this Node's limit is ${LONGEST_BUFFER}.`);
  }
  return length === 0 ? new ArrayBuffer(0) : koffi().view(address, length);
}
