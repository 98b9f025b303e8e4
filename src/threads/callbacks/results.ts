/**
 * The results of JavaScript functions. Python often ignores one, so a result that does not convert is
 * handed over as an opaque object, which comes back as itself and fails only if Python uses it.
 */
import { PyErr_GetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { ConversionError, Path } from '../../convert/conversion-error.ts';
import { type Extension, isLazy } from '../../convert/extensions.ts';
import { FloatArgument } from '../../convert/markers.ts';
import { toPython, unconvertible } from '../../convert/to-python.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { getAttribute } from '../../types/calls/operations.ts';
import { raiseInPython } from '../../types/errors/error.ts';
import { handleValue, newHandle } from '../../types/ownership/handles.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import source from './results.py';

const helper = helperModule('results', source);

/** What errors call a function's result. */
export const RESULT = 'callback()';

/** Set when the first one is made, so that converting other objects loads nothing. */
const opaqueTypes = new WeakMap<Session, PyObjectPointer>();

function newOpaque(result: unknown, error: Error, items: PyObjectPointer | null): PyObjectPointer {
  opaqueTypes.set(thread.session, helper('Opaque'));
  // A type's name holds neither a NUL nor a lone surrogate.
  const message = error.message.replace(/\0|\p{Surrogate}/gu, '?');
  raiseInPython(error);
  return withNew(PyErr_GetRaisedException(), (exception) =>
    withNew(newHandle(unmarked(result)), (handle) =>
      callHelper(helper('opaque'), handle, exception, message, items),
    ),
  );
}

function unmarked(result: unknown): unknown {
  return result instanceof FloatArgument ? result.value : result;
}

/** Methods such as `end` return their stream, which is then seldom meant to be read. */
function isStream(value: unknown): boolean {
  return typeof value === 'object' && value !== null && isLazy(value) && !('next' in value);
}

/** A new reference to the result of a function, or of its promise. */
export function newResult(result: unknown, root = RESULT): PyObjectPointer {
  let made: PyObjectPointer;
  try {
    made = toPython(result, root);
  } catch (error) {
    if (error instanceof ConversionError) return newOpaque(result, error, null);
    throw error;
  }
  if (!isStream(unmarked(result)) || !C.PyAsyncGen_CheckExact(made)) return made;
  return withNew(made, () =>
    newOpaque(result, unconvertible(unmarked(result), new Path(root)), made),
  );
}

export const opaqueConversion: Extension = {
  fromPython(object) {
    const type = opaqueTypes.get(thread.session);
    if (type === undefined || !C.PyType_IsSubtype(C.Py_TYPE(object), type)) return undefined;
    return { value: withNew(getAttribute(object, '_handle'), handleValue) };
  },
};
