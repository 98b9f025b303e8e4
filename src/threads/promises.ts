/** JavaScript promises as Python awaitables. */
import { PyErr_GetRaisedException } from '../capi/backports/index.ts';
import { raiseInPython } from '../capi/callback-state.ts';
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { extendConversions } from '../convert/extensions.ts';
import { toPython } from '../convert/to-python.ts';
import { inSession } from '../runtime/switching.ts';
import { currentSession, perInterpreter, type Session } from '../runtime/session.ts';
import { handleValue } from '../types/handles.ts';
import { helperModule } from '../types/helper-module.ts';
import type { PyObject } from '../types/object.ts';
import { internal } from '../types/reference.ts';
import { own } from '../types/results.ts';
import { withNew } from '../types/values.ts';
import { invoke, invokeMethod } from './helper-calls.ts';
import { connectHelper } from './mailbox.ts';
import source from './promises.py';
import { newAnchor } from './raw-callable.ts';

const helper = helperModule('promises', source);

/** Kept apart from `promiseType`, so that converting other objects loads nothing. */
const knownTypes = new WeakMap<Session, PyObjectPointer>();

const promiseType = perInterpreter(() => {
  connectHelper(helper, 'Watch', 'on_close');
  knownTypes.set(currentSession, helper('Promise'));
  return helper('Promise');
});

function newException(error: unknown): PyObjectPointer {
  raiseInPython(error);
  return PyErr_GetRaisedException()!;
}

function settle(outcome: PyObject, fulfilled: boolean, value: unknown): void {
  if (!outcome.session.alive) return;
  inSession(outcome.session, () => {
    let object: PyObjectPointer;
    try {
      object = fulfilled ? toPython(value, '(await promise)') : newException(value);
    } catch (error) {
      return settle(outcome, false, error);
    }
    withNew(object, () => C.Py_DECREF(invokeMethod(outcome.pointer, 'settle', fulfilled, object)));
    outcome.dispose();
  });
}

function newAwaitable(promise: PromiseLike<unknown>): PyObjectPointer {
  const type = promiseType();
  const outcome = internal(own(invoke(helper('Outcome'))));
  Promise.resolve(promise).then(
    (value) => settle(outcome, true, value),
    (error: unknown) => settle(outcome, false, error),
  );
  return withNew(newAnchor(promise), (anchor) => invoke(type, anchor, outcome.pointer));
}

extendConversions({
  toPython(value) {
    const promise = value as PromiseLike<unknown>;
    return typeof promise.then === 'function' ? newAwaitable(promise) : undefined;
  },
  fromPython(object) {
    if (C.Py_TYPE(object) !== knownTypes.get(currentSession)) return undefined;
    return { value: withNew(invoke(helper('handle_of'), object), handleValue) };
  },
});
