/** The wrapper for `memoryview`. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { readPointer, writeBytes } from '../../loader/memory.ts';
import {
  checkInteger,
  checkString,
  callAttribute,
  lend,
  Lent,
  wrongType,
} from '../calls/operations.ts';
import { own, required } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { knownOptions } from '../values/options.ts';
import { copyBytes, newBytes } from '../values/text.ts';
import { withNew } from '../values/values.ts';
import { bytesOf, intrinsic, STRUCT_FORMATS, TYPED_ARRAY } from './binary-data.ts';
import { type BufferLayout, layoutOf, refuseObjects } from './buffer-layout.ts';
import { newSliceOf, withTuple } from './elements.ts';
import { newSharedView } from './shared-memory.ts';

/** How `PyMemoryView.from` presents JavaScript's memory. */
export interface MemoryViewOptions {
  /** The length of each axis. The default is one axis. */
  readonly shape?: readonly number[];
  /** Keeps Python from writing. */
  readonly readOnly?: boolean;
  /** Gives Python a copy of its own. */
  readonly copy?: boolean;
}

function newCopiedView(bytes: Uint8Array, readOnly: boolean): PyObjectPointer {
  const copy = readOnly ? newBytes(bytes) : C.PyByteArray_FromStringAndSize(bytes, bytes.length);
  return withNew(copy, (object) => required(C.PyMemoryView_FromObject(object)));
}

/** `view.cast(format, shape)`. The view's pointer is read after the shape's own code has run. */
function recast(view: PyObject, format: string, shape?: readonly number[]): PyMemoryView {
  if (shape === undefined) return own(callAttribute(lend(view), 'cast', format));
  if (!Array.isArray(shape)) throw wrongType('A shape', 'an array of numbers', shape);
  return withTuple(shape, (axes) =>
    own(callAttribute(view.pointer, 'cast', format, new Lent(axes))),
  );
}

/** A `memoryview`. `PyBuffer.view` goes the other way, from Python's memory to a typed array. */
export class PyMemoryView extends PyObject {
  /**
   * `memoryview(object)` for a wrapper. For JavaScript's data it is a view of that very memory, in
   * the typed array's format, and the `ArrayBuffer` can no longer be transferred.
   */
  static from(
    data: ArrayBufferView | ArrayBufferLike | PyObject,
    options: MemoryViewOptions = {},
  ): PyMemoryView {
    const {
      shape,
      readOnly = false,
      copy = false,
    } = knownOptions(options, 'shape', 'readOnly', 'copy');
    if (data instanceof PyObject) {
      if (shape !== undefined || readOnly || copy) {
        throw new TypeError(
          "The options are for JavaScript's data. Use reshape() or toReadOnly().",
        );
      }
      return own(C.PyMemoryView_FromObject(lend(data)));
    }
    safePoint();
    const format = STRUCT_FORMATS[intrinsic<string>(TYPED_ARRAY, Symbol.toStringTag, data)] ?? 'B';
    const flat = own((copy ? newCopiedView : newSharedView)(bytesOf(data), readOnly));
    try {
      return recast(flat, format, shape);
    } finally {
      flat.dispose();
    }
  }

  /** The format, shape and strides, and whether it is read-only. */
  get layout(): BufferLayout {
    return layoutOf(this.pointer);
  }

  /** `len(self)`: the length of the first axis. */
  get length(): number {
    return this.len();
  }

  /** `self[start:end]`, which shares the memory. */
  slice(start?: number, end?: number): PyMemoryView {
    return own(newSliceOf(lend(this), start, end));
  }

  /** The same contiguous memory in another shape, and perhaps another format. */
  reshape(shape: readonly number[], format: string = this.layout.format): PyMemoryView {
    checkString(format, 'A format');
    refuseObjects(this.layout.format);
    // Python casts only to and from bytes.
    const flat = recast(this, 'B');
    try {
      return recast(flat, format, shape);
    } finally {
      flat.dispose();
    }
  }

  /** `self.toreadonly()`. */
  toReadOnly(): PyMemoryView {
    return own(callAttribute(lend(this), 'toreadonly'));
  }

  /** A copy of the items' bytes, with the last axis changing fastest. */
  toBuffer(): Buffer {
    return withNew(callAttribute(this.pointer, 'tobytes'), (bytes) =>
      copyBytes(required(C.PyBytes_AsString(bytes)), C.PyBytes_Size(bytes)),
    );
  }

  /** Copies JavaScript's data into a contiguous, writable view. */
  write(data: ArrayBufferView | ArrayBufferLike, byteOffset = 0): void {
    checkInteger(byteOffset, 'An offset');
    // A view of its own keeps the memory in place, whatever is done to this one meanwhile.
    withNew(C.PyMemoryView_FromObject(this.pointer), (view) => {
      const { format, readOnly, contiguous, byteLength } = layoutOf(view);
      refuseObjects(format);
      if (readOnly) throw new TypeError('This memoryview is read-only.');
      if (!contiguous) throw new TypeError('This memoryview is not contiguous.');
      const bytes = bytesOf(data);
      if (byteOffset < 0 || byteOffset + bytes.length > byteLength) {
        throw new RangeError(`${bytes.length} bytes at ${byteOffset} do not fit in ${byteLength}.`);
      }
      const start = readPointer(C.PyMemoryView_GET_BUFFER(view)!) ?? 0n;
      writeBytes(start + BigInt(byteOffset), bytes);
    });
  }

  /** `self.release()`: lets go of the memory now, even if others hold this `memoryview`. */
  release(): void {
    this.callMethod('release').dispose();
  }
}
