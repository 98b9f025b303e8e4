/** Wrappers for context variables, their tokens and contexts. */
import * as C from '../../capi/index.ts';
import type { Output, PyObjectPointer } from '../../capi/pointers.ts';
import { checkCString, checkFunction, lend, textAttribute } from '../calls/operations.ts';
import { check, own, ownOptional } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { type PyValue, withValue } from '../values/values.ts';
import { PyAnyMapping } from './dict.ts';
import type { ValueFor } from './elements.ts';

/** A `contextvars.ContextVar`. `Value` is a promise that nothing checks. */
export class PyContextVar<out Value extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyContextVar;

  /** `ContextVar(name, default=fallback)`. */
  static create<Value extends PyObject = PyObject>(
    name: string,
    fallback?: NoInfer<ValueFor<Value>>,
  ): PyContextVar<Value> {
    checkCString(name, "A context variable's name");
    safePoint();
    if (fallback === undefined) return own(C.PyContextVar_New(name, null));
    return withValue(fallback as PyValue, (value) => own(C.PyContextVar_New(name, value)));
  }

  /** `self.name`. */
  get name(): string {
    return textAttribute(this, 'name');
  }

  /** The value in the current context, else the default, else `null`. */
  get(): Value | null {
    const found: Output<PyObjectPointer> = [null];
    check(C.PyContextVar_Get(lend(this), null, found));
    return ownOptional(found[0]);
  }

  /** `self.set(value)`. The token undoes it. */
  set(value: ValueFor<Value>): PyContextToken {
    const pointer = lend(this);
    return withValue(value, (object) => own(C.PyContextVar_Set(pointer, object)));
  }

  /** `self.reset(token)`. */
  reset(token: PyContextToken): void {
    const { pointer } = this;
    withValue(token, (object) => check(C.PyContextVar_Reset(pointer, object)));
  }
}

/** What `PyContextVar.set` gives, for `reset`. */
export class PyContextToken extends PyObject {
  /** `self.var`. */
  getVariable(): PyContextVar {
    return this.getAttr('var') as PyContextVar;
  }
}

/** A `contextvars.Context`: a mapping from context variables to their values. */
export class PyContext extends PyAnyMapping<PyContextVar> {
  /** Makes `instanceof` and `cast` narrow to this class, and not to its base. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyContext;

  /** An empty context. */
  static create(): PyContext {
    safePoint();
    return own(C.PyContext_New());
  }

  /** `contextvars.copy_context()`. */
  static copyCurrent(): PyContext {
    safePoint();
    return own(C.PyContext_CopyCurrent());
  }

  /** `self.copy()`. */
  copy(): PyContext {
    return own(C.PyContext_Copy(lend(this)));
  }

  /** Runs `body` in this context, until it returns: what follows an `await` is outside. */
  run<Result>(body: () => Result): Result {
    checkFunction(body, 'The body of run()');
    // The body may dispose of this wrapper, and the context must still be left.
    const entered = this.clone();
    try {
      check(C.PyContext_Enter(entered.pointer));
      try {
        return body();
      } finally {
        if (!entered.disposed) check(C.PyContext_Exit(entered.pointer));
      }
    } finally {
      entered.dispose();
    }
  }
}
