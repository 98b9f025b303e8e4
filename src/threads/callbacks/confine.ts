/** `confineToThread`: makes any thread call a Python callable on this one. */
import * as C from '../../capi/index.ts';
import { operation } from '../../runtime/operation.ts';
import { own } from '../../types/errors/results.ts';
import type { PyObject } from '../../types/object.ts';
import { internal, Reference } from '../../types/ownership/reference.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { describeValue } from '../../types/values/values.ts';
import { newRawCallable } from './raw-callable.ts';

/**
 * A Python function that any thread may call, and that calls `callable` on this one, with the same
 * objects. It suits a callable that is bound to one thread, such as a method of an `sqlite3` connection.
 */
export function confineToThread(callable: PyObject): PyObject {
  if (!(callable instanceof Reference) || C.PyCallable_Check(callable.pointer) === 0) {
    throw new TypeError(`Expected the wrapper of a callable, but got ${describeValue(callable)}.`);
  }
  return operation(() => {
    safePoint();
    const inner = internal(callable.clone());
    return own(
      newRawCallable((args, kwargs) => C.PyObject_Call(inner.pointer, args, kwargs), {
        name: 'confined',
        onRelease: () => inner.dispose(),
      }),
    );
  });
}
