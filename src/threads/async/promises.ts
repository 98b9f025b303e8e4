/** JavaScript promises as Python awaitables. */
import { PyErr_GetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import type { Extension } from '../../convert/extensions.ts';
import { FloatArgument } from '../../convert/markers.ts';
import { toPython } from '../../convert/to-python.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { inSession } from '../../runtime/switching.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { raiseInPython } from '../../types/errors/error.ts';
import { own } from '../../types/errors/results.ts';
import type { PyObject } from '../../types/object.ts';
import { handleValue } from '../../types/ownership/handles.ts';
import { internal } from '../../types/ownership/reference.ts';
import { withNew } from '../../types/values/values.ts';
import { newAnchor } from '../callbacks/raw-callable.ts';
import { newResult, RESULT } from '../callbacks/results.ts';
import { callHelper, callHelperMethod } from '../helper-calls.ts';
import { connectHelper } from '../mailbox/mailbox.ts';
import source from './promises.py';

const helper = helperModule('promises', source);

/** Kept apart from `promiseType`, so that converting other objects loads nothing. */
const knownTypes = new WeakMap<Session, PyObjectPointer>();

const promiseType = perInterpreter(() => {
  connectHelper(helper, 'Watch', 'on_close');
  knownTypes.set(thread.session, helper('Promise'));
  return helper('Promise');
});

function newException(error: unknown): PyObjectPointer {
  raiseInPython(error);
  return PyErr_GetRaisedException()!;
}

function settle(outcome: PyObject, fulfilled: boolean, value: unknown, convert = toPython): void {
  if (!outcome.session.alive) return;
  inSession(outcome.session, () => {
    let object: PyObjectPointer;
    try {
      object = fulfilled ? convert(value, '(await promise)') : newException(value);
    } catch (error) {
      return settle(outcome, false, error);
    }
    withNew(object, () =>
      C.Py_DECREF(callHelperMethod(outcome.pointer, 'settle', fulfilled, object)),
    );
    outcome.dispose();
  });
}

function newAwaitable(
  promise: PromiseLike<unknown>,
  floats: boolean,
  isResult: boolean,
): PyObjectPointer {
  const type = promiseType();
  const outcome = internal(own(callHelper(helper('Outcome'))));
  Promise.resolve(promise).then(
    (value) =>
      settle(
        outcome,
        true,
        floats ? new FloatArgument(value) : value,
        isResult ? newResult : toPython,
      ),
    (error: unknown) => settle(outcome, false, error),
  );
  return withNew(newAnchor(promise), (anchor) => callHelper(type, anchor, outcome.pointer));
}

export const promiseConversion: Extension = {
  toPython(value, path, floats) {
    const promise = value as PromiseLike<unknown>;
    return typeof promise.then === 'function'
      ? newAwaitable(promise, floats, path.root === RESULT)
      : undefined;
  },
  fromPython(object) {
    if (C.Py_TYPE(object) !== knownTypes.get(thread.session)) return undefined;
    return { value: withNew(callHelper(helper('handle_of'), object), handleValue) };
  },
};
