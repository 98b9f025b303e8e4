/** What a trace returns. */
import type { ErrorPath, Leak, LedgerEvent } from './events.ts';
import { ledgerPage } from './html.ts';
import { ledgerText } from './text.ts';

/** What happened to references during a trace. */
export class Ledger {
  /** In order. Only the newest `maxEvents` are kept. */
  readonly events: readonly LedgerEvent[] = [];
  /** The references that were acquired and never released, oldest first. */
  readonly leaks: readonly Leak[] = [];
  /** The calls that were refused, whether or not their errors were caught: the first 1,000. */
  readonly faults: readonly LedgerEvent[] = [];
  /** What is no leak and no fault, but needs saying. */
  readonly notes: readonly string[] = [];
  /** How many of the oldest events were dropped. Leaks and faults are found all the same. */
  readonly dropped: number = 0;
  /** From `checkErrorPaths`: each call that was made to fail, in order. Otherwise empty. */
  readonly errorPaths: readonly ErrorPath[] = [];

  /** A table of the events, then the faults, leaks and notes. */
  toString(): string {
    return ledgerText(this);
  }

  /** One page that needs no other file. It quotes the source lines around each event. */
  toHTML(): string {
    return ledgerPage(this);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
