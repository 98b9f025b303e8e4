/** Calls into this folder's Python helpers, where a bigint is a borrowed pointer. */
import { Py_NewRef } from '../capi/backports/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { callObject } from '../types/calls/calling.ts';
import { getAttribute } from '../types/object.ts';
import { newReference, withNew } from '../types/values/values.ts';

type Argument = PyObjectPointer | string | number | boolean | null;

function convert(value: Argument): PyObjectPointer {
  return typeof value === 'bigint' ? Py_NewRef(value)! : newReference(value);
}

/** `callee(*args)`: a new reference. */
export function callHelper(callee: PyObjectPointer, ...args: Argument[]): PyObjectPointer {
  return callObject(callee, args, undefined, convert);
}

/** `object.name(*args)`: a new reference. */
export function callHelperMethod(
  object: PyObjectPointer,
  name: string,
  ...args: Argument[]
): PyObjectPointer {
  return withNew(getAttribute(object, name), (method) => callHelper(method, ...args));
}
