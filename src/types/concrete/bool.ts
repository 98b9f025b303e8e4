/** The wrapper for `bool`. */
import * as C from '../../capi/index.ts';
import type { Integer } from '../../capi/pointers.ts';
import { wrongType } from '../calls/operations.ts';
import { borrow } from '../errors/results.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { PyLong } from './long.ts';

/** `True` or `False`. As in Python, it is also an `int`. `toBoolean()` gives the value. */
export class PyBool extends PyLong {
  // Without a member of its own, TypeScript would take every `PyLong` for one of these.
  declare protected readonly singleton: boolean;

  /** `bool(value)`. */
  static override from(value: boolean | Integer): PyBool {
    if (!['boolean', 'number', 'bigint'].includes(typeof value)) {
      throw wrongType("A bool's value", 'a boolean, a number or a bigint', value);
    }
    safePoint();
    return borrow(Number(value) === 0 ? C.Py_False : C.Py_True);
  }
}
