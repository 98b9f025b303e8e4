/** JavaScript exceptions on their way through Python, which come back as themselves. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { bridge, handleValue, isHandle, newHandle } from '../ownership/handles.ts';
import { newText } from '../values/text.ts';
import { errorsInFlight } from './recent-errors.ts';

let hasThrownValue = false;

/** Raises a `JavaScriptError` that carries `value`. */
export function raiseValue(value: unknown): void {
  hasThrownValue = true;
  const message = newText(textOf(value));
  const exception = message && C.PyObject_CallOneArg(bridge('JavaScriptError'), message);
  const handle = exception && newHandle(value);
  if (exception && handle && C.PyObject_SetAttrString(exception, '_handle', handle) === 0) {
    C.PyErr_SetObject(bridge('JavaScriptError'), exception);
  }
  for (const reference of [message, exception, handle]) C.Py_XDECREF(reference);
}

function textOf(value: unknown): string {
  try {
    return String(value);
  } catch {
    return 'a JavaScript value that has no text';
  }
}

/** What JavaScript threw, if that is where this exception came from. */
export function thrownAs(exception: PyObjectPointer): { value: unknown } | undefined {
  if (!errorsInFlight.isEmpty) {
    const value = errorsInFlight.list().find((error) => error.wraps(exception));
    if (value !== undefined) return { value };
  }
  if (!hasThrownValue || C.Py_TYPE(exception) !== bridge('JavaScriptError')) return undefined;
  const handle = C.PyObject_GetAttrString(exception, '_handle');
  if (handle === null) return void C.PyErr_Clear();
  const found = isHandle(handle) ? { value: handleValue(handle) } : undefined;
  C.Py_DECREF(handle);
  return found;
}
