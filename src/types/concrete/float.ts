/** The wrapper for `float`. */
import * as C from '../../capi/index.ts';
import { checkString, wrongType } from '../calls/operations.ts';
import { own, throwIfError } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { withValue } from '../values/values.ts';

/**
 * A `float`.
 *
 * @example
 * ```ts
 * import { PyFloat } from 'cpython-ffi';
 *
 * using two = PyFloat.from(2);
 * two.repr(); // '2.0'
 * two.toNumber(); // 2
 * ```
 */
export class PyFloat extends PyObject {
  /** A `float`, even for a whole number, which as a plain argument would become an `int`. */
  static from(value: number): PyFloat {
    if (typeof value !== 'number') throw wrongType("A float's value", 'a number', value);
    safePoint();
    return own(C.PyFloat_FromDouble(value));
  }

  /** `float(text)`. */
  static parse(text: string): PyFloat {
    checkString(text, 'The text to parse');
    safePoint();
    return withValue(text, (digits) => own(C.PyFloat_FromString(digits)));
  }

  /** The value. */
  toNumber(): number {
    const value = C.PyFloat_AsDouble(this.pointer);
    if (value === -1) throwIfError();
    return value;
  }

  /** The value. */
  override valueOf(): number {
    return this.toNumber();
  }
}
