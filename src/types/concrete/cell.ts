import * as C from '../../capi/index.ts';
import { PyObject } from '../object.ts';
import { lend } from '../operations.ts';
import { check, own, ownOptional } from '../results.ts';
import { safePoint } from '../safe-point.ts';
import { defineClass } from '../type-objects.ts';
import { type PyValue, withValue } from '../values.ts';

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

defineClass(PyCell, () => C.PyCell_Type, 'cell');
