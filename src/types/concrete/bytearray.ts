/** The wrapper for `bytearray`. */
import * as C from '../../capi/index.ts';
import { callLent, checkedSize, checkInteger, callAttribute, Lent } from '../calls/operations.ts';
import { check, own } from '../errors/results.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { copyBytes } from '../values/text.ts';
import { withNew } from '../values/values.ts';
import { PyAnyBytes } from './any-bytes.ts';
import { type BytesSource, withBytesLike } from './binary-data.ts';

function checkLength(length: number): number {
  if (checkInteger(length, 'A length') >= 0) return length;
  throw new RangeError(`A length cannot be negative, but got ${length}.`);
}

/** A `bytearray`. While a view of it exists, changing its length throws `BufferError`. */
export class PyByteArray extends PyAnyBytes<PyByteArray> {
  /** A copy of JavaScript's data, or `bytearray(object)` for a wrapper. */
  static from(data: BytesSource): PyByteArray {
    safePoint();
    return withBytesLike([data], (object) => own(C.PyByteArray_FromObject(object)));
  }

  /** `bytearray(length)`: that many zeros. */
  static allocate(length: number): PyByteArray {
    checkLength(length);
    safePoint();
    return own(callLent(C.PyByteArray_Type, length));
  }

  /** `len(self)`. */
  get length(): number {
    if (!C.PyByteArray_Check(this.pointer)) throw new TypeError('This is not a bytearray.');
    return checkedSize(C.PyByteArray_Size(this.pointer));
  }

  /** A copy of the bytes. */
  toBuffer(): Buffer {
    const { length } = this;
    return copyBytes(C.PyByteArray_AS_STRING(this.pointer)!, length);
  }

  /** `self[index] = byte`. */
  set(index: number, byte: number): void {
    this.setItem(checkInteger(index, 'An index'), checkInteger(byte, 'A byte'));
  }

  /** `self.extend(data)`. */
  extend(data: BytesSource): void {
    const { pointer } = this;
    withBytesLike([data], (tail) => C.Py_DECREF(callAttribute(pointer, 'extend', new Lent(tail))));
  }

  /** Cuts the array to this length, or fills it up with zeros. */
  resize(length: number): void {
    const missing = checkLength(length) - this.length;
    const { pointer } = this;
    if (missing <= 0) return void check(C.PyByteArray_Resize(pointer, length));
    // `PyByteArray_Resize` would leave the new bytes as it found them in the heap.
    withNew(callLent(C.PyBytes_Type, missing), (zeros) =>
      C.Py_DECREF(callAttribute(C.PyByteArray_Type, 'extend', new Lent(pointer), new Lent(zeros))),
    );
  }
}
