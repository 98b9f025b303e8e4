/** JavaScript exceptions on their way through Python, which come back as themselves. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { bridge, handleValue, isHandle, newHandle } from '../ownership/handles.ts';
import { newText } from '../values/text.ts';

/** An error that stands for a Python exception. */
interface Standing {
  wraps(exception: PyObjectPointer): boolean;
}

const MOST_IN_FLIGHT = 16;

/** `PythonError`s thrown into Python in this tick, newest last. */
const inFlight: Standing[] = [];
let hasThrownValue = false;

/** At the end of a tick, none of them can come back any more. */
export function forgetErrorsInFlight(): void {
  inFlight.length = 0;
}

/** Notes that an error's own exception has been raised again. */
export function expectBack(error: Standing): void {
  if (inFlight.push(error) > MOST_IN_FLIGHT) inFlight.shift();
}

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
  for (let index = inFlight.length - 1; index >= 0; index--) {
    if (inFlight[index].wraps(exception)) return { value: inFlight[index] };
  }
  if (!hasThrownValue || C.Py_TYPE(exception) !== bridge('JavaScriptError')) return undefined;
  const handle = C.PyObject_GetAttrString(exception, '_handle');
  if (handle === null) return void C.PyErr_Clear();
  const found = isHandle(handle) ? { value: handleValue(handle) } : undefined;
  C.Py_DECREF(handle);
  return found;
}
