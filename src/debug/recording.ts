/** The open traces, and the entries that each collects. */
import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../loader/host.ts';
import type { Account, Holding } from './accounts.ts';
import type { EventKind, Owners, SourceSite } from './events.ts';
import { Ledger } from './ledger.ts';

/** A call, as entries and messages name it. */
export interface Act {
  readonly function: string;
  readonly via: string | null;
  readonly site: SourceSite | null;
}

/** An event, before a ledger numbers it. */
export interface Entry extends Act {
  readonly kind: EventKind;
  readonly account: Account | null;
  readonly description: string;
  refcount: number | null;
  owners: Owners;
  note: string | null;
  /** A reference that the library takes is `tentative` until it reaches the user or is released. */
  state: 'shown' | 'tentative' | 'withdrawn';
}

export class Recording {
  readonly ledger = new Ledger();
  /** The references acquired in this trace and not yet given up. */
  readonly holdings = new Set<Holding>();
  readonly faults: Entry[] = [];
  entries: Entry[] = [];
  dropped = 0;
  open = true;

  constructor(
    readonly maxEvents: number,
    readonly parent: Recording | undefined,
  ) {}

  add(entry: Entry): void {
    const { entries } = this;
    while (entries.at(-1)?.state === 'withdrawn') entries.pop();
    if (entries.push(entry) > this.#limit) this.trim();
  }

  #limit = 1024;

  /** Forgets withdrawn entries, and the oldest of the others beyond the cap. */
  trim(): void {
    let excess = this.entries.filter(({ state }) => state === 'shown').length - this.maxEvents;
    this.entries = this.entries.filter(({ state }) => {
      if (excess <= 0 || state !== 'shown') return state !== 'withdrawn';
      excess--;
      this.dropped++;
      return false;
    });
    this.#limit = 2 * this.entries.length + 1024;
  }
}

/** Concurrent async traces each see their own calls only. */
let storage: AsyncLocalStorage<Recording> | undefined;

/** Traces that follow no function, and see every call. */
export const ambient: Recording[] = [];

export function runWithin<Result>(recording: Recording, body: () => Result): Result {
  storage ??= new (builtin('node:async_hooks').AsyncLocalStorage)();
  return storage.run(recording, body);
}

export function innermostRecording(): Recording | undefined {
  return storage?.getStore();
}

/** Node's promise hooks slow every `await` for as long as a storage is enabled. */
export function stopFollowingContexts(): void {
  storage?.disable();
}

/** The open traces that the running code is inside, innermost first. */
export function currentRecordings(): Recording[] {
  const found: Recording[] = [];
  for (let each = innermostRecording(); each !== undefined; each = each.parent) {
    if (each.open) found.push(each);
  }
  return ambient.length === 0 ? found : found.concat(ambient);
}
