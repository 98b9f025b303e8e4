/** The wrapper for `tuple`. */
import * as C from '../../capi/index.ts';
import { collect, type PyIteration } from '../calls/iteration.ts';
import { checkedSize, checkInteger, lend } from '../calls/operations.ts';
import { borrow, check, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { type PyValue, withNew, withValue } from '../values/values.ts';
import { fromStart, newSliceOf, positionOf, type ValueFor, withList } from './elements.ts';
import type { PyList } from './list.ts';

/**
 * A `tuple`. Negative indices count from the end. `Items`, such as `[PyUnicode, PyLong]`, is a
 * promise that nothing checks.
 *
 * @example
 * ```ts
 * import { PyTuple } from 'cpython-ffi';
 *
 * using pair = PyTuple.from(['tea', 2]);
 * using name = pair.get(0);
 * String(name); // 'tea'
 * ```
 */
export class PyTuple<out Items extends readonly PyObject[] = PyObject[]> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyTuple;

  /** `tuple(items)`, of a JavaScript iterable or a Python one. */
  static from<Items extends readonly PyObject[] = PyObject[]>(
    items: Iterable<ValueFor<NoInfer<Items>[number]>> = [],
  ): PyTuple<Items> {
    return withList(items, (list) => own(C.PyList_AsTuple(list)));
  }

  /** `len(self)`. */
  get length(): number {
    return checkedSize(C.PyTuple_Size(this.pointer));
  }

  /** `self[index]`. */
  get<Index extends number>(
    index: Index,
  ): `${Index}` extends keyof Items ? Items[Index] : Items[number] {
    return borrow(C.PyTuple_GetItem(lend(this), fromStart(index, this)));
  }

  /** A copy with one item replaced. A tuple itself never changes, since others may rely on it. */
  withItem(index: number, item: ValueFor<Items[number]>): PyTuple<Items> {
    checkInteger(index, 'An index');
    return withNew(C.PySequence_List(lend(this)), (list) => {
      withValue(item, (object) => check(C.PySequence_SetItem(list, index, object)));
      return own(C.PyList_AsTuple(list));
    });
  }

  /** The position of the first item that equals `item`, or -1. */
  indexOf(item: PyValue): number {
    return positionOf(this.pointer, item);
  }

  /** `self[start:end]`. */
  slice(start?: number, end?: number): PyTuple<Items[number][]> {
    return own(newSliceOf(lend(this), start, end));
  }

  /** `list(self)`. */
  toList(): PyList<Items[number]> {
    return own(C.PySequence_List(lend(this)));
  }

  /** The items, each its own owner. */
  toArray(): [...Items] {
    return collect(this) as [...Items];
  }

  override [Symbol.iterator](): PyIteration<Items[number]> {
    return super[Symbol.iterator]();
  }
}
