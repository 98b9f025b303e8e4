/** Python functions whose bodies are JavaScript over raw pointers. Any Python thread may call them. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { required } from '../../types/errors/results.ts';
import { newHandle } from '../../types/ownership/handles.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import { assign, connectHelper } from '../mailbox/mailbox.ts';
import source from './functions.py';
import {
  connect,
  disconnect,
  locatePort,
  newPortType,
  type RawFunction,
  type Target,
} from './port.ts';
import { type AnyFunction, Place } from './scalar-calls.ts';

export type { RawFunction };

export interface RawCallableOptions {
  readonly name: string;
  readonly doc?: string | undefined;
  /** What `inspect.signature` shows. It checks nothing. */
  readonly signature?: string | undefined;
  /** The function that the body calls with converted values, if that is all it does. */
  readonly converted?: AnyFunction;
  /** Runs on this thread, with the GIL, soon after Python has freed the function. */
  readonly onRelease?: () => void;
}

const helper = helperModule('functions', source);

/** The context variable through which a function learns of the asynchronous call above it. */
export function originVariable(): PyObjectPointer {
  return helper('origin');
}

const anchorType = perInterpreter(() => {
  assign(required(C.PyFunction_GetGlobals(helper('set_up'))), 'Port', newPortType());
  connectHelper(helper, 'on_close', 'post', 'relay', 'tick');
  locatePort(helper('port'));
  return helper('Anchor');
});

/**
 * A new reference to an object that keeps `value` alive, as a handle does. When another thread frees
 * it, the event loop is woken to let go of the value. Its `handle` attribute is the handle.
 */
export function newAnchor(value: unknown, onRelease?: () => void): PyObjectPointer {
  const type = anchorType();
  const anchor = withNew(newHandle(value, onRelease), (handle) => callHelper(type, handle));
  // As with a handle, a destructor in the same cycle may still use the value.
  C.PyObject_GC_UnTrack(anchor);
  return anchor;
}

/** A new reference to an ordinary Python function that runs `body` on this thread. */
export function newRawCallable(body: RawFunction, options: RawCallableOptions): PyObjectPointer {
  const { name, doc = null, signature = '(*args, **kwargs)', converted, onRelease } = options;
  const isUnary = converted?.length === 1;
  let target: Target | null = null;
  const anchor = newAnchor(null, () => {
    // If the anchor cannot be made, its handle is released with nothing connected.
    if (target !== null) disconnect(target);
    onRelease?.();
  });
  target = { body, converted, isUnary, anchor: new Place(anchor) };
  connect(target);
  const make = helper(isUnary ? 'unary_function' : 'function');
  return withNew(anchor, () => callHelper(make, anchor, name, doc, signature));
}
