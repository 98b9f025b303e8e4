/** The `sys` module's attributes. */
import * as C from '../capi/index.ts';
import { operation } from '../runtime/operation.ts';
import {
  callNew,
  checkCString,
  checkString,
  END,
  callAttribute,
  newImported,
  wrongType,
} from './calls/operations.ts';
import { withList } from './concrete/elements.ts';
import { borrowOptional, check } from './errors/results.ts';
import type { PyObject } from './object.ts';
import { safePoint } from './ownership/safe-point.ts';
import { type PyValue, withNew, withValue } from './values/values.ts';

/** `sys.name`, or `null` if there is none. */
export function get(name: string): PyObject | null {
  checkCString(name, 'A name');
  return operation(() => {
    safePoint();
    return borrowOptional(C.PySys_GetObject(name));
  });
}

/** `sys.name = value`. */
export function set(name: string, value: PyValue): void {
  checkCString(name, 'A name');
  operation(() => {
    safePoint();
    withValue(value, (object) => check(C.PySys_SetObject(name, object)));
  });
}

/** `del sys.name`. It does nothing if there is none. */
function remove(name: string): void {
  checkCString(name, 'A name');
  operation(() => {
    safePoint();
    check(C.PySys_SetObject(name, null));
  });
}

export { remove as delete };

/** `sys.path[:] = folders`. */
export function setPath(folders: readonly string[]): void {
  operation(() => {
    if (!Array.isArray(folders)) throw wrongType('The path', 'an array of strings', folders);
    withList(
      folders.map((folder) => checkString(folder, 'A folder')),
      (list) =>
        withNew(newImported('sys', 'path'), (path) =>
          check(C.PySequence_SetSlice(path, 0, END, list)),
        ),
    );
  });
}

/** Applies a filter written as for `python -W`, such as `error::DeprecationWarning`, from now on. */
export function addWarnOption(option: string): void {
  checkString(option, 'A warning option');
  operation(() => {
    safePoint();
    // `sys.warnoptions` is read at start-up only, and no public function parses an option.
    C.Py_DECREF(callNew(newImported('warnings', '_setoption'), option));
    withNew(newImported('sys', 'warnoptions'), (all) =>
      C.Py_DECREF(callAttribute(all, 'append', option)),
    );
  });
}

/** Empties `sys.warnoptions` and removes every warning filter, Python's default ones included. */
export function resetWarnOptions(): void {
  operation(() => {
    safePoint();
    C.Py_DECREF(callNew(newImported('warnings', 'resetwarnings')));
    withNew(newImported('sys', 'warnoptions'), (all) => C.Py_DECREF(callAttribute(all, 'clear')));
  });
}
