/** Wrappers for bound methods and instance methods. */
import * as C from '../../capi/index.ts';
import { callLent, lend } from '../calls/operations.ts';
import { borrow, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import type { PyValue } from '../values/values.ts';

/** A function bound to its first argument. */
export class PyMethod extends PyObject {
  /** `types.MethodType(callable, self)`. */
  static create(callable: PyObject, self: PyValue): PyMethod {
    safePoint();
    return own(callLent(C.PyMethod_Type, callable, self));
  }

  /** `self.__func__`. */
  getFunction(): PyObject {
    return borrow(C.PyMethod_Function(lend(this)));
  }

  /** `self.__self__`. */
  getSelf(): PyObject {
    return borrow(C.PyMethod_Self(lend(this)));
  }
}

/** Makes any callable bind as a method when it is a class's attribute. */
export class PyInstanceMethod extends PyObject {
  // Without a member of its own, TypeScript would take a `PyMethod` for one of these.
  declare protected readonly unbound: true;

  /** Wraps a callable. */
  static create(callable: PyObject): PyInstanceMethod {
    safePoint();
    return own(callLent(C.PyInstanceMethod_Type, callable));
  }

  /** `self.__func__`. */
  getFunction(): PyObject {
    return borrow(C.PyInstanceMethod_Function(lend(this)));
  }
}
