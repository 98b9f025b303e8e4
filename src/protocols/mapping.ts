/** The mapping protocol: any object with items by key. */
import * as C from '../capi/index.ts';
import { checkedSize } from '../types/calls/operations.ts';
import { clearError } from '../types/concrete/elements.ts';
import type { PyList, PyTuple } from '../types/concrete/index.ts';
import { check as succeeded, own } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import type { PyValue } from '../types/values/values.ts';
import { apply, operate } from './operands.ts';

/** Whether the object takes square brackets. Sequences that take slices count too. */
export function check(object: PyValue): boolean {
  return operate([object], (pointer) => C.PyMapping_Check(pointer) === 1);
}

/** `len(mapping)`. */
export function size(mapping: PyObject): number {
  return operate([mapping], (pointer) => checkedSize(C.PyMapping_Size(pointer)));
}

/** `mapping[key]`. */
export function getItem(mapping: PyObject, key: PyValue): PyObject {
  return apply(C.PyObject_GetItem, mapping, key);
}

/** `mapping[key]`, or `null` for `KeyError`. */
export function getOptionalItem(mapping: PyObject, key: PyValue): PyObject | null {
  return operate([mapping, key], (pointer, sought) => {
    const value = C.PyObject_GetItem(pointer, sought);
    return value === null && clearError(C.PyExc_KeyError) ? null : own(value);
  });
}

/** `mapping[key] = value`. */
export function setItem(mapping: PyObject, key: PyValue, value: PyValue): void {
  operate([mapping, key, value], (to, at, item) => succeeded(C.PyObject_SetItem(to, at, item)));
}

/** `del mapping[key]`. */
export function delItem(mapping: PyObject, key: PyValue): void {
  operate([mapping, key], (from, at) => succeeded(C.PyObject_DelItem(from, at)));
}

/** `key in mapping`. Unlike `PyMapping_HasKey`, it hides no error and fills no `defaultdict`. */
export function has(mapping: PyObject, key: PyValue): boolean {
  return operate([mapping, key], (all, one) => succeeded(C.PySequence_Contains(all, one))) === 1;
}

/** `list(mapping.keys())`. */
export function keys(mapping: PyObject): PyList {
  return apply(C.PyMapping_Keys, mapping);
}

/** `list(mapping.values())`. */
export function values(mapping: PyObject): PyList {
  return apply(C.PyMapping_Values, mapping);
}

/** `list(mapping.items())`. */
export function items(mapping: PyObject): PyList<PyTuple<[PyObject, PyObject]>> {
  return apply(C.PyMapping_Items, mapping);
}
