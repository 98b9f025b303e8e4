/**
 * Finds out which wrappers the garbage collector has taken. A finalizer for each would cost more
 * than most calls, so there is one, for a sentinel, and after each collection the list is swept.
 */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import type { Session } from '../../state/session.ts';

interface Holder {
  readonly session: Session;
  readonly held: PyObjectPointer | null;
}

/** What must be known of a wrapper once it is gone. */
export interface Watch<Owner extends object> {
  readonly owner: WeakRef<Owner>;
  readonly session: Session;
  /** `null` once the wrapper has given its reference up. */
  pointer: PyObjectPointer | null;
}

/** Starts to watch a wrapper that holds its reference. */
export function watch<Owner extends Holder>(owner: Owner): Watch<Owner> {
  return { owner: new WeakRef(owner), session: owner.session, pointer: owner.held };
}

/**
 * Makes orphans of the collected wrappers' references, and calls `visit` with each live wrapper.
 * Gives the watches that are still needed.
 */
export function sweep<Owner extends Holder>(
  watches: readonly Watch<Owner>[],
  visit?: (owner: Owner) => void,
): Watch<Owner>[] {
  return watches.filter(({ owner, session, pointer }) => {
    if (pointer === null || !session.alive) return false;
    const live = owner.deref();
    if (live === undefined) session.orphans.push(pointer);
    else visit?.(live);
    return live !== undefined;
  });
}

const FEWEST_TO_COMPACT = 4096;

export class Watches<Owner extends Holder> {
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

  add(owner: Owner): Watch<Owner> {
    const added = watch(owner);
    if (this.#list.push(added) > this.#compactAt) {
      this.#keep(this.#list.filter((each) => each.pointer !== null));
    }
    this.#arm();
    return added;
  }

  sweep(visit?: (owner: Owner) => void): void {
    this.#keep(sweep(this.#list, visit));
    if (this.#list.length > 0) this.#arm();
  }

  #keep(list: Watch<Owner>[]): void {
    this.#list = list;
    this.#compactAt = Math.max(FEWEST_TO_COMPACT, 2 * list.length);
  }

  #arm(): void {
    if (this.#isArmed) return;
    this.#isArmed = true;
    this.#sentinels.register({}, undefined);
  }
}
