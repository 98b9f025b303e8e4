/** Moving this thread between its interpreters, and getting a terminated Worker out of any of them. */
import { native } from '../capi/binder.ts';
import { library } from '../loader/library.ts';
import { hasGlibc } from '../loader/system.ts';
import { isMainThread } from '../loader/thread.ts';
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import { sharedState } from './copies.ts';
import { ExitCalls, type ExitCall } from './exit-calls.ts';
import { acquireGil, followThreadState, leftThreadState, releaseGil } from './gil.ts';
import { operation } from './operation.ts';

/**
 * Before 3.12, `PyGILState_Ensure` hangs while a sub-interpreter's state is current. So for that long
 * a Worker leaves an exit call here that swaps it out.
 */
let escape: ExitCalls | undefined;

function escapeCalls(): ExitCalls {
  // With glibc the departure runs them. Without, they are Node's newest hooks, which it runs first.
  return (escape ??= hasGlibc() ? new ExitCalls() : new ExitCalls().atThreadExit());
}

/**
 * Has a Worker take `calls` in the current interpreter as it leaves Python, even if it is terminated.
 * Calls cannot be withdrawn: the result takes them now instead, in that same interpreter.
 */
export function beforeDeparture(...calls: ExitCall[]): () => void {
  if (isMainThread()) return () => {};
  const { departure, state: mainState } = sharedState().attachment!;
  const { state } = thread.session;
  if (!hasGlibc()) {
    // Node's hooks can swap to a state only once, so they stay in the main interpreter.
    const own = state === mainState ? [...calls] : [];
    if (library().minor >= 12) own.unshift(['PyThreadState_Swap', mainState]);
    if (own.length > 0) departure.prepend(['PyGILState_Ensure'], ...own);
    return () => {};
  }
  const own = new ExitCalls().prepend(['PyThreadState_Swap', state], ...calls);
  departure.prepend(
    ['__cxa_finalize', escapeCalls().group],
    ['PyGILState_Ensure'],
    ['__cxa_finalize', own.group],
    ['PyThreadState_Swap', mainState],
  );
  return () => own.run();
}

/** Before 3.12: runs `work`, which may leave any state current, and makes the present one so again. */
export function swappingBack<Result>(work: () => Result): Result {
  acquireGil();
  const home = native('PyThreadState_Get')();
  const arms = thread.swapDepth++ === 0 && !isMainThread();
  if (arms) {
    escapeCalls().prepend(['PyThreadState_Swap', sharedState().attachment!.state]);
  }
  try {
    return work();
  } finally {
    thread.swapDepth--;
    if (!thread.holdsGil) native('PyEval_RestoreThread')(home);
    if (arms) escapeCalls().run();
    native('PyThreadState_Swap')(home);
    followThreadState();
  }
}

/** From 3.12: the same. It takes the present interpreter's GIL again only if that is held now. */
export function parkingBack<Result>(work: () => Result): Result {
  const [home, held] = [thread.session, thread.holdsGil];
  const state = held ? native('PyThreadState_Get')() : thread.parkedState;
  try {
    return work();
  } finally {
    if (home.alive) {
      releaseGil();
      thread.session = home;
      leftThreadState(state);
      if (held) acquireGil();
    }
  }
}

/** Runs `work` as an operation in a live session of this thread, holding its GIL, and then goes back. */
export function inSession<Result>(session: Session, work: () => Result): Result {
  return operation(() => {
    if (session === thread.session) {
      acquireGil();
      return work();
    }
    session.entries++;
    try {
      return switchTo(session, work);
    } finally {
      session.entries--;
    }
  });
}

function switchTo<Result>(session: Session, work: () => Result): Result {
  if (library().minor < 12) {
    return swappingBack(() => {
      native('PyThreadState_Swap')(session.state);
      followThreadState();
      return work();
    });
  }
  return parkingBack(() => {
    releaseGil();
    thread.session = session;
    leftThreadState(session.state);
    acquireGil();
    return work();
  });
}
