/** From what a C function returned to a value or a thrown error. */
import { PyErr_Occurred, Py_INCREF } from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { adopt } from '../classes/registry.ts';
import type { PyObject } from '../object.ts';
import { takeError } from './error.ts';

/** The pointer, or for NULL, the pending error thrown. */
export function required<Result extends bigint>(pointer: Result | null): Result {
  if (pointer === null) throw takeError();
  return pointer;
}

/** The status or size, or for a negative one, the pending error thrown. */
export function check<Status extends number | bigint>(status: Status): Status {
  if (status < 0) throw takeError();
  return status;
}

/** Throws the pending error, if there is one. */
export function throwIfError(): void {
  if (PyErr_Occurred() !== null) throw takeError();
}

/** Wraps a new reference. `Wrapper` is the caller's promise and is not checked. */
export function own<Wrapper extends PyObject = PyObject>(pointer: PyObjectPointer | null): Wrapper {
  return adopt(required(pointer)) as Wrapper;
}

/** Wraps a borrowed reference. */
export function borrow<Wrapper extends PyObject = PyObject>(
  pointer: PyObjectPointer | null,
): Wrapper {
  Py_INCREF(required(pointer));
  return adopt(pointer!) as Wrapper;
}

/** Like `own`, where NULL with no error means absent. */
export function ownOptional<Wrapper extends PyObject = PyObject>(
  pointer: PyObjectPointer | null,
): Wrapper | null {
  return pointer === null && PyErr_Occurred() === null ? null : own<Wrapper>(pointer);
}

/** Like `borrow`, where NULL with no error means absent. */
export function borrowOptional<Wrapper extends PyObject = PyObject>(
  pointer: PyObjectPointer | null,
): Wrapper | null {
  return pointer === null && PyErr_Occurred() === null ? null : borrow<Wrapper>(pointer);
}
