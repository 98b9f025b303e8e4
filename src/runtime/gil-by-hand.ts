/** The raw functions that move the GIL or the thread state, wrapped so that gil.ts can follow. */
import { native } from '../capi/binder.ts';
import { provide } from '../capi/implementations.ts';
import {
  acquireGil,
  addPins,
  followThreadState,
  interpreterEnded,
  leftThreadState,
  parkedState,
  pins,
  releaseGil,
  requireInterpreter,
} from './gil.ts';

const PyGILState_UNLOCKED = 1;

/** The native function, once this thread holds the GIL. */
function holding(name: string): ReturnType<typeof native> {
  requireInterpreter(name);
  acquireGil();
  return native(name);
}

function restore(name: string): (state: bigint) => void {
  return (state) => {
    requireInterpreter(name);
    // The library may have taken the GIL since the caller gave it up.
    releaseGil();
    native(name)(state);
    followThreadState();
  };
}

function newInterpreter(name: string): (...args: unknown[]) => unknown {
  return (...args) => {
    const result: unknown = holding(name)(...args);
    followThreadState();
    return result;
  };
}

provide({
  PyEval_SaveThread(): bigint {
    const state: bigint = holding('PyEval_SaveThread')();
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
    const before: number = native('PyGILState_Ensure')();
    addPins(1);
    followThreadState();
    return before;
  },
  PyGILState_Release(before: number): void {
    if (pins === 0) throw new Error('PyGILState_Release has no PyGILState_Ensure to undo.');
    const state: bigint = holding('PyThreadState_Get')();
    native('PyGILState_Release')(before);
    addPins(-1);
    if (before === PyGILState_UNLOCKED) leftThreadState(state);
  },
  PyThreadState_Swap(state: bigint | null): bigint | null {
    requireInterpreter('PyThreadState_Swap');
    if (parkedState !== null) acquireGil();
    const previous: bigint | null = native('PyThreadState_Swap')(state);
    if (state === null) leftThreadState(null);
    else followThreadState();
    return previous;
  },
  PyThreadState_DeleteCurrent(): void {
    holding('PyThreadState_DeleteCurrent')();
    leftThreadState(null);
  },
  Py_NewInterpreter: newInterpreter('Py_NewInterpreter'),
  Py_NewInterpreterFromConfig: newInterpreter('Py_NewInterpreterFromConfig'),
  Py_EndInterpreter(state: bigint): void {
    const interpreter: bigint = holding('PyThreadState_GetInterpreter')(state);
    native('Py_EndInterpreter')(state);
    interpreterEnded(interpreter);
  },
});
