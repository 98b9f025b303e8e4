/** The way from the gate into a JavaScript function, and what becomes of an exception on the way back. */
import { hooks } from '../../state/hooks.ts';
import { enterCallback, leaveCallback, thread } from '../../state/thread.ts';
import { native } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import { withErrorSetAside } from '../pending-error.ts';
import { onTransfer, rawObserver } from '../transfers.ts';
import { isRepeatedCall, runDeferredCalls } from './deferred.ts';
import type { FunctionType } from './function-types.ts';
import { Call, isDeferred, Progress, Role } from './gate/layout.ts';
import { roleOf } from './roles.ts';
import { hasDeferredCalls, newTrampoline } from './trampolines.ts';
import { argumentReaders, halves, type Reader, resultWriter, words } from './words.ts';

const PROGRESS = 2 * Call.progress;

/** Up to this many nested callbacks, the stack is taken to have room. */
const SHALLOW = 16;
/** A destructor that would be nested deeper than this is deferred, as CPython's own are. */
const DEEPEST_RELEASE = 50;
let filler: undefined[] | undefined;

/** Throws `RangeError` unless 96 KiB of JavaScript's stack are free, enough to report it. */
function requireStack(): void {
  Reflect.apply(
    Function.prototype,
    null,
    (filler ??= new Array<undefined>(12_288).fill(undefined)),
  );
}

/** For a callback that has no way to fail. An error that was pending stays so. */
function reportUnraisable(error: unknown): void {
  withErrorSetAside(() => {
    hooks.raiseInPython(error);
    native('PyErr_WriteUnraisable')(null);
  });
}

function report(type: FunctionType, error: unknown, holdsGil: boolean): void {
  if (!type.mayUsePython || !holdsGil || !native('Py_IsInitialized')()) {
    console.error(`Exception ignored in a ${type.name} callback:`, error);
  } else if (type.failure === undefined) {
    reportUnraisable(error);
  } else {
    hooks.raiseInPython(error);
  }
}

/** The commonest numbers of arguments need no array. */
function withArguments(readers: readonly Reader[], callback: Slot): () => unknown {
  const [first, second, third] = readers;
  if (readers.length === 1) return (): unknown => callback(first());
  if (readers.length === 2) return (): unknown => callback(first(), second());
  if (readers.length === 3) return (): unknown => callback(first(), second(), third());
  return (): unknown => callback(...readers.map((read) => read()));
}

function traced(type: FunctionType, readers: readonly Reader[], callback: Slot): unknown {
  const args = readers.map((read) => read());
  for (const at of type.objectParameters) {
    if (args[at] !== null) onTransfer?.('lent', args[at] as bigint);
  }
  const result = type.checkResult(rawObserver!.runCallback(type, callback, args));
  if (type.returnsObject && result !== null) onTransfer?.('returned', result as bigint);
  return result;
}

/** Gives a function that runs `callback` for the current call, and gives its result or the failure. */
function caller(type: FunctionType, role: Role, callback: Slot): () => unknown {
  const readers = argumentReaders(type.signature.parameters);
  const direct = withArguments(readers, callback);
  // A traversal that ran in one pass of a collection must not be turned away in the next.
  const shallow = role === Role.traversal ? Infinity : SHALLOW;
  return () => {
    halves[PROGRESS] = Progress.running;
    const holdsGil = halves[2 * Call.holdsGil] !== 0;
    if (!holdsGil && type.needsGil && !native('PyGILState_Check')()) {
      console.error(`A ${type.name} pointer was called without the GIL, which is not allowed.`);
      return type.failure;
    }
    enterCallback();
    try {
      if (thread.callbackDepth > shallow) requireStack();
      return onTransfer === undefined
        ? type.checkResult(direct())
        : traced(type, readers, callback);
    } catch (error) {
      report(type, error, holdsGil);
      return type.failure;
    } finally {
      leaveCallback();
    }
  };
}

function isTooDeepFor(object: bigint): boolean {
  const { releasing } = thread;
  // An object's own finalizer, or the destructor of its base, belongs to the step that is running. So
  // does the first destructor of a deferred call, which would otherwise be deferred for ever.
  if (releasing.at(-1) === object || releasing.at(-1) === null) return false;
  if (releasing.length >= DEEPEST_RELEASE) return true;
  try {
    if (thread.callbackDepth >= SHALLOW) requireStack();
    return false;
  } catch {
    return true;
  }
}

function finish(write: (result: unknown) => void, result: unknown): void {
  write(result);
  halves[PROGRESS] = Progress.done;
}

/**
 * Freeing one object may free the next, along a chain of any length. A destructor that is too deep
 * leaves its call for the gate to defer, and the outermost one runs those when it has done.
 */
function release(call: () => unknown): void {
  const object = words[Call.integers];
  const holdsGil = halves[2 * Call.holdsGil] !== 0;
  if (holdsGil && halves[PROGRESS] === Progress.waiting && isTooDeepFor(object)) return;
  thread.releasing.push(object);
  try {
    call();
  } finally {
    thread.releasing.pop();
  }
  if (holdsGil && thread.releasing.length === 0 && hasDeferredCalls()) runDeferredCalls();
  halves[PROGRESS] = Progress.done;
}

function answerer(type: FunctionType, role: Role, callback: Slot): () => void {
  const call = caller(type, role, callback);
  const write = resultWriter(type.signature.result);
  const answer = (): void => finish(write, call());
  if (!isDeferred(role)) return answer;
  return () => {
    if (isRepeatedCall()) finish(write, 0);
    else if (role === Role.watcher) answer();
    else release(call);
  };
}

/**
 * A C function that runs `callback`, until `freeTrampoline`. `isLocal` says that no other thread will
 * call it.
 */
export function registerCallback(type: FunctionType, callback: Slot, isLocal = false): bigint {
  const role = roleOf(type);
  const pointer = newTrampoline(type, role, answerer(type, role, callback));
  if (!isLocal) hooks.pointerMade(role);
  return pointer;
}
