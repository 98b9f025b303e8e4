/** The wrapper for `list`. */
import * as C from '../../capi/index.ts';
import { collect, type PyIteration } from '../calls/iteration.ts';
import { checkedSize, checkInteger, lend } from '../calls/operations.ts';
import { borrow, check, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { checkUsable } from '../ownership/reference.ts';
import { knownOptions } from '../values/options.ts';
import { newReference, type PyValue, withValue } from '../values/values.ts';
import {
  fromStart,
  listOf,
  newSliceOf,
  positionOf,
  type ValueFor,
  withList,
  withSlice,
} from './elements.ts';
import type { PyTuple } from './tuple.ts';

/** How `PyList.sort` orders the items. */
export interface SortOptions {
  /** A Python callable that gives the value to compare for each item. */
  readonly key?: PyObject;
  /** Puts the largest first. */
  readonly reverse?: boolean;
}

/**
 * A `list`. Negative indices count from the end. `Item` is a promise that nothing checks.
 *
 * @example
 * ```ts
 * import { PyList } from 'cpython-ffi';
 *
 * using list = PyList.from([3, 1]);
 * list.append(2);
 * list.sort();
 * using first = list.get(0);
 * first.repr(); // '1'
 * ```
 */
export class PyList<out Item extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyList;

  /** `list(items)`, of a JavaScript iterable or a Python one. */
  static from<Item extends PyObject = PyObject>(
    items: Iterable<ValueFor<NoInfer<Item>>> = [],
  ): PyList<Item> {
    return listOf(items);
  }

  /** `len(self)`. */
  get length(): number {
    return checkedSize(C.PyList_Size(this.pointer));
  }

  /** `self[index]`. */
  get(index: number): Item {
    return borrow(C.PyList_GetItem(lend(this), fromStart(index, this)));
  }

  /** `self[index] = item`. */
  set(index: number, item: ValueFor<Item>): void {
    // `PyList_SetItem` steals its item even when it fails.
    check(C.PyList_SetItem(this.pointer, fromStart(index, this), newReference(item)));
  }

  /** `del self[index]`. */
  delete(index: number): void {
    check(C.PySequence_DelItem(this.pointer, checkInteger(index, 'An index')));
  }

  /** `self.append(item)`. */
  append(item: ValueFor<Item>): void {
    const { pointer } = this;
    withValue(item, (object) => check(C.PyList_Append(pointer, object)));
  }

  /** `self.insert(index, item)`. */
  insert(index: number, item: ValueFor<Item>): void {
    const { pointer } = this;
    checkInteger(index, 'An index');
    withValue(item, (object) => check(C.PyList_Insert(pointer, index, object)));
  }

  /** `self.extend(items)`. If the iteration fails, nothing is added. */
  extend(items: Iterable<ValueFor<Item>>): void {
    this.setSlice(Number.MAX_SAFE_INTEGER, undefined, items);
  }

  /** `self.pop(index)`. */
  pop(index = -1): Item {
    return this.callMethod('pop', [checkInteger(index, 'An index')]) as Item;
  }

  /** `self.clear()`. */
  clear(): void {
    check(C.PyList_SetSlice(this.pointer, 0, this.length, null));
  }

  /** The position of the first item that equals `item`, or -1. */
  indexOf(item: PyValue): number {
    return positionOf(this.pointer, item);
  }

  /** `self[start:end]`. */
  slice(start?: number, end?: number): PyList<Item> {
    return own(newSliceOf(lend(this), start, end));
  }

  /** `self[start:end] = items`. */
  setSlice(start: number, end: number | undefined, items: Iterable<ValueFor<Item>>): void {
    checkUsable(this);
    withList(items, (list) =>
      withSlice(start, end, (slice) => check(C.PyObject_SetItem(this.pointer, slice, list))),
    );
  }

  /** `self.sort(key=key, reverse=reverse)`. */
  sort(options: SortOptions = {}): void {
    const { key, reverse = false } = knownOptions(options, 'key', 'reverse');
    this.callMethod('sort', [], { key: key ?? null, reverse }).dispose();
  }

  /** `self.reverse()`. */
  reverse(): void {
    check(C.PyList_Reverse(this.pointer));
  }

  /** `tuple(self)`. */
  toTuple(): PyTuple<Item[]> {
    return own(C.PyList_AsTuple(lend(this)));
  }

  /** The items, each its own owner. */
  toArray(): Item[] {
    return collect(this);
  }

  override [Symbol.iterator](): PyIteration<Item> {
    return super[Symbol.iterator]() as PyIteration<Item>;
  }
}
