/** Turns what a trace recorded into its ledger. */
import type { Leak, LedgerEvent, TracedObject } from './events.ts';
import { callText } from './faults.ts';
import { countOf, mayBeAlive } from './objects.ts';
import type { Account, Entry, Holding, Recording } from './records.ts';
import { isBundled } from './sites.ts';
import { counted, objectText } from './wording.ts';

const MOST_IMMORTAL_NOTES = 5;

/** The references still held. If an object's count is lower, the rest were released out of sight. */
function outstanding(recording: Recording): Holding[] {
  const room = new Map<Account, number>();
  return [...recording.holdings].filter(({ account, entries }) => {
    if (entries.length === 0) return false;
    if (!account.session.alive) return true;
    const left = room.get(account) ?? (mayBeAlive(account.address) ? countOf(account.address) : 0);
    room.set(account, left - 1);
    return left > 0;
  });
}

function notesOn(recording: Recording, immortals: readonly Entry[]): string[] {
  const { dropped, maxEvents } = recording;
  const unreleased = immortals.map(
    (entry) =>
      `${objectText({ ...entry, typeName: entry.account!.typeName })} from ${callText(entry)} ` +
      'was not released. It is immortal, so nothing is lost; before Python 3.12 this is a leak.',
  );
  const notes = [...recording.notes, ...[...new Set(unreleased)].slice(0, MOST_IMMORTAL_NOTES)];
  if (dropped > 0) {
    notes.push(
      `The ledger keeps ${counted(maxEvents, 'event')}, and dropped the ${dropped} oldest.`,
    );
  }
  if (isBundled()) {
    notes.push(
      'The library is bundled with your code, so no line or misuse can be put down to you.',
    );
  }
  return notes;
}

export function fillLedger(recording: Recording): void {
  const held = outstanding(recording);
  const acquisitions = held.map(({ entries }) => entries.at(-1)!);
  for (const entry of acquisitions) entry.state = 'shown';
  recording.trim();
  const entries = recording.entries.filter(({ state }) => state === 'shown');

  const objects = new Map<Account, TracedObject>();
  const objectOf = ({ account, description }: Entry): TracedObject | null => {
    if (account === null) return null;
    const last = objects.get(account);
    if (last?.description === description) return last;
    const { typeName, immortal, interned } = account;
    const id = last?.id ?? objects.size + 1;
    const address = `0x${account.address.toString(16)}`;
    objects.set(account, { id, address, typeName, description, immortal, interned });
    return objects.get(account)!;
  };
  const eventOf = (entry: Entry, step: number): LedgerEvent => {
    const { kind, via, refcount, owners, site, note } = entry;
    const object = objectOf(entry);
    const event = {
      step,
      kind,
      function: entry.function,
      via,
      object,
      refcount,
      owners,
      site,
      note,
    };
    return entry.code === undefined ? event : { ...event, code: entry.code };
  };
  const { dropped } = recording;
  const events = new Map(entries.map((entry, at) => [entry, eventOf(entry, dropped + at + 1)]));
  const find = (entry: Entry): LedgerEvent => events.get(entry) ?? eventOf(entry, 0);

  Object.assign(recording.ledger, {
    events: [...events.values()],
    leaks: acquisitions.filter(({ account }) => !account!.immortal).map(find) as Leak[],
    faults: recording.faults.filter(({ state }) => state === 'shown').map(find),
    notes: notesOn(
      recording,
      acquisitions.filter(({ account }) => account!.immortal),
    ),
    dropped,
  });
  recording.entries = [];
  recording.holdings.clear();
}
