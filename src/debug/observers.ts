/** References that change hands outside a raw call: wrappers, callbacks and struct fields. */
import type { RawObserver, TransferListener } from '../capi/transfers.ts';
import { thread } from '../state/thread.ts';
import {
  OWNERSHIP,
  GIVEN_AWAY,
  INTERNAL,
  type OwnershipObserver,
  type Reference,
} from '../types/ownership/reference.ts';
import {
  accountOf,
  book,
  charge,
  discharge,
  drop,
  markUncertain,
  newHolding,
  record,
  setState,
  unlist,
} from './accounts.ts';
import { traceCallback } from './callbacks.ts';
import { noteDependant } from './deaths.ts';
import { noteCallbackEntry } from './error-state.ts';
import { followField, overwriteField, writeToField } from './fields.ts';
import { countOf, mayBeAlive } from './objects.ts';
import type { Account, Call, Holding } from './records.ts';
import { acquire, checkAlive, prepareParting, steal, visibleCount } from './references.ts';
import { findCaller } from './sites.ts';

let holdings = new WeakMap<Reference, Holding>();

export function forgetWrappers(): void {
  holdings = new WeakMap();
}

/** The reference that a new wrapper takes over. */
function holdingFor(call: Call, pointer: bigint): Holding {
  if (call.via?.endsWith('fromNew')) {
    const byUser = { ...call, direct: true };
    checkAlive(byUser, pointer);
    const { holding } = prepareParting(byUser, pointer, 'takes over');
    if (holding !== undefined) return holding;
  } else {
    const { temporary } = accountOf(pointer);
    if (temporary.length > 0) return temporary.at(-1)!;
  }
  return acquire(call, pointer, 'new');
}

function adopt(owner: Reference, pointer: bigint): void {
  const { via, site } = findCaller();
  const call = { function: via ?? 'a wrapper', via, site, direct: false };
  const holding = holdingFor(call, pointer);
  const { account } = holding;
  const entry = holding.entries.at(-1);
  unlist(holding);
  account.wrapped.add(holding);
  holding.wrapper = new WeakRef(owner);
  holdings.set(owner, holding);
  account.refresh();
  if (entry?.state === 'tentative') {
    Object.assign(entry, { owners: account.owners, description: account.description });
    entry.refcount = visibleCount(account);
    setState(holding, 'shown');
  } else {
    account.parting = { ...call, verb: 'was handed to a wrapper by' };
    const also = holding.recordings;
    record('moved', call, account, { note: 'a wrapper owns it now', also });
  }
}

/** A wrapper from before the trace has no holding until it gives its reference up. */
function holdingOf(owner: Reference, pointer: bigint): Holding {
  const known = holdings.get(owner);
  holdings.delete(owner);
  if (known === undefined || known.account.freed) return newHolding(accountOf(pointer));
  unlist(known);
  return known;
}

function giveAway(holding: Holding): void {
  const { account } = holding;
  const { via, site } = findCaller();
  const call = { function: 'intoRaw', via, site };
  discharge(holding);
  charge(holding);
  holding.wrapper = undefined;
  holding.depth = thread.callbackDepth;
  if (!via?.endsWith('intoRaw')) return void account.temporary.push(holding);
  account.raw.push(holding);
  account.refresh().exposed = true;
  account.origin = { ...call, verb: 'was given up by its wrapper, with' };
  holding.entries = [record('moved', call, account, { note: 'the caller owns it now' })];
}

export const wrapperObserver: OwnershipObserver = {
  adopted(owner, pointer) {
    if (thread.housekeeping > 0) return;
    try {
      adopt(owner, pointer);
    } catch (error) {
      // The wrapper never comes to be, and so must never release.
      owner[OWNERSHIP].held = null;
      throw error;
    }
  },

  surrendered(owner, pointer) {
    if (owner.session !== thread.session) {
      const known = holdings.get(owner);
      if (known !== undefined) drop(known);
      return;
    }
    const holding = holdingOf(owner, pointer);
    if (thread.housekeeping > 0) return drop(holding);
    if (owner.marks & GIVEN_AWAY) return giveAway(holding);
    discharge(holding);
    if ((owner.marks & INTERNAL) === 0) holding.disposed = true;
    holding.account.temporary.push(holding);
  },

  internalized(owner) {
    const holding = holdings.get(owner);
    if (holding === undefined) return;
    discharge(holding);
    setState(holding, 'withdrawn');
  },

  releasingLate(release) {
    const { accounts } = book();
    for (const pointer of thread.session.orphans) {
      const account = accounts.get(pointer);
      if (account === undefined || account.freed) continue;
      const holding = collectedHolding(account) ?? unclaimedHolding(account);
      if (holding !== undefined) account.temporary.push(holding);
    }
    release();
  },
};

function collectedHolding(account: Account): Holding | undefined {
  for (const holding of account.wrapped) {
    if (holding.wrapper!.deref() !== undefined) continue;
    drop(holding);
    if (holding.entries.length > 0) holding.disposed = true;
    return holding;
  }
  return undefined;
}

/** Stands for a wrapper from before the trace, so that its release is not put down to the user. */
function unclaimedHolding(account: Account): Holding | undefined {
  return account.temporary.some(({ disposed }) => disposed) ? undefined : newHolding(account);
}

function callNamed(name: string, direct: boolean): Call {
  return { function: name, via: null, site: findCaller().site, direct };
}

export const rawObserver: RawObserver = {
  runCallback: traceCallback,
  usingField(layout, base, name) {
    if (thread.housekeeping === 0) followField(layout, base, name);
  },
};

/** The reader may go on to release the field's reference, but may not give it away and keep it. */
function readFromField(pointer: bigint, address: bigint): void {
  markUncertain(pointer);
  const field = book().fields.get(address);
  if (field === undefined) return;
  field.wasRead = true;
  const frame = book().callbacks.at(-1);
  if (frame?.type.returnsObject && !frame.loans.has(pointer) && mayBeAlive(pointer)) {
    frame.loans.set(pointer, { count: countOf(pointer), field });
  }
}

export const transferListener: TransferListener = (transfer, pointer, address) => {
  if (thread.housekeeping > 0) return;
  const known = book().accounts.get(pointer);
  if (transfer === 'read') {
    readFromField(pointer, address!);
  } else if (transfer === 'overwritten') {
    book().callbacks.at(-1)?.loans.delete(pointer);
    overwriteField(pointer, address!);
  } else if (transfer === 'written') {
    writeToField(pointer, address);
  } else if (transfer === 'received') {
    acquire(callNamed('a function pointer', true), pointer, 'new');
  } else if (transfer === 'lent') {
    noteCallbackEntry();
    // A destructor is lent its object with a count of zero.
    if (!mayBeAlive(pointer)) return;
    const account = accountOf(pointer).refresh();
    if (account.owned > 0) return;
    account.exposed = true;
    account.origin = { ...callNamed('Python', true), verb: 'was lent to a callback by' };
    account.parting = account.end = undefined;
    noteDependant(account);
  } else {
    const isLibrarys = known !== undefined && known.temporary.length > 0;
    const call = callNamed('a callback’s return', !isLibrarys);
    if (!checkAlive(call, pointer)) return;
    steal(call, prepareParting(call, pointer, 'hands C'), countOf(pointer));
  }
};
