/**
 * This thread's hold on the GIL. The first call that needs it takes it, and the next tick gives it
 * up, so Python's threads run while Node idles and a tight loop pays nothing.
 */
import { native } from '../capi/binder.ts';
import { callbackDepth } from '../capi/callback-state.ts';
import { guardCalls, setGuarded } from '../capi/dispatch.ts';
import { perThread } from '../loader/thread.ts';
import { currentSession, Session, setSession } from './session.ts';

// Kept from the start, since fake timers replace it.
const nextTick = process.nextTick.bind(process);

/** Whether this thread holds the GIL. */
export let holdsGil = false;

/** The thread state to go back to, while the GIL is not held. */
export let parkedState: bigint | null = null;
let parkingScheduled = false;
/** Calls of `PyGILState_Ensure` not yet undone. As in C, they keep the GIL until they are. */
export let pins = 0;
const tickHooks: (() => void)[] = [];

let start: () => void = () => {
  throw new Error('Python is not running.');
};
let join: () => boolean = () => false;

/** Sets what `ensurePython` runs when this thread has no interpreter. */
export function setStarter(starter: () => void): void {
  start = starter;
}

/** Sets what attaches this thread to an interpreter started elsewhere, if there is one. */
export function setJoiner(joiner: () => boolean): void {
  join = joiner;
}

/** Adds work for the end of each tick that used Python. The GIL is still held, unless it was given up by hand. */
export function beforeParking(hook: () => void): void {
  tickHooks.push(hook);
}

let acquiring = (): void => {};
let [tickBegins, tickEnds] = [acquiring, acquiring];

/** Sets what runs just before this thread takes the GIL. */
export function beforeAcquiring(hook: () => void): void {
  acquiring = hook;
}

/** Sets what runs at the first use of Python in a tick, and last in that tick, before the GIL goes. */
export function aroundTick(begin: () => void, end: () => void): void {
  [tickBegins, tickEnds] = [begin, end];
}

export function addPins(count: number): void {
  pins += count;
  scheduleParking();
}

/** Shared, since any copy of the package may be the one that keeps this thread busy. */
const ticks = perThread('ticks.1', () => ({
  watchers: new Set<(tick: number) => void>(),
  count: 0,
  current: 0,
}));

/**
 * Tells `watcher` a new positive number when this thread takes the GIL, and 0 when it gives it up.
 * Returns the function that stops it.
 */
export function watchGil(watcher: (tick: number) => void): () => void {
  const { watchers, current } = ticks();
  watchers.add(watcher);
  watcher(current);
  return () => void watchers.delete(watcher);
}

function announce(tick: number): void {
  ticks().current = tick;
  for (const watcher of ticks().watchers) watcher(tick);
}

function setHeld(held: boolean): void {
  if (held !== holdsGil) announce(held ? (ticks().count++ % 2 ** 30) + 1 : 0);
  holdsGil = held;
  setGuarded(!held);
  if (held) scheduleParking();
}

/** Makes sure that the end of this tick runs the hooks and gives up the GIL. */
export function scheduleParking(): void {
  if (parkingScheduled) return;
  parkingScheduled = true;
  nextTick(park);
  tickBegins();
}

function park(): void {
  try {
    for (const hook of tickHooks) hook();
  } finally {
    parkingScheduled = false;
    tickEnds();
    if (pins === 0 && callbackDepth === 0) releaseGil();
  }
}

/** Gives up the GIL, if held. The next call that needs it takes it again. */
export function releaseGil(): void {
  if (!holdsGil) return;
  setHeld(false);
  parkedState = native('PyEval_SaveThread')();
}

/** Takes the GIL, if not held. Returns false when no interpreter is running. */
export function acquireGil(): boolean {
  if (holdsGil) return true;
  if (!currentSession.alive) return join();
  if (parkedState === null) {
    throw new Error(
      'This thread has no Python thread state. Give it one with PyEval_RestoreThread, ' +
        'PyThreadState_Swap or PyGILState_Ensure.',
    );
  }
  acquiring();
  native('PyEval_RestoreThread')(parkedState);
  setHeld(true);
  return true;
}

/** Before a call that takes the GIL by other means. */
export function aboutToAcquire(): void {
  acquiring();
}

/** Starts Python with the defaults if it is not running, and holds the GIL. */
export function ensurePython(): void {
  if (!holdsGil && !acquireGil()) start();
}

/** Start-up calls this once the thread holds the GIL of a running interpreter. */
export function threadAttached(): void {
  if (!currentSession.alive) setSession(new Session());
  followThreadState();
}

/** Shutdown calls this once the interpreter has ended, or this thread has left it. */
export function threadFinalized(): void {
  for (const session of sessions.values()) session.end();
  sessions.clear();
  currentSession.end();
  setSession(null);
  parkedState = null;
  pins = 0;
  setHeld(false);
}

/** The sessions of this thread, by `PyInterpreterState *`. */
const sessions = new Map<bigint, Session>();

/** The first is the main interpreter's. */
export function liveSessions(): Session[] {
  return [...sessions.values()];
}

/** After a call that left this thread holding the GIL, perhaps of another interpreter. */
export function followThreadState(): void {
  const interpreter: bigint = native('PyInterpreterState_Get')();
  if (!sessions.has(interpreter)) {
    sessions.set(interpreter, sessions.size === 0 ? currentSession : new Session());
  }
  setSession(sessions.get(interpreter)!);
  currentSession.state = native('PyThreadState_Get')() as bigint;
  setHeld(true);
}

/** Runs a callback that C made after taking the GIL for itself, while this thread had given it up. */
export function withBorrowedGil<Result>(callback: () => Result): Result {
  const [state, session, tick] = [parkedState, currentSession, ticks().current];
  followThreadState();
  try {
    return callback();
  } finally {
    setSession(session);
    leftThreadState(state);
    announce(tick);
  }
}

/** After a call that left no thread state current. `state` is the one to go back to, if any. */
export function leftThreadState(state: bigint | null): void {
  parkedState = state;
  setHeld(false);
}

/** After a sub-interpreter has ended. */
export function interpreterEnded(interpreter: bigint): void {
  sessions.get(interpreter)?.end();
  sessions.delete(interpreter);
  // The first session is the one this thread attached to.
  setSession([...sessions.values()][0] ?? null);
  leftThreadState(null);
}

/** Throws unless an interpreter is running. `name` is the function that needs one. */
export function requireInterpreter(name: string): void {
  if (currentSession.alive || join()) return;
  throw new Error(`${name} needs a running interpreter. Call Py_Initialize() or initialize().`);
}

/** These run with no thread state, whatever else the table says of them. */
const takesGilItself = /^(PyEval_(Restore|Acquire)Thread|PyGILState_Ensure|PyThreadState_Swap)$/;

guardCalls((info) => {
  if (info.needs === 'library') return;
  if (info.needs === 'gil-once-running') return void acquireGil();
  requireInterpreter(info.name);
  if (info.needs === 'gil' && !takesGilItself.test(info.name)) acquireGil();
});
