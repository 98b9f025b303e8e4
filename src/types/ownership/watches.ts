/**
 * Finds out which wrappers the garbage collector has taken. A finalizer for each would cost more
 * than most calls, so there is one, for a sentinel, and after each collection the list is swept.
 */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import type { Session } from '../../state/session.ts';

/** What must be known of a wrapper once it is gone. */
export interface Watch<Owner extends object> {
  readonly owner: WeakRef<Owner>;
  readonly session: Session;
  /** `null` once the wrapper has given its reference up. */
  pointer: PyObjectPointer | null;
}

const FEWEST_TO_COMPACT = 4096;

export class Watches<Owner extends object> {
  #list: Watch<Owner>[] = [];
  #compactAt = FEWEST_TO_COMPACT;
  #isArmed = false;
  readonly #sentinels: FinalizationRegistry<void>;

  /** `afterSweep` runs between ticks, when sessions may have new orphans. */
  constructor(afterSweep: () => void) {
    this.#sentinels = new FinalizationRegistry(() => {
      this.#isArmed = false;
      this.sweep();
      afterSweep();
    });
  }

  add(owner: Owner, pointer: PyObjectPointer, session: Session): Watch<Owner> {
    const watch = { owner: new WeakRef(owner), session, pointer };
    if (this.#list.push(watch) > this.#compactAt) this.#keep((each) => each.pointer !== null);
    this.#arm();
    return watch;
  }

  /** Makes orphans of the collected wrappers' references, and calls `visit` with each live wrapper. */
  sweep(visit?: (owner: Owner) => void): void {
    this.#keep(({ owner, session, pointer }) => {
      if (pointer === null || !session.alive) return false;
      const live = owner.deref();
      if (live === undefined) session.orphans.push(pointer);
      else visit?.(live);
      return live !== undefined;
    });
    if (this.#list.length > 0) this.#arm();
  }

  #keep(test: (watch: Watch<Owner>) => boolean): void {
    this.#list = this.#list.filter(test);
    this.#compactAt = Math.max(FEWEST_TO_COMPACT, 2 * this.#list.length);
  }

  #arm(): void {
    if (this.#isArmed) return;
    this.#isArmed = true;
    this.#sentinels.register({}, undefined);
  }
}
