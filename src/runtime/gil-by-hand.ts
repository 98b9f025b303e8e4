/** The raw functions that move the GIL or the thread state, wrapped so that gil.ts can follow. */
import { native, type NativeName } from '../capi/binder.ts';
import type { NativeFunctions } from '../capi/generated/natives.ts';
import type { Output } from '../capi/pointers.ts';
import { library } from '../loader/library.ts';
import { hooks } from '../state/hooks.ts';
import { thread } from '../state/thread.ts';
import { sharedState } from './copies.ts';
import {
  acquireGil,
  addPins,
  followThreadState,
  interpreterEnded,
  leftThreadState,
  noteThreadState,
  releaseGil,
  requireInterpreter,
} from './gil.ts';
import { bindExtensionsDeeply, protectStack } from './interpreter-setup.ts';

const PyGILState_UNLOCKED = 1;

/** The native function, once this thread holds the GIL. */
function holding<Name extends NativeName>(name: Name): NativeFunctions[Name] {
  requireInterpreter(name);
  acquireGil();
  return native(name);
}

function restore(
  name: 'PyEval_RestoreThread' | 'PyEval_AcquireThread',
): (state: bigint | null) => void {
  return (state) => {
    requireInterpreter(name);
    if (state === null) throw new TypeError(`${name} takes a thread state, not NULL.`);
    // The library may have taken the GIL since the caller gave it up.
    releaseGil();
    hooks.beforeTakingGil();
    native(name)(state);
    if (state !== thread.parkedState) protectStack(state);
    followThreadState();
  };
}

/** Runs `make`, which makes a sub-interpreter and leaves it current if it succeeds. */
function newInterpreter<Result>(make: () => Result): Result {
  const before = holding('PyThreadState_Get')();
  const { helper, state: mainState } = sharedState().attachment ?? {};
  // interrupts.py needs to know.
  if (before === mainState) helper?.call('note', 'sub-interpreters', 'made');
  const result = make();
  followThreadState();
  const state = native('PyThreadState_Get')();
  if (state !== before) {
    protectStack(state);
    bindExtensionsDeeply();
  }
  return result;
}

function ensureState(
  name: 'PyThreadState_Ensure' | 'PyThreadState_EnsureFromView',
): (target: bigint) => bigint | null {
  return (target) => {
    requireInterpreter(name);
    const [held, hasState] = [thread.holdsGil, thread.holdsGil || thread.parkedState !== null];
    // So that the release comes back to this state, whichever interpreter the target is.
    if (hasState) acquireGil();
    else hooks.beforeTakingGil();
    const states = [...thread.sessions.values()].map(
      (session) => [session, session.state] as const,
    );
    const token = native(name)(target);
    if (token === null) return null;
    thread.afterStateRelease.push(() => {
      // A state that was made for the occasion is gone.
      for (const [session, state] of states) noteThreadState(session, state!);
      if (!hasState) return leftThreadState(null);
      followThreadState();
      if (!held) releaseGil();
    });
    protectStack(native('PyThreadState_Get')());
    addPins(1);
    followThreadState();
    return token;
  };
}

/** Gives up a GIL that is held with no thread state, which takes one. */
function releaseBareGil(): void {
  const own = native('PyGILState_GetThisThreadState')();
  const state = own ?? (native('PyThreadState_New')(native('PyInterpreterState_Main')()) as bigint);
  native('PyThreadState_Swap')(state);
  if (own !== null) native('PyEval_SaveThread')();
  else {
    native('PyThreadState_Clear')(state);
    native('PyThreadState_DeleteCurrent')();
  }
}

export const gilFunctions = {
  PyEval_SaveThread(): bigint {
    const state = holding('PyEval_SaveThread')();
    leftThreadState(state);
    return state;
  },
  PyEval_RestoreThread: restore('PyEval_RestoreThread'),
  PyEval_AcquireThread: restore('PyEval_AcquireThread'),
  PyEval_ReleaseThread(state: bigint): void {
    holding('PyEval_ReleaseThread')(state);
    leftThreadState(state);
  },
  PyGILState_Ensure(): number {
    requireInterpreter('PyGILState_Ensure');
    if (
      thread.holdsGil &&
      native('PyThreadState_Get')() !== native('PyGILState_GetThisThreadState')()
    ) {
      throw new Error('PyGILState_Ensure would wait for ever: another thread state is current.');
    }
    hooks.beforeTakingGil();
    const before = native('PyGILState_Ensure')();
    addPins(1);
    followThreadState();
    return before;
  },
  PyGILState_Release(before: number): void {
    if (thread.pins === 0) throw new Error('PyGILState_Release has no PyGILState_Ensure to undo.');
    const state = holding('PyThreadState_Get')();
    native('PyGILState_Release')(before);
    addPins(-1);
    if (before === PyGILState_UNLOCKED) leftThreadState(state);
  },
  PyThreadState_Ensure: ensureState('PyThreadState_Ensure'),
  PyThreadState_EnsureFromView: ensureState('PyThreadState_EnsureFromView'),
  PyThreadState_Release(token: bigint): void {
    const follow = thread.afterStateRelease.pop();
    if (!follow) throw new Error('PyThreadState_Release has no PyThreadState_Ensure to undo.');
    holding('PyThreadState_Release')(token);
    addPins(-1);
    follow();
  },
  // C's leave the thread state current without the GIL, which the end of a tick could not survive.
  PyEval_ReleaseLock: () => releaseGil(),
  PyEval_AcquireLock(): void {
    if (thread.parkedState !== null) acquireGil();
  },
  PyThreadState_Swap(state: bigint | null): bigint | null {
    requireInterpreter('PyThreadState_Swap');
    // Before 3.12 the C function leaves the GIL taken with no thread state, and nothing could then
    // give it up at the end of the tick. This is what it does from 3.12 on.
    releaseGil();
    const previous = thread.parkedState;
    if (state === null) leftThreadState(null);
    else restore('PyEval_RestoreThread')(state);
    return previous;
  },
  PyThreadState_DeleteCurrent(): void {
    holding('PyThreadState_DeleteCurrent')();
    leftThreadState(null);
  },
  Py_NewInterpreter: () => newInterpreter(native('Py_NewInterpreter')),
  Py_NewInterpreterFromConfig: (state: Output<bigint>, config: bigint) =>
    newInterpreter(() => native('Py_NewInterpreterFromConfig')(state, config)),
  Py_EndInterpreter(state: bigint): void {
    const interpreter = holding('PyThreadState_GetInterpreter')(state);
    native('Py_EndInterpreter')(state);
    if (library().minor < 12) releaseBareGil();
    interpreterEnded(interpreter);
  },
};
