/** Python functions whose bodies are JavaScript over raw pointers. Any Python thread may call them. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { toAddress } from '../loader/memory.ts';
import { newHandle } from '../types/handles.ts';
import { required } from '../types/results.ts';
import { withNew } from '../types/values.ts';
import { invoke } from './helper-calls.ts';
import { mailbox } from './mailbox.ts';
import { connect, disconnect, type RawFunction } from './port.ts';

export type { RawFunction };

export interface RawCallableOptions {
  readonly name: string;
  readonly doc?: string | undefined;
  /** Runs on this thread, with the GIL, soon after Python has freed the function. */
  readonly onRelease?: () => void;
}

/**
 * A new reference to an object that keeps `value` alive, as a handle does. When another thread frees
 * it, the event loop is woken to let go of the value. Its `handle` attribute is the handle.
 */
export function newAnchor(value: unknown, onRelease?: () => void): PyObjectPointer {
  const type = mailbox().global('Anchor');
  return withNew(newHandle(value, onRelease), (handle) =>
    required(C.PyObject_CallOneArg(type, handle)),
  );
}

/** A new reference to an ordinary Python function that runs `body` on this thread. */
export function newRawCallable(body: RawFunction, options: RawCallableOptions): PyObjectPointer {
  const { name, doc = null, onRelease } = options;
  // One body may serve many functions, and each must be told from the others.
  const target: RawFunction = body.bind(undefined);
  let address = 0;
  const anchor = newAnchor(target, () => {
    disconnect(address, target);
    onRelease?.();
  });
  connect((address = toAddress(anchor)), target);
  return withNew(anchor, () => invoke(mailbox().global('function'), anchor, name, doc));
}
