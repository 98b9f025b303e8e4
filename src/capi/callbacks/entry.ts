/** The way from C into a JavaScript function, and what becomes of an exception on the way back. */
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import { hooks } from '../../state/hooks.ts';
import { enterCallback, leaveCallback, thread } from '../../state/thread.ts';
import { native } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import { withErrorSetAside } from '../pending-error.ts';
import { exact } from '../results.ts';
import { offsetOf } from '../structs/layout.ts';
import { onTransfer } from '../transfers.ts';
import type { FunctionType } from './function-types.ts';
import { newTrampoline } from './trampolines.ts';

/** Up to this many nested callbacks, the stack is taken to have room. */
const SHALLOW = 16;
let filler: undefined[] | undefined;

/**
 * Throws `RangeError` unless 96 KiB of JavaScript's stack are free, enough to report it. Were the
 * stack to fill up inside koffi instead, C would get an uninitialised result.
 */
function requireStack(): void {
  Reflect.apply(
    Function.prototype,
    null,
    (filler ??= new Array<undefined>(12_288).fill(undefined)),
  );
}

/** `PyGILState_Check` knows only a thread's first state, so any other is asked whose it is. */
function threadHoldsGil(): boolean {
  if (native('PyGILState_Check')()) return true;
  const getter =
    library().minor >= 13 ? 'PyThreadState_GetUnchecked' : '_PyThreadState_UncheckedGet';
  const state = native(getter)();
  if (state === null) return false;
  const owner = koffi().decode(state, offsetOf('PyThreadState', 'thread_id'), 'unsigned long');
  return owner === native('PyThread_get_thread_ident')();
}

/** For a callback that has no way to fail. An error that was pending stays so. */
function reportUnraisable(error: unknown): void {
  withErrorSetAside(() => {
    hooks.raiseInPython(error);
    native('PyErr_WriteUnraisable')(null);
  });
}

function report(type: FunctionType, error: unknown): void {
  if (!type.mayUsePython || !native('Py_IsInitialized')() || !threadHoldsGil()) {
    console.error(`Exception ignored in a ${type.name} callback:`, error);
  } else if (type.failure === undefined) {
    reportUnraisable(error);
  } else {
    hooks.raiseInPython(error);
  }
}

/** Takes one of koffi's callbacks, until `freeTrampoline`. */
export function registerCallback(type: FunctionType, callback: Slot, isBrief = false): bigint {
  const entry: Slot = (...args) => {
    // koffi runs another thread's call here while that thread keeps the GIL: any use would hang.
    if (type.needsGil && !threadHoldsGil()) {
      console.error(
        `A ${type.name} pointer was called from another thread, or without the GIL, which is not ` +
          'allowed. Use defineModule, defineType or confineToThread.',
      );
      return type.failure;
    }
    enterCallback();
    try {
      if (thread.callbackDepth > SHALLOW) requireStack();
      if (onTransfer !== undefined) {
        for (const at of type.objectParameters) if (args[at] !== null) onTransfer('lent', args[at]);
      }
      const result = type.checkResult(callback(...(type.hasWideIntegers ? args.map(exact) : args)));
      if (type.returnsObject && result !== null) onTransfer?.('returned', result as bigint);
      return result;
    } catch (error) {
      report(type, error);
      return type.failure;
    } finally {
      leaveCallback();
    }
  };
  return newTrampoline(type, entry, isBrief);
}
