/** The wrapper for `bytes`. */
import * as C from '../../capi/index.ts';
import { checkedSize } from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { copyBytes } from '../values/text.ts';
import { PyAnyBytes } from './any-bytes.ts';
import { type BytesSource, withBytesLike } from './binary-data.ts';

/**
 * A `bytes`. For text, use `PyUnicode.from(text).encode()`.
 *
 * @example
 * ```ts
 * import { PyBytes } from 'cpython-ffi';
 *
 * using bytes = PyBytes.from(Uint8Array.of(104, 105));
 * bytes.repr(); // "b'hi'"
 * bytes.toBuffer().toString('hex'); // '6869'
 * ```
 */
export class PyBytes extends PyAnyBytes<PyBytes> {
  // Without a member of its own, TypeScript would take a `PyByteArray` for one of these.
  declare protected readonly frozen: true;

  /** A copy of JavaScript's data, or `bytes(object)` for a wrapper other than an `int`. */
  static from(data: BytesSource): PyBytes {
    safePoint();
    return withBytesLike([data], (object) => own(C.PyObject_Bytes(object)));
  }

  /** `len(self)`. */
  get length(): number {
    return checkedSize(C.PyBytes_Size(this.pointer));
  }

  /** A copy of the bytes. */
  toBuffer(): Buffer {
    const { length } = this;
    return copyBytes(C.PyBytes_AS_STRING(this.pointer)!, length);
  }
}
