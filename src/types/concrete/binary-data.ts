/** JavaScript's binary data as Python's. */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { builtin } from '../../loader/host.ts';
import { wrongType } from '../calls/operations.ts';
import { required } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { Reference } from '../ownership/reference.ts';
import { newBytes } from '../values/text.ts';
import { newReference, withEachNew } from '../values/values.ts';

/** Binary data: a `Buffer`, typed array, `DataView` or `ArrayBuffer`, or a bytes-like object. */
export type BytesSource = ArrayBufferView | ArrayBufferLike | PyObject;

/** Reads a built-in accessor. An own property or a subclass could lie about the memory's extent. */
export function intrinsic<Value>(prototype: object, name: PropertyKey, object: unknown): Value {
  return Reflect.get(prototype, name, object) as Value;
}

export const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype) as object;

/** The `struct` format of each typed array's items. */
export const STRUCT_FORMATS: Readonly<Record<string, string>> = {
  Int8Array: 'b',
  Uint8ClampedArray: 'B',
  Int16Array: 'h',
  Uint16Array: 'H',
  Int32Array: 'i',
  Uint32Array: 'I',
  BigInt64Array: 'q',
  BigUint64Array: 'Q',
  Float16Array: 'e',
  Float32Array: 'f',
  Float64Array: 'd',
};

/** The same memory as plain bytes, found without running the value's own code. */
export function bytesOf(data: unknown): Uint8Array {
  const { types } = builtin('node:util');
  if (!ArrayBuffer.isView(data) && !types.isAnyArrayBuffer(data)) {
    throw wrongType('Binary data', 'a Buffer, typed array, DataView or ArrayBuffer', data);
  }
  try {
    if (!ArrayBuffer.isView(data)) return new Uint8Array(data);
    const prototype = types.isDataView(data) ? DataView.prototype : TYPED_ARRAY;
    return new Uint8Array(
      intrinsic<ArrayBuffer>(prototype, 'buffer', data),
      intrinsic<number>(prototype, 'byteOffset', data),
      intrinsic<number>(prototype, 'byteLength', data),
    );
  } catch (cause) {
    throw new TypeError("This data's ArrayBuffer has been detached or has shrunk.", { cause });
  }
}

/** A new reference to a wrapper's object, or to a `bytes` copy of JavaScript's data. */
export function newBytesLike(data: BytesSource): PyObjectPointer {
  return data instanceof Reference ? newReference(data) : required(newBytes(bytesOf(data)));
}

/** Runs `use` with a Python object for each piece of data. */
export function withBytesLike<Result>(
  data: readonly BytesSource[],
  use: (...pointers: PyObjectPointer[]) => Result,
): Result {
  return withEachNew(data, newBytesLike, use);
}
