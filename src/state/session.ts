/** What this thread keeps for each interpreter that it uses. */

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
  /** The same address as a view of memory and an offset in it, which are quicker to read through. */
  stateView: Pick<DataView, 'getInt32'> | null = null;
  stateOffset = 0;
  /** The interpreter's switch interval, once runtime/switch-interval.ts has looked. */
  switchInterval: { get(): number; set(value: number): void } | null | undefined = undefined;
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

/** Stands for the current session while Python is not running. It is never `alive`. */
export const noSession = new Session();
noSession.end();
