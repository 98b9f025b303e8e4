/** Short lists of the newest errors, which hold them strongly only until garbage is next collected. */

const MOST_REMEMBERED = 16;

/** A `WeakRef` costs too much to make for every error, so it is made only for those that linger. */
export class RecentErrors<Item extends object> {
  /** Oldest first, as is `#strong`, whose errors are all newer than these. */
  #weak: WeakRef<Item>[] = [];
  readonly #strong: Item[] = [];

  get isEmpty(): boolean {
    return this.#strong.length === 0 && this.#weak.length === 0;
  }

  add(error: Item): void {
    if (this.#strong.push(error) > MOST_REMEMBERED) this.#strong.shift();
  }

  /** Leaves the errors to the garbage collector, but for the newest `spared`. */
  weaken(spared = 0): void {
    if (this.#strong.length <= spared) return;
    const errors = this.#strong.splice(0, this.#strong.length - spared);
    this.#weak = [...this.#weak, ...errors.map((error) => new WeakRef(error))].slice(
      -MOST_REMEMBERED,
    );
  }

  /** Those that have not been collected, newest first. */
  list(): Item[] {
    return [...this.#weak.flatMap((error) => error.deref() ?? []), ...this.#strong].reverse();
  }

  clear(): void {
    if (!this.isEmpty) this.#weak.length = this.#strong.length = 0;
  }
}

/**
 * Node prints an uncaught error after its exit handlers, when Python has stopped. So the newest
 * errors read their tracebacks just before that.
 */
export const errorsMade = new RecentErrors<{ settle(): void }>();

/** `PythonError`s thrown into Python in this tick, which come back as themselves. */
export const errorsInFlight = new RecentErrors<{ wraps(exception: bigint): boolean }>();

export function settleRecentErrors(): void {
  for (const error of errorsMade.list()) error.settle();
  errorsMade.clear();
}

/** Before a collection. The newest error in flight may be passing through a `finally` block. */
export function weakenRecentErrors(): void {
  errorsMade.weaken();
  errorsInFlight.weaken(1);
}

/** At the end of a tick, no error can come back any more. */
export function forgetErrorsInFlight(): void {
  errorsInFlight.clear();
}
