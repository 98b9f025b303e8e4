/** Wrappers for weak references and weak proxies. */
import { PyWeakref_GetRef } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { Output, PyObjectPointer } from '../../capi/pointers.ts';
import { lend } from '../calls/operations.ts';
import { check, own, ownOptional } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { withValues } from '../values/values.ts';

function makeWeak<Weak extends PyObject>(
  make: typeof C.PyWeakref_NewRef,
  target: PyObject,
  callback: PyObject | undefined,
): Weak {
  safePoint();
  return withValues([target, callback ?? null], (object, notify) => {
    if (notify === C.Py_None || C.PyCallable_Check(notify)) return own(make(object, notify));
    throw new TypeError("A weak reference's callback must be callable.");
  });
}

function targetOf<Target extends PyObject>(weak: PyObject): Target | null {
  const found: Output<PyObjectPointer> = [null];
  check(PyWeakref_GetRef(lend(weak), found));
  return ownOptional(found[0]);
}

/** A `weakref.ref`. */
export class PyWeakReference<out Target extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyWeakReference;

  // Without a member of its own, TypeScript would take a `PyWeakProxy` for one of these.
  declare protected readonly weak: 'reference';

  /** `weakref.ref(target, callback)`. The callback gets the reference once the target is gone. */
  static create<Target extends PyObject>(
    target: Target,
    callback?: PyObject,
  ): PyWeakReference<Target> {
    return makeWeak(C.PyWeakref_NewRef, target, callback);
  }

  /** An owner of the target, or `null` once it is gone. */
  deref(): Target | null {
    return targetOf(this);
  }
}

/** A `weakref.proxy`, which passes every operation on to its target. */
export class PyWeakProxy<out Target extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyWeakProxy;

  declare protected readonly weak: 'proxy';

  /** `weakref.proxy(target, callback)`. The callback gets the proxy once the target is gone. */
  static create<Target extends PyObject>(target: Target, callback?: PyObject): PyWeakProxy<Target> {
    return makeWeak(C.PyWeakref_NewProxy, target, callback);
  }

  /** An owner of the target, or `null` once it is gone. */
  deref(): Target | null {
    return targetOf(this);
  }
}
