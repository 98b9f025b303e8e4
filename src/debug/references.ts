/** The bookkeeping for each thing that can happen to a reference. */
import { thread } from '../state/thread.ts';
import {
  accountOf,
  book,
  charge,
  drop,
  markUncertain,
  newHolding,
  openAccount,
  record,
  setState,
} from './accounts.ts';
import { becomesGarbage, holds, noteDependant, placeIn } from './deaths.ts';
import { judgeUnowned, refuseFreed, wrappersOf } from './faults.ts';
import { chooseHolding, completeEarlyWrite } from './fields.ts';
import { countOf, hasCountOfZero, isImmortal, mayBeAlive } from './objects.ts';
import type { Account, Call, Holding } from './records.ts';

/** Whether the user has had anything to do with the object at this address. */
export function isOfInterest(address: bigint): boolean {
  const account = book().accounts.get(address);
  return account !== undefined && (account.shown > 0 || account.exposed);
}

/**
 * Checks a pointer that is about to reach C, and says whether its object can be read. An address
 * that is not in quarantine may have been reused, so it is refused only if its header shows
 * that no object is there.
 */
export function checkAlive(call: Call, address: bigint, releases = false): boolean {
  const account = book().accounts.get(address);
  if (account?.quarantined !== true && mayBeAlive(address)) {
    if (call.direct && account?.freed === false) {
      account.exposed = true;
      claim(account);
    }
    return true;
  }
  const mayBeInDestructor =
    thread.callbackDepth > 0 && !account?.quarantined && hasCountOfZero(address);
  if (account !== undefined && !mayBeInDestructor && (call.direct || account.exposed)) {
    account.freed = true;
    refuseFreed(call, account, releases);
  }
  return false;
}

/** References that the library acquired and returned raw, as backports do, are the user's. */
function claim(account: Account): void {
  while (
    account.temporary.at(-1)?.depth === thread.callbackDepth &&
    !account.temporary.at(-1)!.disposed
  ) {
    const holding = account.temporary.pop()!;
    handToUser(holding);
    const entry = holding.entries.at(-1);
    if (entry === undefined) continue;
    entry.owners = account.owners;
    account.origin = { ...entry, verb: 'came as a new reference from' };
  }
}

function handToUser(holding: Holding): void {
  holding.account.raw.push(holding);
  holding.account.exposed = true;
  setState(holding, 'shown');
}

/** Why an object's count is not what its owners here would explain. */
function sharingNote(account: Account): string | null {
  if (account.shown > 0) return null;
  if (account.immortal) return 'immortal: its count never changes';
  return account.interned ? 'interned: all equal names share it' : null;
}

/** The count as the user will find it, once the library has let go of its temporaries. */
export function visibleCount(account: Account, count = countOf(account.address)): number {
  return account.immortal ? count : Math.max(count - account.temporary.length, 0);
}

function accountForNew(call: Call, address: bigint): Account {
  if (countOf(address) !== 1) return accountOf(address);
  // A container may have just handed over its own reference, as `list.pop` does.
  const known = book().accounts.get(address);
  const wasPopped = known?.owned === 0 && known.end !== undefined && known.end.site === call.site;
  const account = wasPopped ? accountOf(address) : openAccount(address);
  account.accountedFor = true;
  book().uncertain.delete(address);
  return account;
}

/** A result that the library borrowed, which shows only if a wrapper comes of it. */
let loan: { address: bigint; lender: bigint | undefined; function: string } | undefined;

export function lendToLibrary(name: string, address: bigint, lender: bigint | undefined): void {
  loan = { address, lender, function: name };
}

/** The caller owns one more reference, which the object's count already includes. */
export function acquire(
  call: Call,
  address: bigint,
  kind: 'new' | 'incref',
  note: string | null = null,
): Holding {
  const account = (kind === 'new' ? accountForNew(call, address) : accountOf(address)).refresh();
  if (call.direct) claim(account);
  const holding = newHolding(account);
  const tentative = !call.direct;
  note ??= sharingNote(account);
  account.end = undefined;
  if (tentative && kind === 'incref' && loan?.address === address) {
    const lender = book().accounts.get(loan.lender ?? 0n);
    if (lender?.shown && lender.owned > 0 && holds(lender.address, address)) {
      placeIn(account, lender);
    }
    const refcount = visibleCount(account) - Number(!account.immortal);
    const lending = { ...call, function: loan.function };
    holding.entries.push(record('borrowed', lending, account, { refcount, tentative }));
  }
  loan = undefined;
  const refcount = visibleCount(account);
  (tentative ? account.temporary : account.raw).push(holding);
  const entry = record(kind, call, account, { refcount, note, tentative });
  // If it ever shows, it is as the reference of the wrapper method that took it.
  if (tentative) entry.owners = { ...entry.owners, wrappers: entry.owners.wrappers + 1 };
  holding.entries.push(entry);
  charge(holding);
  if (kind === 'incref') completeEarlyWrite(holding);
  else book().earlyWrites.clear();
  if (call.direct) {
    account.exposed = true;
    if (kind === 'new' || account.origin === undefined) {
      const verb = kind === 'new' ? 'came as a new reference from' : 'was given an owner by';
      account.origin = { ...call, verb };
      account.parting = undefined;
    }
  }
  return holding;
}

/** The user is lent a pointer by a call whose first object argument was `lender`. */
export function borrow(call: Call, address: bigint, lender: bigint | undefined): void {
  const account = accountOf(address).refresh();
  // In a destructor, the lender may be the object that is being taken apart.
  const canHold = lender !== undefined && lender !== address && countOf(lender) > 0;
  const isHeld = canHold && holds(lender, address);
  if (isHeld !== false) {
    const container = accountOf(lender!);
    container.exposed = true;
    placeIn(account, container);
  } else noteDependant(account);
  // If the lender owns the only reference that is not known, the user has none from before the trace.
  if (isHeld !== false && !account.accountedFor && countOf(address) < 64) {
    account.accountedFor = countOf(address) - account.raw.length - wrappersOf(account) <= 1;
  }
  account.exposed = true;
  account.end = undefined;
  const from = isHeld === false ? 'by' : `from its ${account.container!.typeName} by`;
  account.origin = { ...call, verb: `was borrowed ${from}` };
  account.parting = undefined;
  record('borrowed', call, account, { note: sharingNote(account) });
}

/** A reference that a call is about to take or release. */
export interface Parting {
  readonly account: Account;
  readonly holding: Holding | undefined;
  readonly note: string | null;
}

/**
 * Finds the reference that the caller is giving up, and refuses if the user has none. `field` is the
 * address that it is taken from, where the call says so.
 */
export function prepareParting(call: Call, address: bigint, verb: string, field?: bigint): Parting {
  const account = accountOf(address);
  const { temporary } = account;
  if (!call.direct) {
    const holding = temporary.at(-1) ?? chooseHolding(account, field);
    // It may have been the library's own, from before the trace.
    if (holding !== undefined && temporary.length === 0) markUncertain(address);
    return { account, holding, note: null };
  }
  claim(account);
  const holding = chooseHolding(account, field);
  const note = holding === undefined ? judgeUnowned(call, account, verb) : null;
  account.exposed = true;
  return { account, holding, note };
}

/** Whether the library acquired the reference and is letting it go within one call of the user's. */
function isTemporary(call: Call, { account, holding }: Parting): boolean {
  if (call.direct) return false;
  if (holding === undefined) return true;
  const entry = holding.entries.at(-1);
  if (entry === undefined) return !holding.disposed;
  if (entry.state === 'tentative') return true;
  return holding.disposed === true && entry.site === call.site && account.raw.length === 0;
}

function withdraw({ account, holding }: Parting): void {
  if (holding !== undefined) setState(holding, 'withdrawn');
  if (account.owned === 0 && !isOfInterest(account.address)) {
    book().accounts.delete(account.address);
  }
}

/** Records a release, just before it happens. */
export function release(call: Call, parting: Parting): void {
  const { account, holding } = parting;
  if (holding !== undefined) drop(holding);
  if (isTemporary(call, parting)) return withdraw(parting);
  const count = countOf(account.address) - Number(!isImmortal(account.address));
  let { note } = parting;
  account.refresh().parting = { ...call, verb: 'was released by' };
  if (count > 0 && account.owned === 0) {
    noteDependant(account);
    if (becomesGarbage(account)) note = 'only a cycle keeps it now: it waits for the collector';
  }
  const refcount = visibleCount(account, count);
  record('decref', call, account, { refcount, note, also: holding?.recordings });
}

/** Records that a call took a reference over. `count` was read beforehand; `taker` is alive. */
export function steal(call: Call, parting: Parting, count: number, taker?: bigint): void {
  const { account, note } = parting;
  // A call that takes one object twice takes two references, but both were chosen beforehand.
  const isTaken = call.direct && parting.holding && !account.raw.includes(parting.holding);
  const holding = isTaken ? chooseHolding(account) : parting.holding;
  const entry = holding?.entries.at(-1);
  // What the library does with an object that the user has seen is worth showing.
  if (entry?.state === 'tentative' && account.shown > 0) setState(holding!, 'shown');
  if (holding !== undefined) drop(holding);
  if (isTemporary(call, parting)) return withdraw(parting);
  if (taker !== undefined && countOf(taker) > 0 && holds(taker, account.address) === true) {
    const container = accountOf(taker);
    container.exposed ||= call.direct;
    placeIn(account, container);
  }
  account.parting = { ...call, verb: 'was stolen by' };
  const refcount = visibleCount(account, count);
  record('stolen', call, account, { refcount, note, also: holding?.recordings });
}
