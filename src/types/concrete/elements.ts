/** What containers are filled from, and how they are indexed. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { newIterator } from '../calls/iteration.ts';
import { checkInteger, filled, wrongType } from '../calls/operations.ts';
import { check, own, required } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { Reference } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { type PyValue, withNew, withValue, withValues } from '../values/values.ts';
import type { PyBool } from './bool.ts';
import type { PyLong } from './long.ts';
import type { PyNone } from './singletons.ts';
import type { PyUnicode } from './unicode.ts';

/** What may be given for an element of type `Item`: its wrapper, or a primitive that becomes one. */
export type ValueFor<Item extends PyObject> =
  | Item
  // `Item` stands only to the left of `extends`, or a `PyList<PyLong>` would not be a `PyList`.
  | (Item extends PyUnicode ? string : never)
  | (Item extends PyBool ? boolean : Item extends PyLong ? number | bigint : never)
  | (Item extends PyNone
      ? null
      : keyof Item extends keyof PyObject
        ? Exclude<PyValue, PyObject>
        : never);

export function checkIterable(items: unknown, what: string): void {
  if (typeof (items as Iterable<unknown> | null)?.[Symbol.iterator] !== 'function') {
    throw wrongType(what, 'iterable', items);
  }
}

/**
 * A new `list` of a JavaScript or a Python iterable. A wrapper holds it from the start, and it never
 * has an empty slot, since the iterable's own code may do anything meanwhile.
 */
export function listOf<List extends PyObject>(items: Iterable<PyValue>): List {
  checkIterable(items, 'The items');
  safePoint();
  if (items instanceof Reference) return own(C.PySequence_List(items.pointer));
  return filled(own<List>(C.PyList_New(0)), (list) => {
    for (const item of items) {
      const { pointer } = list;
      withValue(item, (object) => check(C.PyList_Append(pointer, object)));
    }
  });
}

/** Runs `use` with a `list` of the items. Read other wrappers' pointers inside `use`, not before. */
export function withList<Result>(
  items: Iterable<PyValue>,
  use: (list: PyObjectPointer) => Result,
): Result {
  const list = listOf(items);
  try {
    return use(list.pointer);
  } finally {
    list.dispose();
  }
}

/** `withList` for a `tuple`. */
export function withTuple<Result>(
  items: Iterable<PyValue>,
  use: (tuple: PyObjectPointer) => Result,
): Result {
  return withList(items, (list) => withNew(C.PyList_AsTuple(list), use));
}

/** An index from the start. One that is out of range stays so, for C to refuse. */
export function fromStart(index: number, container: { readonly length: number }): number {
  return checkInteger(index, 'An index') < 0 ? index + container.length : index;
}

/** Runs `use` with `slice(start, end)`. */
export function withSlice<Result>(
  start: number | undefined,
  end: number | undefined,
  use: (slice: PyObjectPointer) => Result,
): Result {
  const bounds = [start, end].map((at) => (at === undefined ? null : checkInteger(at, 'An index')));
  return withValues(bounds, (low, high) => withNew(C.PySlice_New(low, high, null), use));
}

/** A new reference to `sequence[start:end]`. */
export function newSliceOf(
  sequence: PyObjectPointer,
  start: number | undefined,
  end: number | undefined,
): PyObjectPointer {
  return withSlice(start, end, (slice) => required(C.PyObject_GetItem(sequence, slice)));
}

/** Clears the pending error if it is of this type, and says whether it did. */
export function clearError(type: PyObjectPointer): boolean {
  if (C.PyErr_ExceptionMatches(type) === 0) return false;
  C.PyErr_Clear();
  return true;
}

/** The position of the first item that equals `item`, or -1. */
export function positionOf(sequence: PyObjectPointer, item: PyValue): number {
  // `PySequence_Index` reports absence as a ValueError, which a failing `__eq__` may raise too.
  return withValue(item, (sought) =>
    withNew(newIterator(sequence), (iterator) => {
      for (let index = 0; ; index++) {
        const next = C.PyIter_Next(iterator);
        if (next === null && C.PyErr_Occurred() === null) return -1;
        const equal = withNew(next, (each) =>
          check(C.PyObject_RichCompareBool(each, sought, C.Py_EQ)),
        );
        if (equal === 1) return index;
      }
    }),
  );
}
