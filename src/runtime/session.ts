import { asHousekeeping } from '../capi/dispatch.ts';

/**
 * One life of one interpreter, as this thread sees it. Wrappers and caches remember theirs, so that
 * none is used after `finalize()` or with another interpreter.
 */
export class Session {
  /** False once the interpreter has ended. Its objects must not be touched after that. */
  alive = true;
  /** The values of `perInterpreter`, by slot. */
  readonly cache: unknown[] = [];
  /** References whose wrappers went away while they could not be released. */
  readonly orphans: bigint[] = [];
  /** The thread state with which this thread last ran in the interpreter. */
  state: bigint | null = null;
  /** How many calls of `inSession` have switched to it and not yet come back. */
  entries = 0;
  readonly #endHooks: (() => void)[] = [];

  /** Adds work for when the interpreter has ended, or this thread has left it. Python is out of reach by then. */
  onEnd(hook: () => void): void {
    this.#endHooks.push(hook);
  }

  end(): void {
    this.alive = false;
    for (const hook of this.#endHooks.splice(0)) hook();
  }
}

const none = new Session();
none.alive = false;

/** The session that calls on this thread go to. It is not `alive` while Python is not running. */
export let currentSession = none;

/** Makes `session` current, or with `null`, none. The caller switches the thread state. */
export function setSession(session: Session | null): void {
  currentSession = session ?? none;
}

let slotCount = 0;

/**
 * A getter that makes its value once per interpreter, on first use. Python must be running.
 * Wrappers made meanwhile belong to no scope.
 */
export function perInterpreter<Value>(make: () => Value): () => Value {
  const slot = slotCount++;
  return () =>
    (currentSession.cache[slot] as Value) ?? (currentSession.cache[slot] = asHousekeeping(make));
}

const shutdownHooks: (() => void)[] = [];

/** Adds work for just before this thread finalizes the interpreter or leaves it. */
export function onShutdown(hook: () => void): void {
  shutdownHooks.push(hook);
}

/** Runs the hooks of `onShutdown`, upper layers first. The caller holds the GIL. */
export function runShutdownHooks(): void {
  for (const hook of shutdownHooks.toReversed()) hook();
}
