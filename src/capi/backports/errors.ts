/** Newer functions on exceptions. */
import * as C from '../index.ts';
import type { Output, PyObjectPointer } from '../pointers.ts';
import { backport, consuming, owned } from './support.ts';

type Triple = [Output<PyObjectPointer>, Output<PyObjectPointer>, Output<PyObjectPointer>];

/** Takes the pending exception, as a new reference, or gives NULL. Native from 3.12. */
export const PyErr_GetRaisedException: typeof C.PyErr_GetRaisedException = backport(
  'PyErr_GetRaisedException',
  C.PyErr_GetRaisedException,
  () => {
    const [type, value, traceback]: Triple = [[null], [null], [null]];
    C.PyErr_Fetch(type, value, traceback);
    if (type[0] === null) return null;
    C.PyErr_NormalizeException(type, value, traceback);
    if (traceback[0] !== null) C.PyException_SetTraceback(value[0]!, traceback[0]);
    C.Py_XDECREF(type[0]);
    C.Py_XDECREF(traceback[0]);
    return value[0];
  },
);

/** Makes the exception the pending one, and steals it. NULL clears. Native from 3.12. */
export const PyErr_SetRaisedException: typeof C.PyErr_SetRaisedException = backport(
  'PyErr_SetRaisedException',
  C.PyErr_SetRaisedException,
  (exception) => {
    if (exception === null) C.PyErr_Clear();
    else
      C.PyErr_Restore(
        owned(C.Py_TYPE(exception)),
        exception,
        C.PyException_GetTraceback(exception),
      );
  },
);

/** `sys.exception()`, as a new reference, or NULL. Native from 3.11. */
export const PyErr_GetHandledException: typeof C.PyErr_GetHandledException = backport(
  'PyErr_GetHandledException',
  C.PyErr_GetHandledException,
  () => {
    const [type, value, traceback]: Triple = [[null], [null], [null]];
    C.PyErr_GetExcInfo(type, value, traceback);
    C.Py_XDECREF(type[0]);
    C.Py_XDECREF(traceback[0]);
    if (value[0] !== C.Py_None) return value[0];
    C.Py_DECREF(value[0]);
    return null;
  },
);

/** Sets `sys.exception()`, without stealing. NULL clears. Native from 3.11. */
export const PyErr_SetHandledException: typeof C.PyErr_SetHandledException = backport(
  'PyErr_SetHandledException',
  C.PyErr_SetHandledException,
  (exception) => {
    if (exception === null || exception === C.Py_None) C.PyErr_SetExcInfo(null, null, null);
    else
      C.PyErr_SetExcInfo(
        owned(C.Py_TYPE(exception)),
        owned(exception),
        C.PyException_GetTraceback(exception),
      );
  },
);

/** Prints the exception and its traceback to `sys.stderr`. Native from 3.12. */
export const PyErr_DisplayException: typeof C.PyErr_DisplayException = backport(
  'PyErr_DisplayException',
  C.PyErr_DisplayException,
  (exception) =>
    consuming(C.PyException_GetTraceback(exception) ?? owned(C.Py_None), undefined, (traceback) =>
      C.PyErr_Display(C.Py_TYPE(exception), exception, traceback),
    ),
);

/** `exception.args`, as a new reference. Native from 3.12. */
export const PyException_GetArgs: typeof C.PyException_GetArgs = backport(
  'PyException_GetArgs',
  C.PyException_GetArgs,
  (exception) => owned(C.readField('PyBaseExceptionObject', exception, 'args')!),
);

/** Sets `exception.args` to a tuple, without stealing. Native from 3.12. */
export const PyException_SetArgs: typeof C.PyException_SetArgs = backport(
  'PyException_SetArgs',
  C.PyException_SetArgs,
  (exception, args) => {
    const old = C.readField('PyBaseExceptionObject', exception, 'args');
    C.writeField('PyBaseExceptionObject', exception, 'args', owned(args));
    C.Py_XDECREF(old);
  },
);
