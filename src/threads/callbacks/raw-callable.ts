/** Python functions whose bodies are JavaScript over raw pointers. Any Python thread may call them. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { library } from '../../loader/library.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { required } from '../../types/errors/results.ts';
import { heapLayout } from '../../types/heap/layout.ts';
import { newHandle } from '../../types/ownership/handles.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import { assign, connectHelper } from '../mailbox/mailbox.ts';
import source from './functions.py';
import { Greenlets } from './greenlets.ts';
import { type Body, connect, disconnect, entries, newPortType } from './port.ts';
import { openShortcut } from './shortcut.ts';

/**
 * Answers a call. `args` is a tuple and `kwargs` a dict that is not empty, both borrowed. It returns
 * a new reference, or NULL with the error set, or throws.
 */
export type RawFunction = (
  args: PyObjectPointer,
  kwargs: PyObjectPointer | null,
) => PyObjectPointer | null;

export interface RawCallableOptions {
  readonly name: string;
  readonly doc?: string | undefined;
  /** What `inspect.signature` shows. It checks nothing. */
  readonly signature?: string | undefined;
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

const greenlets = perInterpreter(() => new Greenlets());

const shortcut = perInterpreter(() => ({
  putInto: openShortcut({
    enter: entries.shortcut,
    owner: required(C.PyByteArray_AsString(helper('owner'))),
    pause: helper('pause'),
  }),
}));

/** A new reference to an ordinary Python function that runs `body` on this thread. */
export function newCallable(body: Body, options: RawCallableOptions): PyObjectPointer {
  const { name, doc = null, signature = '(*args, **kwargs)', onRelease } = options;
  const target = { body, greenlets: greenlets() };
  const connected: PyObjectPointer[] = [];
  const link = (object: PyObjectPointer): void => {
    connected.push(object);
    connect(object, target);
  };
  const anchor = newAnchor(null, () => {
    for (const object of connected) disconnect(object, target);
    onRelease?.();
  });
  return withNew(anchor, () => {
    link(anchor);
    const putInto = heapLayout() === null ? null : shortcut().putInto;
    const make = (maker: string, inner: PyObjectPointer): PyObjectPointer => {
      const fn = callHelper(helper(maker), inner, name, doc, signature);
      if (putInto === null) return fn;
      link(fn);
      putInto(fn);
      return fn;
    };
    const fn = make('function', anchor);
    if (putInto === null || library().minor !== 11) return fn;
    return withNew(fn, () => make('forwarder', fn));
  });
}

/** The same for a body that takes its arguments as a tuple. */
export function newRawCallable(body: RawFunction, options: RawCallableOptions): PyObjectPointer {
  return newCallable(
    (args, kwargs) => withNew(args.newTuple(), (tuple) => body(tuple, kwargs)),
    options,
  );
}
