/** What the tracer knows of each object, and of each reference to it that JavaScript owns. */
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import type { EventKind, Owners } from './events.ts';
import {
  countOf,
  describe,
  isImmortal,
  isInterned,
  mayBeAlive,
  typeNameOfObject,
  typeOf,
} from './objects.ts';
import type { Remains, Shape } from './quarantine.ts';
import { type Act, currentRecordings, type Entry, type Recording } from './recording.ts';

/** One reference that JavaScript owns. */
export interface Holding {
  readonly account: Account;
  /** The entries that tell how it was acquired. The last is the acquisition itself. */
  entries: Entry[];
  /** The traces to which it would be a leak. */
  recordings: readonly Recording[];
  /** The callback depth at which it was acquired. */
  readonly depth: number;
  /** Its wrapper, held weakly so that the garbage collector works as it would without a tracer. */
  wrapper?: WeakRef<object>;
  /** Its wrapper has been disposed of, and the release follows. */
  disposed?: true;
  /** It may belong to a struct's field by now. */
  written?: true;
}

/** Something that happened to an object, for a message: "was stolen by", and the call. */
export interface Happening extends Act {
  readonly verb: string;
}

export class Account implements Remains {
  readonly session = thread.session;
  readonly type: bigint;
  readonly typeName: string;
  description = '';
  immortal = false;
  interned = false;
  shape: Shape | undefined;

  /** The references that the user's raw code owns, oldest first. */
  readonly raw: Holding[] = [];
  /** Those that the library owns in the course of a call. */
  readonly temporary: Holding[] = [];
  readonly wrapped = new Set<Holding>();
  /** Slots of its container that hold it without a reference, halfway through a swap. */
  debts = 0;
  /** The object last seen to hold a reference to it. */
  container: Account | undefined;

  /** Its whole count was once explained, so the user has no reference from before the trace. */
  accountedFor = false;
  /** The user's raw code has had its address. */
  exposed = false;
  /** How many of its entries show. */
  shown = 0;
  /** The traces that last heard of it. They hear of its end too, wherever that comes about. */
  audience: readonly Recording[] = [];
  freed = false;
  quarantined = false;

  /** How the user last came by it, gave up a reference to it, and how it ended. */
  origin: Happening | undefined;
  parting: Happening | undefined;
  end: Happening | undefined;

  constructor(readonly address: bigint) {
    this.type = typeOf(address);
    this.typeName = typeNameOfObject(address);
  }

  get owned(): number {
    return this.raw.length + this.temporary.length + this.wrapped.size;
  }

  get owners(): Owners {
    const container = this.container?.freed === false ? this.container.typeName : null;
    return { raw: this.raw.length, wrappers: this.wrapped.size, container };
  }

  /** Reads the object again. It must be alive. */
  refresh(): this {
    this.description = describe(this.address);
    this.immortal = isImmortal(this.address);
    this.interned = isInterned(this.address);
    return this;
  }
}

/** Beyond this many, the oldest objects that nobody here owns are forgotten. */
const MOST_REMEMBERED = 100_000;

class Book {
  readonly accounts = new Map<bigint, Account>();
  /** Objects to which the user may own a reference that the tracer did not see acquired. */
  readonly uncertain = new Set<bigint>();
  limit = MOST_REMEMBERED;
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

/** The object is gone. Whatever references were on its account went some way that was not seen. */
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
  /** Traces that hear of it besides the current ones. */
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

/** Makes the current traces answerable for a reference. */
export function charge(holding: Holding): void {
  holding.recordings = currentRecordings();
  for (const recording of holding.recordings) recording.holdings.add(holding);
}

/** Makes a reference nobody's leak. */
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
