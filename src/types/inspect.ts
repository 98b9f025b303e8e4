/** What `console.log` shows for a wrapper. */
import { PyErr_GetRaisedException, PyErr_SetRaisedException } from '../capi/backports/index.ts';
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { nameOfTypeOf } from './classes/type-fields.ts';
import type { Reference } from './ownership/reference.ts';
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
