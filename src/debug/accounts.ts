/** Keeps the accounts of each interpreter's objects, and enters events in the open traces. */
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import type { EventKind } from './events.ts';
import { countOf, mayBeAlive, typeOf } from './objects.ts';
import { currentRecordings } from './recording.ts';
import {
  Account,
  type Act,
  type CallbackFrame,
  type Entry,
  type Field,
  type Holding,
  type Recording,
} from './records.ts';

/** Beyond this many, the oldest objects that nobody here owns are forgotten. */
const MOST_REMEMBERED = 100_000;

/** What the tracer knows of one interpreter. */
class Book {
  readonly accounts = new Map<bigint, Account>();
  /** Objects to which the user may own a reference that the tracer did not see acquired. */
  readonly uncertain = new Set<bigint>();
  limit = MOST_REMEMBERED;

  /** The user's callbacks that are running, innermost last. */
  readonly callbacks: CallbackFrame[] = [];
  /** The fields that are followed, by their own addresses and by their objects. */
  readonly fields = new Map<bigint, Field>();
  readonly fieldsByOwner = new Map<bigint, Field[]>();
  /** The module or instance to which each result of `PyModule_GetState` and its like belongs. */
  readonly stateOwners = new Map<bigint, bigint>();
  /**
   * Objects that were just stored by someone who may be about to take the reference for the field.
   * Until then, a reference from outside the callback may stand in for it.
   */
  readonly earlyWrites = new Map<bigint, { field?: Field; standIn?: Holding }>();
  /** Each field that a traversal misses is reported once for its type. */
  readonly missedFields = new Set<string>();
}

let books = new WeakMap<Session, Book>();

export function book(): Book {
  let found = books.get(thread.session);
  if (found === undefined) books.set(thread.session, (found = new Book()));
  return found;
}

export function forgetAccounts(): void {
  books = new WeakMap();
}

export function markUncertain(address: bigint): void {
  const { uncertain } = book();
  if (uncertain.add(address).size > 10 * MOST_REMEMBERED) uncertain.clear();
}

/** Starts afresh for an object that is alive, whatever was at its address before. */
export function openAccount(address: bigint): Account {
  const current = book();
  const { accounts } = current;
  const former = accounts.get(address);
  if (former !== undefined) closeAccount(former);
  if (accounts.size >= current.limit) {
    for (const [key, account] of accounts) {
      if (accounts.size <= MOST_REMEMBERED / 2) break;
      if (account.owned === 0 && !account.quarantined) accounts.delete(key);
    }
    current.limit = Math.max(MOST_REMEMBERED, 2 * accounts.size);
  }
  const account = new Account(address);
  accounts.delete(address);
  accounts.set(address, account);
  return account;
}

/** The account of an object that is alive. */
export function accountOf(address: bigint): Account {
  const known = book().accounts.get(address);
  const isSame = known?.freed === false && (known.owned > 0 || known.type === typeOf(address));
  return isSame ? known : openAccount(address);
}

/** The object is gone, so any references still on its account were released out of sight. */
export function closeAccount(account: Account): void {
  account.freed = true;
  for (const holding of [...account.raw, ...account.temporary, ...account.wrapped]) drop(holding);
}

/** Whether the object can be read: it is owned here, and has not visibly gone behind our back. */
export function isReadable(account: Account): boolean {
  return account.owned > 0 && !account.freed && mayBeAlive(account.address);
}

export interface EntryDetails {
  /** The default is the object's present count. */
  refcount?: number | null;
  note?: string | null;
  tentative?: boolean;
  /** Traces that record it besides the current ones. */
  also?: readonly Recording[];
}

export function record(
  kind: EventKind,
  act: Act,
  account: Account | null,
  { refcount, note = null, tentative = false, also = [] }: EntryDetails = {},
): Entry {
  const entry: Entry = {
    kind,
    function: act.function,
    via: act.via,
    site: act.site,
    account,
    description: account?.description ?? '',
    refcount: refcount === undefined ? countOf(account!.address) : refcount,
    owners: account?.owners ?? { raw: 0, wrappers: 0, container: null },
    note,
    state: tentative ? 'tentative' : 'shown',
  };
  if (account !== null && !tentative) account.shown++;
  const current = currentRecordings();
  for (const recording of current) recording.add(entry);
  for (const each of also) if (each.open && !current.includes(each)) each.add(entry);
  if (account !== null) account.audience = current.length > 0 ? current : also;
  return entry;
}

export function setState(holding: Holding, state: 'shown' | 'withdrawn'): void {
  for (const entry of holding.entries) {
    holding.account.shown += Number(state === 'shown') - Number(entry.state === 'shown');
    entry.state = state;
  }
  if (state === 'withdrawn') holding.entries = [];
}

/** A reference that is in none of the account's lists yet. */
export function newHolding(account: Account): Holding {
  return { account, entries: [], recordings: [], depth: thread.callbackDepth };
}

/** Makes a reference a leak in the current traces, unless it is given up before they end. */
export function charge(holding: Holding): void {
  holding.recordings = currentRecordings();
  for (const recording of holding.recordings) recording.holdings.add(holding);
}

/** Undoes `charge`: no trace will report the reference as a leak. */
export function discharge(holding: Holding): void {
  for (const recording of holding.recordings) recording.holdings.delete(holding);
}

/** Takes a reference out of whichever of its account's lists has it. */
export function unlist(holding: Holding): void {
  const { raw, temporary, wrapped } = holding.account;
  if (wrapped.delete(holding)) return;
  for (const list of [temporary, raw]) {
    const index = list.lastIndexOf(holding);
    if (index >= 0) return void list.splice(index, 1);
  }
}

export function drop(holding: Holding): void {
  unlist(holding);
  discharge(holding);
}
