/** Reports an error that has nobody to be thrown to. */
import { PyErr_GetRaisedException, PyErr_SetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import { raiseInPython } from '../../types/errors/error.ts';

/** Runs a user's clean-up. As with `__del__`, there is nobody to throw to, so Python reports it. */
export function unraisable(work: () => unknown): void {
  try {
    work();
  } catch (error) {
    const pending = PyErr_GetRaisedException();
    raiseInPython(error);
    C.PyErr_WriteUnraisable(null);
    PyErr_SetRaisedException(pending);
  }
}
