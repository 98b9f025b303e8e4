/** The wrapper for `int`. */
import * as C from '../../capi/index.ts';
import type { Integer } from '../../capi/pointers.ts';
import { callLent, checkInteger, checkString, wrongType } from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { newInteger, readInteger } from '../values/integer.ts';

/**
 * An `int`, of any size.
 *
 * @example
 * ```ts
 * import { PyLong } from 'cpython-ffi';
 *
 * using large = PyLong.parse('ffffffffffffffff', 16);
 * large.toBigInt(); // 18446744073709551615n
 * ```
 */
export class PyLong extends PyObject {
  /** An `int` of exactly this value. A number with a fraction throws. */
  static from(value: Integer): PyLong {
    if (typeof value !== 'number' && typeof value !== 'bigint') {
      throw wrongType("An int's value", 'a number or a bigint', value);
    }
    if (typeof value === 'number' && !Number.isInteger(value)) {
      throw new RangeError(`An int's value must be a whole number, but got ${value}.`);
    }
    safePoint();
    return own(newInteger(Number.isSafeInteger(value) ? value : BigInt(value)));
  }

  /** `int(text, base)`. Base 0 goes by the prefix, as in source code. */
  static parse(text: string, base = 10): PyLong {
    checkString(text, 'The text to parse');
    checkInteger(base, 'The base');
    safePoint();
    return own(callLent(C.PyLong_Type, text, base));
  }

  /** The value. Throws a `RangeError` outside the safe range, where a number would round it. */
  toNumber(): number {
    const value = readInteger(this.pointer);
    if (typeof value === 'number') return value;
    throw new RangeError('This int is outside the safe range of a number. Use toBigInt().');
  }

  /** The value, of any size. */
  toBigInt(): bigint {
    return BigInt(readInteger(this.pointer));
  }

  /** The value: a number if safe, else a bigint. */
  override valueOf(): Integer {
    return readInteger(this.pointer);
  }
}
