/** The wrapper for exception objects. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { filled, lend, newImported, optionalAttribute } from '../calls/operations.ts';
import { errorFor } from '../errors/error.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { newReference, type PyValue } from '../values/values.ts';
import type { PyTraceback } from './frame.ts';
import type { PyTuple } from './tuple.ts';

/** A new reference to an exception class, given as a wrapper or by its built-in name. */
export function newExceptionClass(type: string | PyObject): PyObjectPointer {
  const pointer = typeof type === 'string' ? newImported('builtins', type) : newReference(type);
  if (C.PyExceptionClass_Check(pointer)) return pointer;
  C.Py_DECREF(pointer);
  throw new TypeError("Expected an exception class, or a built-in one's name such as 'KeyError'.");
}

/** An exception object, of any class. `PythonError` is what JavaScript throws and catches for one. */
export class PyBaseException extends PyObject {
  /** `type(*args)`, where `type` is an exception class or a built-in one's name. */
  static create(type: string | PyObject, args: readonly PyValue[] = []): PyBaseException {
    safePoint();
    const kind = own(newExceptionClass(type));
    try {
      return filled(kind.call(args), (made) => made.cast(PyBaseException)) as PyBaseException;
    } finally {
      kind.dispose();
    }
  }

  /** `self.args`. */
  getArgs(): PyTuple {
    return this.getAttr('args') as PyTuple;
  }

  /** `self.__traceback__`, or `null` if it has passed through no Python code. */
  getTraceback(): PyTraceback | null {
    return optionalAttribute(this, '__traceback__');
  }

  /** `self.__traceback__ = traceback`. */
  setTraceback(traceback: PyTraceback | null): void {
    this.setAttr('__traceback__', traceback);
  }

  /** `self.__cause__`, or `null`. */
  getCause(): PyBaseException | null {
    return optionalAttribute(this, '__cause__');
  }

  /** `self.__cause__ = cause`, as `raise ... from cause` does. */
  setCause(cause: PyBaseException | null): void {
    this.setAttr('__cause__', cause);
  }

  /** `self.__context__`, or `null`. */
  getContext(): PyBaseException | null {
    return optionalAttribute(this, '__context__');
  }

  /** `self.__context__ = context`. */
  setContext(context: PyBaseException | null): void {
    this.setAttr('__context__', context);
  }

  /** `raise self`: throws its `PythonError`. Python code that called this sees the exception itself. */
  raise(): never {
    throw errorFor(lend(this));
  }
}
