/**
 * Where this JavaScript thread stands with Python: its hold on the GIL, its interpreter, and the
 * callbacks on its stack. Anyone may read these. Each member says who may change it.
 *
 * Every thread loads its own copy of the package, so there is no locking here. A thread can also
 * load several copies, as it does under Jest. What those must agree on is in runtime/copies.ts.
 */
import { noSession, type Session } from './session.ts';

class ThreadState {
  /**
   * Whether this thread holds the GIL. Python's memory may be read or written only while it does.
   * Only runtime/gil.ts changes it.
   */
  holdsGil = false;

  /**
   * Whether running code counts on the GIL staying held: an operation, a callback, or raw code that
   * has used it in this tick. It is true only while `holdsGil` is. Between two operations the GIL may
   * be held with this false, and may then be given up at any moment. Taking the GIL sets it, and
   * runtime/operation.ts clears it.
   */
  reliesOnGil = false;

  /**
   * The `PyThreadState *` with which to take the GIL again. It means something only while the GIL is
   * not held. It is null when raw code has left the thread with no state, and before Python starts.
   * Only runtime/gil.ts changes it.
   */
  parkedState: bigint | null = null;

  /**
   * How many calls of `PyGILState_Ensure` or `PyThreadState_Ensure` raw code has not yet undone. As
   * in C, the GIL is kept until it has, even past the end of a tick. A callback for which C
   * took the GIL itself counts as one. Only runtime/gil.ts changes it.
   */
  pins = 0;

  /**
   * True from the first use of Python in a tick until `hooks.tickEnds` has run. A tick is one
   * stretch of JavaScript, which ends when Node runs its `process.nextTick` queue.
   */
  isInTick = false;

  /**
   * The interpreter that calls go to. It is not `alive` while Python is not running. Whoever changes
   * it must also make that interpreter's thread state current, so only `src/runtime` does.
   */
  session: Session = noSession;

  /** Every interpreter that this thread has used, by `PyInterpreterState *`. The main one is first. */
  readonly sessions = new Map<bigint, Session>();

  /**
   * How many callbacks from C are on the stack. Above zero, C frames lie beneath the running code.
   * Python must then not be finalized, and an object that was lent to those frames must not be
   * freed. Every callback calls `enterCallback` first and `leaveCallback` last, whatever happens.
   */
  callbackDepth = 0;

  /**
   * The objects whose raw destructors are on the stack, outermost first, with null for each run of
   * deferred calls. Only src/capi/callbacks changes it.
   */
  readonly releasing: (bigint | null)[] = [];

  /**
   * While the object of a deferred call is being freed: that call's function pointer, by its index, and
   * the low half of its first argument. Only capi/callbacks/deferred.ts changes it.
   */
  answeredCall: readonly [index: number, firstArgument: number] | undefined = undefined;

  /**
   * Above zero, the library is making something for itself, such as a cache. Wrappers made meanwhile
   * belong to no scope, and the tracer does not count them as leaks. `asHousekeeping` changes it.
   */
  housekeeping = 0;

  /** What C's `_save` variable would hold, for each `Py_BEGIN_ALLOW_THREADS` block that is open. */
  readonly savedStates: unknown[] = [];

  /** For each `PyThreadState_Ensure` not yet undone, the work that follows its release. */
  readonly afterStateRelease: (() => void)[] = [];

  /** Before 3.12: how many switches to another interpreter have yet to come back. */
  swapDepth = 0;

  /**
   * An address near the top of the stack on which koffi runs C. It is measured once, as the thread
   * attaches, because inside a callback part of that stack is in use.
   */
  stackTop: bigint | undefined = undefined;

  /**
   * The tracer's part in the end of a tick and in shutdown. The first trace sets it, and it stays set,
   * since the tracer may hold freed memory back for longer than the trace lasts.
   */
  tracer: { endTick(): void; shutDown(): void } | undefined = undefined;
}

export const thread = new ThreadState();

export function enterCallback(): void {
  thread.callbackDepth++;
  thread.reliesOnGil = thread.holdsGil;
}

export function leaveCallback(): void {
  thread.callbackDepth--;
}
