/** The sequence protocol: any object with items by position. Negative indices count from the end. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { checkedSize, checkInteger } from '../types/calls/operations.ts';
import { newSliceOf, positionOf, withList, withSlice } from '../types/concrete/elements.ts';
import type { PyList, PyTuple } from '../types/concrete/index.ts';
import { check as succeeded } from '../types/errors/results.ts';
import { PyObject } from '../types/object.ts';
import { type PyValue, withValue } from '../types/values/values.ts';
import { apply, operate } from './operands.ts';

/** Whether the object has items by position. Any class with `__getitem__` counts, except dicts. */
export function check(object: PyValue): boolean {
  return operate([object], (pointer) => C.PySequence_Check(pointer) === 1);
}

/** `len(sequence)`. */
export function length(sequence: PyValue): number {
  return operate([sequence], (pointer) => checkedSize(C.PySequence_Size(pointer)));
}

/** `sequence[index]`. */
export function getItem(sequence: PyValue, index: number): PyObject {
  checkInteger(index, 'An index');
  return apply((pointer) => C.PySequence_GetItem(pointer, index), sequence);
}

/** `sequence[index] = item`. */
export function setItem(sequence: PyObject, index: number, item: PyValue): void {
  checkInteger(index, 'An index');
  operate([sequence, item], (to, value) => succeeded(C.PySequence_SetItem(to, index, value)));
}

/** `del sequence[index]`. */
export function delItem(sequence: PyObject, index: number): void {
  checkInteger(index, 'An index');
  operate([sequence], (pointer) => succeeded(C.PySequence_DelItem(pointer, index)));
}

/** `sequence[start:end]`. */
export function getSlice(sequence: PyValue, start?: number, end?: number): PyObject {
  return apply((pointer) => newSliceOf(pointer, start, end), sequence);
}

/** `sequence[start:end] = items`. A wrapper is passed as it is, and other items as a `list`. */
export function setSlice(
  sequence: PyObject,
  start: number,
  end: number | undefined,
  items: Iterable<PyValue>,
): void {
  const assign = (values: PyObjectPointer): unknown =>
    withValue(sequence, (pointer) =>
      withSlice(start, end, (slice) => succeeded(C.PyObject_SetItem(pointer, slice, values))),
    );
  if (items instanceof PyObject) operate([items], assign);
  else withList(items, assign);
}

/** `del sequence[start:end]`. */
export function delSlice(sequence: PyObject, start: number, end?: number): void {
  operate([sequence], (pointer) =>
    withSlice(start, end, (slice) => succeeded(C.PyObject_DelItem(pointer, slice))),
  );
}

/** `left + right`. */
export function concat(left: PyValue, right: PyValue): PyObject {
  return apply(C.PySequence_Concat, left, right);
}

/** `sequence * times`. */
export function repeat(sequence: PyValue, times: number): PyObject {
  checkInteger(times, 'A count');
  return apply((pointer) => C.PySequence_Repeat(pointer, times), sequence);
}

/** `left += right`. The result is what Python would assign to `left`. */
export function inPlaceConcat(left: PyValue, right: PyValue): PyObject {
  return apply(C.PySequence_InPlaceConcat, left, right);
}

/** `sequence *= times`. The result is what Python would assign to `sequence`. */
export function inPlaceRepeat(sequence: PyValue, times: number): PyObject {
  checkInteger(times, 'A count');
  return apply((pointer) => C.PySequence_InPlaceRepeat(pointer, times), sequence);
}

/** How many items equal `item`. */
export function count(sequence: PyValue, item: PyValue): number {
  return operate([sequence, item], (all, sought) => checkedSize(C.PySequence_Count(all, sought)));
}

/** `item in sequence`. */
export function contains(sequence: PyValue, item: PyValue): boolean {
  return operate([sequence, item], (all, one) => succeeded(C.PySequence_Contains(all, one))) === 1;
}

/** The position of the first item that equals `item`, or -1. */
export function indexOf(sequence: PyValue, item: PyValue): number {
  return operate([sequence], (pointer) => positionOf(pointer, item));
}

/** `list(iterable)`. */
export function toList(iterable: PyValue): PyList {
  return apply(C.PySequence_List, iterable);
}

/** `tuple(iterable)`. */
export function toTuple(iterable: PyValue): PyTuple {
  return apply(C.PySequence_Tuple, iterable);
}

/** The object itself if it is exactly a `list` or a `tuple`, and otherwise `list(iterable)`. */
export function fast(iterable: PyValue): PyList | PyTuple {
  return apply<PyList>((pointer) => C.PySequence_Fast(pointer, 'expected an iterable'), iterable);
}
