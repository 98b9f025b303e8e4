/** The wrapper for `complex`. */
import * as C from '../../capi/index.ts';
import { wrongType } from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';

/** A `complex`. */
export class PyComplex extends PyObject {
  /** `complex(real, imag)`. */
  static from(real: number, imag = 0): PyComplex {
    for (const part of [real, imag]) {
      if (typeof part !== 'number') throw wrongType('A part of a complex', 'a number', part);
    }
    safePoint();
    return own(C.PyComplex_FromDoubles(real, imag));
  }

  /** The real part. */
  get real(): number {
    return C.PyComplex_RealAsDouble(this.pointer);
  }

  /** The imaginary part. */
  get imag(): number {
    return C.PyComplex_ImagAsDouble(this.pointer);
  }
}
