/**
 * Knowing that an object died, without holding a reference to it. A release that takes a count to
 * zero is followed through beforehand. A container that lets go of an item is noticed afterwards,
 * and the allocator says whether that was the end of the item.
 */
import { thread } from '../state/thread.ts';
import { book, closeAccount, isReadable, record } from './accounts.ts';
import { predictCollapse, predictCycle, referentsOf } from './graph.ts';
import { countOf, flagsOf, HAS_GC, mayBeAlive } from './objects.ts';
import { reclaim, releaseQuarantine, shapeOf } from './quarantine.ts';
import type { Account, Act } from './records.ts';

const MOST_RECLAIMED = 256;
const MOST_WATCHED = 8;
const LARGEST_WATCHED_CONTAINER = 256;

/** The items most recently seen in containers, oldest first. */
let watched: Account[] = [];
/** Garbage that waits for Python's collector. */
let cyclic: Account[] = [];
/** Whether some object in a ledger may die with its container. Until then, no release is followed. */
let hasDependants = false;

export function forgetDeaths(): void {
  watched = [];
  cyclic = [];
  hasDependants = false;
  releaseQuarantine();
}

/** The user keeps the address of an object that others own, so its death must be noticed. */
export function noteDependant(account: Account): void {
  account.shape = shapeOf(account.address);
  hasDependants = true;
}

/** Whether a live container owns a reference to the object, if it is small enough to tell. */
export function holds(container: bigint, object: bigint): boolean | undefined {
  return referentsOf(container, LARGEST_WATCHED_CONTAINER)?.includes(object);
}

/** Notes that `container` holds the object. Both are alive. */
export function placeIn(account: Account, container: Account): void {
  account.container = container;
  noteDependant(account);
  if (account.immortal || account === container) return;
  watched = [...watched.filter((each) => each !== account).slice(1 - MOST_WATCHED), account];
}

/** Records that an object has died. */
function bury(account: Account, act: Act, verb: string, note: string | null): void {
  closeAccount(account);
  account.end = { ...act, verb };
  const { accounts, uncertain } = book();
  uncertain.delete(account.address);
  if (account.quarantined) accounts.set(account.address, account);
  if (account.shown > 0)
    record('freed', act, account, { refcount: 0, note, also: account.audience });
}

/** Those of `suspects` that the allocator shows to be dead. */
function provenDead(suspects: readonly Account[]): Set<Account> {
  reclaim(suspects.slice(0, MOST_RECLAIMED));
  const dead = new Set(suspects.filter((each) => each.quarantined));
  // Only raw code can be left with a stale pointer.
  if ([...dead].some((each) => !each.exposed)) {
    releaseQuarantine((each) => !(each as Account).exposed);
  }
  return dead;
}

/** Call this before the last reference goes, and what it returns afterwards. */
export function beforeLastRelease(address: bigint): ((act: Act) => void) | undefined {
  const { accounts } = book();
  if (!hasDependants && !accounts.get(address)?.shown) return undefined;
  const { dying, survivors, hasFinalizer } = predictCollapse(address, hasDependants);
  const known = (object: bigint): Account[] => {
    const account = accounts.get(object);
    return account?.freed === false && (account.shown > 0 || account.exposed) ? [account] : [];
  };
  const doomed = [...dying.keys()].flatMap(known);
  const bereft = [...survivors.keys()].flatMap(known);
  for (const account of doomed) account.shape = shapeOf(account.refresh().address);
  return (act) => {
    const dead = provenDead(doomed.filter((each) => !each.freed && (hasFinalizer || each.exposed)));
    // What a destructor forgot to release lives on, and so does all that it holds.
    const spared = new Set<bigint | null>();
    for (const [object, holder] of dying) {
      const isKept = accounts.get(object)?.raw.length && accounts.get(object)!.wasForgotten;
      if (isKept || spared.has(holder)) spared.add(object);
    }
    for (const account of doomed) {
      if (account.freed || spared.has(account.address)) continue;
      const holder = accounts.get(dying.get(account.address) ?? 0n)?.typeName ?? 'object';
      const isRoot = account.address === address;
      const verb = isRoot ? 'was freed by' : `was freed with the ${holder} that held it, by`;
      const note = isRoot ? null : `with the ${holder} that held it`;
      if (!hasFinalizer || dead.has(account)) bury(account, act, verb, note);
      else account.end = { ...act, verb };
    }
    for (const account of hasFinalizer ? [] : bereft) {
      if (account.container?.freed !== true) continue;
      const note = `its ${account.container.typeName} was freed`;
      account.container = undefined;
      record('dropped', act, account, { refcount: survivors.get(account.address), note });
    }
  };
}

/** For an object that a call has consumed, and so may have freed. */
export function checkSurvival(account: Account, act: Act): void {
  if (provenDead([account]).size > 0) bury(account, act, 'was freed by', null);
}

/** Whether only a cycle will keep the object once the reference now being released has gone. */
export function becomesGarbage(account: Account): boolean {
  if (!account.accountedFor || (flagsOf(account.type) & HAS_GC) === 0) return false;
  const garbage = predictCycle(account.address);
  for (const object of garbage) {
    const member = book().accounts.get(object);
    if (member === undefined || member.freed || member.shown === 0) continue;
    member.shape = shapeOf(object);
    if (!cyclic.includes(member) && cyclic.push(member) > MOST_RECLAIMED) cyclic.shift();
  }
  return garbage.length > 0;
}

export function afterCollection(act: Act): void {
  const dead = provenDead(cyclic.filter((each) => !each.freed && each.session === thread.session));
  for (const each of dead) bury(each, act, 'was collected by', 'by the cycle collector');
  cyclic = [];
}

export function isWatching(): boolean {
  return watched.length > 0;
}

/** Looks for items that their containers let go of during a call. `lent` were its arguments. */
export function checkContainers(lent: readonly unknown[], findAct: () => Act): void {
  const contents = new Map<Account, bigint[] | undefined>();
  const stillHeld = new Set<Account>();
  watched = watched.filter((account) => {
    const { container } = account;
    if (account.freed || account.session !== thread.session || container?.freed !== false) {
      return false;
    }
    if (!contents.has(container)) {
      const isAlive =
        container.owned > 0 || stillHeld.has(container) || lent.includes(container.address);
      if (!isAlive || !mayBeAlive(container.address)) return true;
      contents.set(container, referentsOf(container.address, LARGEST_WATCHED_CONTAINER));
    }
    const items = contents.get(container);
    if (items === undefined) return false;
    if (items.includes(account.address)) return stillHeld.add(account);
    letGo(account, container, findAct());
    return false;
  });
}

function letGo(account: Account, { typeName }: Account, act: Act): void {
  account.container = undefined;
  const note = `its ${typeName} let go of it`;
  if (isReadable(account)) {
    record('dropped', act, account, { refcount: countOf(account.address), note });
  } else if (provenDead([account]).size > 0) {
    bury(account, act, `was freed when its ${typeName} let go of it, during`, note);
  } else {
    account.end = { ...act, verb: `was let go by its ${typeName} during` };
    record('dropped', act, account, { refcount: null, note });
  }
}
