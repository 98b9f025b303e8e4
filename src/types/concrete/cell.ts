/** The wrapper for the cells of closures. */
import * as C from '../../capi/index.ts';
import { lend } from '../calls/operations.ts';
import { check, own, ownOptional } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { type PyValue, withValue } from '../values/values.ts';

/** The box in which a closure keeps a variable. */
export class PyCell extends PyObject {
  /** A cell that holds `value`, or without one, an empty cell. */
  static create(value?: PyValue): PyCell {
    safePoint();
    if (value === undefined) return own(C.PyCell_New(null));
    return withValue(value, (contents) => own(C.PyCell_New(contents)));
  }

  /** The contents, or `null` if the cell is empty. */
  get(): PyObject | null {
    return ownOptional(C.PyCell_Get(lend(this)));
  }

  /** `self.cell_contents = value`. */
  set(value: PyValue): void {
    const { pointer } = this;
    withValue(value, (contents) => check(C.PyCell_Set(pointer, contents)));
  }

  /** `del self.cell_contents`. */
  clear(): void {
    check(C.PyCell_Set(this.pointer, null));
  }
}
