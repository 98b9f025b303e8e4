/**
 * Cached views over the process's address space. A read through one costs a few nanoseconds, where
 * a call into koffi costs twenty. Making a view touches no memory, so it may span unmapped pages.
 */
import { koffi } from './koffi.ts';

/** The part of `DataView` that reading and writing C memory needs. */
export type Window = Pick<
  DataView,
  `${'get' | 'set'}${'Uint8' | 'Uint16' | 'Int32' | 'Float64' | 'BigUint64'}`
>;

export const WINDOW_SIZE = 2 ** 24;
export const WINDOW_MASK = WINDOW_SIZE - 1;

/** A window reaches this far into the next one, so a field offset below it needs no carry. */
export const WINDOW_OVERLAP = 2 ** 16;

const CACHE_MASK = 1023;
const cachedKeys = new Int32Array(CACHE_MASK + 1).fill(-1);
const cachedWindows = new Array<Window | null>(CACHE_MASK + 1).fill(null);
const windows = new Map<number, Window>();
let viewsAllowed: boolean | undefined;

/** False in hosts that forbid external buffers (Electron), and with `CPYTHON_FFI_NO_VIEWS` set. */
export function externalBuffersAllowed(): boolean {
  if (viewsAllowed === undefined) {
    try {
      viewsAllowed = !process.env.CPYTHON_FFI_NO_VIEWS && koffi().view(8n, 8).byteLength === 8;
    } catch {
      viewsAllowed = false;
    }
  }
  return viewsAllowed;
}

/**
 * Node aborts on a buffer that starts at address 0, so that one starts a little before it. Every
 * window must be a true `DataView`: a single stand-in makes V8 stop inlining the reads of all.
 */
function viewingWindow(base: bigint): Window {
  const before = base === 0n ? 4096 : 0;
  const start = BigInt.asUintN(64, base - BigInt(before));
  return new DataView(koffi().view(start, before + WINDOW_SIZE + WINDOW_OVERLAP), before);
}

/** The same interface with one call into koffi per access. */
function callingWindow(base: bigint): Window {
  const { decode, encode } = koffi();
  const at = (offset: number): bigint => base + BigInt(offset);
  return {
    getUint8: (offset) => decode.uint8(at(offset)),
    getUint16: (offset) => decode.uint16(at(offset)),
    getInt32: (offset) => decode.int32(at(offset)),
    getFloat64: (offset) => decode.double(at(offset)),
    getBigUint64: (offset) => BigInt(decode.uint64(at(offset))),
    setUint8: (offset, value) => encode(at(offset), 'uint8', value),
    setUint16: (offset, value) => encode(at(offset), 'uint16', value),
    setInt32: (offset, value) => encode(at(offset), 'int32', value),
    setFloat64: (offset, value) => encode(at(offset), 'double', value),
    setBigUint64: (offset, value) => encode(at(offset), 'uint64', value),
  };
}

function openWindow(key: number): Window {
  let window = windows.get(key);
  if (window === undefined) {
    const base = BigInt(key >>> 0) * BigInt(WINDOW_SIZE);
    // Bun's executable lies in the first window, and Bun cannot view one that starts before 0.
    const viewable = externalBuffersAllowed() && (key !== 0 || !process.versions.bun);
    window = viewable ? viewingWindow(base) : callingWindow(base);
    windows.set(key, window);
  }
  cachedKeys[key & CACHE_MASK] = key;
  return (cachedWindows[key & CACHE_MASK] = window);
}

/** The window over the addresses whose bits above the lowest 24 are `key`. */
export function windowAt(key: number): Window {
  return cachedKeys[key & CACHE_MASK] === key ? cachedWindows[key & CACHE_MASK]! : openWindow(key);
}

/** Node's own methods under `toString` and `write`, which skip the checks of arguments. */
export interface Bytes extends Buffer {
  latin1Slice(start: number, end: number): string;
  ucs2Slice(start: number, end: number): string;
  latin1Write(text: string, offset: number, length: number): number;
  ucs2Write(text: string, offset: number, length: number): number;
  utf8Write(text: string, offset: number, length: number): number;
}

const byteWindows = new Map<number, Bytes>();
let lastBytesKey = -1;
let lastBytes: Bytes;

/** The same window as a `Buffer`. Only where external buffers are allowed, and `key` is not 0. */
export function bytesAt(key: number): Bytes {
  if (key === lastBytesKey) return lastBytes;
  let bytes = byteWindows.get(key);
  if (bytes === undefined) {
    byteWindows.set(key, (bytes = Buffer.from((windowAt(key) as DataView).buffer) as Bytes));
  }
  lastBytesKey = key;
  return (lastBytes = bytes);
}

// V8 compiles a store to a BigUint64Array inline, and calls its runtime for Number(bigint).
const whole = new BigUint64Array(1);
const halves = new Int32Array(whole.buffer);

/** The key of a pointer's window. With `offsetIn`, it names an address in two small integers. */
export function keyOf(pointer: bigint): number {
  whole[0] = pointer;
  return (halves[1] << 8) | (halves[0] >>> 24);
}

/** Where a pointer lies in its window. */
export function offsetIn(pointer: bigint): number {
  whole[0] = pointer;
  return halves[0] & WINDOW_MASK;
}

/** The key of the pointer stored at an offset of a window. */
export function keyAt(window: Window, offset: number): number {
  return (window.getInt32(offset + 4, true) << 8) | (window.getInt32(offset, true) >>> 24);
}

/** The `offsetIn` of the pointer stored at an offset of a window. */
export function offsetAt(window: Window, offset: number): number {
  return window.getInt32(offset, true) & WINDOW_MASK;
}

/** A 32-bit integer that is used on every call, so that its address is taken apart only once. */
export class Int32Field {
  readonly #window: Window;
  readonly #offset: number;

  constructor(pointer: bigint, offset = 0) {
    this.#window = windowAt(keyOf(pointer));
    this.#offset = offsetIn(pointer) + offset;
  }

  get(): number {
    return this.#window.getInt32(this.#offset, true);
  }

  set(value: number): void {
    this.#window.setInt32(this.#offset, value, true);
  }
}
