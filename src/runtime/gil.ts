/**
 * This thread's hold on the GIL. The first call that needs it takes it. The end of the tick gives it
 * up, so Python's threads run while Node idles. operation.ts may give it up sooner.
 */
import { native } from '../capi/binder.ts';
import type { NativeFunctions } from '../capi/generated/natives.ts';
import type { FunctionInfo } from '../capi/table-types.ts';
import { keyOf, offsetIn, windowAt } from '../loader/memory-views.ts';
import { hooks, runSteps } from '../state/hooks.ts';
import { noSession, Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import { ticks } from './copies.ts';
import { hideIdleFrame, showFrameIfDue } from './script-frame.ts';
import { restoreInterval, shortenInterval } from './switch-interval.ts';

// Kept from the start, since fake timers replace it.
const nextTick = process.nextTick.bind(process);

/** Bound once, since with several threads every operation calls both. */
let saveThread: NativeFunctions['PyEval_SaveThread'];
let restoreThread: NativeFunctions['PyEval_RestoreThread'];

export function bindGilFunctions(): void {
  saveThread = native('PyEval_SaveThread');
  restoreThread = native('PyEval_RestoreThread');
}

export function addPins(count: number): void {
  thread.pins += count;
  beginTick();
}

/**
 * Tells `watcher` the tick's number when this thread takes the GIL, its negative when the thread gives
 * it up, and 0 when the tick ends. Returns the function that stops it.
 */
export function watchGil(watcher: (tick: number) => void): () => void {
  const { watchers, current } = ticks();
  watchers.add(watcher);
  watcher(current);
  return () => void watchers.delete(watcher);
}

function announce(tick: number): void {
  const shared = ticks();
  shared.current = tick;
  if (shared.watchers.size > 0) for (const watcher of shared.watchers) watcher(tick);
}

function setHeld(held: boolean): void {
  hideIdleFrame();
  const hasChanged = held !== thread.holdsGil;
  thread.holdsGil = thread.reliesOnGil = held;
  if (held) beginTick();
  if (hasChanged) announce(held ? ticks().count : thread.isInTick ? -ticks().count : 0);
}

/** Notes that this tick uses Python, so that its end runs the hooks and gives up the GIL. */
export function beginTick(): void {
  if (thread.isInTick) return;
  thread.isInTick = true;
  ticks().count = (ticks().count % 2 ** 30) + 1;
  nextTick(endTick);
  runSteps(hooks.tickBegins);
}

function endTick(): void {
  try {
    runSteps(hooks.tickEnds);
  } finally {
    thread.isInTick = false;
    if (thread.pins === 0 && thread.callbackDepth === 0) releaseGil();
    if (ticks().current < 0) announce(0);
  }
}

/** Gives up the GIL, if held. The next call that needs it takes it again. */
export function releaseGil(): void {
  if (!thread.holdsGil) return;
  try {
    setHeld(false);
    thread.parkedState = saveThread();
  } catch (error) {
    // JavaScript's stack overflowed before the GIL was given up.
    thread.holdsGil = thread.reliesOnGil = true;
    throw error;
  }
}

/** Takes the GIL, if not held. Returns false when no interpreter is running. */
export function acquireGil(): boolean {
  if (thread.holdsGil) {
    hideIdleFrame();
    return (thread.reliesOnGil = true);
  }
  if (!thread.session.alive) return hooks.join();
  if (thread.parkedState === null) {
    throw new Error(
      'This thread has no Python thread state. Give it one with PyEval_RestoreThread, ' +
        'PyThreadState_Swap or PyGILState_Ensure.',
    );
  }
  hooks.beforeTakingGil();
  const interval = thread.session.switchInterval ?? null;
  const usual = interval === null ? 0 : shortenInterval(interval);
  restoreThread(thread.parkedState);
  try {
    if (interval !== null) restoreInterval(interval, usual);
    setHeld(true);
  } finally {
    // It is held, even if JavaScript's stack has overflowed in those calls.
    thread.holdsGil = true;
  }
  return true;
}

/** Whether `acquireGil` has a thread state to go by. Raw code may have left the thread without one. */
export function canTakeGil(): boolean {
  return thread.holdsGil || thread.parkedState !== null;
}

/** Starts Python with the defaults if it is not running, and holds the GIL. */
export function ensurePython(): void {
  if (thread.reliesOnGil) return;
  if (!acquireGil()) hooks.start();
  showFrameIfDue();
}

/** Start-up calls this once the thread holds the GIL of a running interpreter. */
export function threadAttached(): void {
  if (!thread.session.alive) thread.session = new Session();
  followThreadState();
}

/** Shutdown calls this once the interpreter has ended, or this thread has left it. */
export function threadFinalized(): void {
  for (const session of thread.sessions.values()) session.end();
  thread.sessions.clear();
  thread.session.end();
  thread.session = noSession;
  thread.parkedState = null;
  thread.pins = 0;
  setHeld(false);
}

export function noteThreadState(session: Session, state: bigint): void {
  session.state = state;
  session.stateView = windowAt(keyOf(state));
  session.stateOffset = offsetIn(state);
}

/** After a call that left this thread holding the GIL, perhaps of another interpreter. */
export function followThreadState(): void {
  const interpreter = native('PyInterpreterState_Get')();
  if (!thread.sessions.has(interpreter)) {
    thread.sessions.set(interpreter, thread.sessions.size === 0 ? thread.session : new Session());
  }
  thread.session = thread.sessions.get(interpreter)!;
  noteThreadState(thread.session, native('PyThreadState_Get')());
  setHeld(true);
}

/** Runs a callback that C made after taking the GIL for itself, while this thread had given it up. */
export function withBorrowedGil<Result>(callback: () => Result): Result {
  const [state, session, tick] = [thread.parkedState, thread.session, ticks().current];
  followThreadState();
  // Whoever took it, perhaps another copy of the package, does not expect it to be given up.
  thread.pins++;
  try {
    return callback();
  } finally {
    thread.pins--;
    thread.session = session;
    leftThreadState(state);
    announce(tick);
  }
}

/** After a call that left no thread state current. `state` is the one to go back to, if any. */
export function leftThreadState(state: bigint | null): void {
  thread.parkedState = state;
  setHeld(false);
}

/** After a sub-interpreter has ended. */
export function interpreterEnded(interpreter: bigint): void {
  thread.sessions.get(interpreter)?.end();
  thread.sessions.delete(interpreter);
  // The first session is the one this thread attached to.
  thread.session = [...thread.sessions.values()][0] ?? noSession;
  leftThreadState(null);
}

/** Throws unless an interpreter is running. `name` is the function that needs one. */
export function requireInterpreter(name: string): void {
  if (thread.session.alive || hooks.join()) return;
  throw new Error(`${name} needs a running interpreter. Call Py_Initialize() or initialize().`);
}

/** These run with no thread state, whatever else the table says of them. */
const takesGilItself = /^(PyEval_(Restore|Acquire)Thread|PyGILState_Ensure|PyThreadState_Swap)$/;

/** Before a raw call while nothing relies on the GIL: takes it if the call needs it, or throws. */
export function prepareCall(info: FunctionInfo): void {
  hideIdleFrame();
  if (info.needs === 'library') return;
  if (info.needs === 'gil-once-running') return void acquireGil();
  requireInterpreter(info.name);
  if (info.needs !== 'gil' || takesGilItself.test(info.name)) return;
  acquireGil();
  showFrameIfDue();
}
