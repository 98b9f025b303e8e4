/** What `console.log` and test runners see of a wrapper. */
import { PyErr_GetRaisedException, PyErr_SetRaisedException } from '../capi/backports/index.ts';
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { readPointer } from '../loader/memory.ts';
import { operation } from '../runtime/operation.ts';
import { thread } from '../state/thread.ts';
import { nameOfTypeOf, typeFields } from './classes/type-fields.ts';
import { OWNERSHIP, type Reference } from './ownership/reference.ts';
import { takeText } from './values/values.ts';

/** The class and the repr, cut to `limit` characters. It never throws, and keeps a pending error. */
export function inspectWrapper(wrapper: Reference, limit: number): string {
  const { name } = wrapper.constructor;
  try {
    if (wrapper.disposed) return `${name} <disposed>`;
    const text = reprOf(wrapper.pointer);
    if (text.length <= limit) return `${name} ${text}`;
    return `${name} ${text.slice(0, limit)}... ${text.length - limit} more characters`;
  } catch {
    return `${name} <out of reach>`;
  }
}

function reprOf(object: PyObjectPointer): string {
  const pending = PyErr_GetRaisedException();
  try {
    const text = C.PyObject_Repr(object);
    if (text !== null) return takeText(text);
    const error = PyErr_GetRaisedException()!;
    const failure = nameOfTypeOf(error);
    C.Py_DECREF(error);
    return `<${nameOfTypeOf(object)} whose repr() raised ${failure}>`;
  } finally {
    if (pending !== null) PyErr_SetRaisedException(pending);
  }
}

/**
 * The repr, by which test runners compare two wrappers. Where `==` gives no plain answer, as for a
 * `DataFrame`, the repr may hide a difference, so the address is added. A buffer's items are compared.
 */
function labelOf(wrapper: Reference): string {
  const { pointer } = wrapper;
  const text = reprOf(pointer);
  if (C.PyObject_CheckBuffer(pointer)) return text;
  const answer = C.PyObject_RichCompare(pointer, pointer, C.Py_EQ);
  if (answer === null) C.PyErr_Clear();
  C.Py_XDECREF(answer);
  return answer === C.Py_True || answer === C.Py_False
    ? text
    : `${text} at 0x${pointer.toString(16)}`;
}

/** A runner prints its diff after the test has ended, and with it any `using` block. */
const lastLabels = new WeakMap<object, string>();

const LABEL: PropertyDescriptor = {
  enumerable: true,
  get(this: Reference) {
    if (isInReach(this))
      lastLabels.set(
        this,
        operation(() => labelOf(this)),
      );
    return lastLabels.get(this) ?? inspectWrapper(this, 0);
  },
};

function isInReach(wrapper: Reference): boolean {
  return !wrapper.disposed && wrapper.session === thread.session;
}

/**
 * Test runners compare and print an object's own properties, and loop over whatever has an iterator.
 * This leaves a wrapper with its label as its only enumerable property, and with no iterator if Python
 * has none. That costs more than the wrapper did, so it waits until a runner is about to look.
 */
export function prepareForComparing(wrapper: Reference): undefined {
  if (!Object.hasOwn(wrapper, OWNERSHIP) || Object.hasOwn(wrapper, 'python')) return;
  Reflect.defineProperty(wrapper, 'python', LABEL);
  Reflect.defineProperty(wrapper, OWNERSHIP, { enumerable: false });
  if (!isInReach(wrapper) || C.PySequence_Check(wrapper.pointer)) return;
  if (readPointer(C.Py_TYPE(wrapper.pointer)!, typeFields().iterate) !== null) return;
  // `Array.from` throws for `false`, where for `undefined` it would give an empty array.
  Reflect.defineProperty(wrapper, Symbol.iterator, { value: false });
}
