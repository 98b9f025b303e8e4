/** The iterator protocol, one step at a time. For a whole loop, use `for...of` on the wrapper. */
import * as C from '../capi/index.ts';
import { operation } from '../runtime/operation.ts';
import { nextItem } from '../types/concrete/iterator.ts';
import type { PyObject } from '../types/object.ts';
import type { PyValue } from '../types/values/values.ts';
import { operate } from './operands.ts';

/** Whether the object has `__next__`. */
export function check(object: PyValue): boolean {
  return operate([object], (pointer) => C.PyIter_Check(pointer) !== 0);
}

/** `next(iterator)`, or `null` at the end. */
export function next(iterator: PyObject): PyObject | null {
  return operation(() => nextItem(iterator));
}
