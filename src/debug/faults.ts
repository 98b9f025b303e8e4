/** Decides what is misuse, and says where the reference came from and where it went. */
import { thread } from '../state/thread.ts';
import { nursery } from '../types/ownership/reference.ts';
import { book, isReadable, record } from './accounts.ts';
import type { FaultCode } from './events.ts';
import { referencesInHeap } from './graph.ts';
import { countOf, isShared, isType, singletonName } from './objects.ts';
import { currentRecordings } from './recording.ts';
import type { Account, Act, Entry, Happening } from './records.ts';
import { RefcountError } from './refcount-error.ts';
import { siteText } from './sites.ts';
import { actText, objectText } from './wording.ts';

const MOST_FAULTS = 1000;
const OWN_FRAMES = 12;

/** Enters a fault in the current traces. */
export function recordFault(
  code: FaultCode,
  act: Act,
  account: Account | null,
  lines: string[],
): Entry {
  const refcount = account === null ? null : account.freed ? 0 : countOf(account.address);
  const note = lines.join('\n  ').replace(/^the /, 'The ');
  const entry = Object.assign(record('fault', act, account, { refcount, note }), { code });
  for (const { faults } of currentRecordings()) if (faults.length < MOST_FAULTS) faults.push(entry);
  return entry;
}

/** Records a fault and throws it. Code that is inside no trace is left to do as it would. */
export function refuse(code: FaultCode, act: Act, account: Account | null, lines: string[]): void {
  const recordings = currentRecordings();
  if (recordings.length === 0) return;
  const { note } = recordFault(code, act, account, lines);
  // The tracer's own frames must not crowd the user's out of the stack trace. `Error` may be frozen.
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES);
  const error = new RefcountError(code, note!, recordings[0].ledger);
  Reflect.set(Error, 'stackTraceLimit', limit);
  throw error;
}

export function callText(act: Act): string {
  return `${actText(act)} at ${siteText(act.site)}`;
}

function history({ origin, parting, end }: Account): string[] {
  const told = [origin, parting, end].filter((each): each is Happening => each !== undefined);
  return told.map((each) => `It ${each.verb} ${callText(each)}.`);
}

export function refuseFreed(act: Act, account: Account, releases: boolean): void {
  const lines = [
    `${callText(act)} ${releases ? 'releases' : 'uses'} ${objectText(account)}, which has been freed.`,
    ...history(account),
  ];
  if (account.end === undefined) lines.push('Its last owner let go inside Python since then.');
  const wasBorrowed = account.origin?.verb.includes('borrowed') === true;
  if (wasBorrowed && !releases) lines.push('To keep a borrowed object, Py_INCREF it at once.');
  refuse(releases ? 'NOT_OWNED' : 'USE_AFTER_FREE', act, account, lines);
}

/** Python started inside the trace, so the user has no references from before it. */
let sawStart = false;
/** How many more times the heap may be searched for an object's owners. Each takes milliseconds. */
let searchesLeft = 0;

export function resetJudgement(pythonIsRunning: boolean): void {
  sawStart = !pythonIsRunning;
  searchesLeft = 200;
}

export function wrappersOf(account: Account): number {
  const young = nursery.filter((owner) => owner.held === account.address).length;
  return Math.max(young, account.wrapped.size);
}

/** The user may own references from before the trace. This says when that cannot be so. */
function isSurelyNotOwned(account: Account): boolean {
  const { address, container } = account;
  // A heap type's `tp_dealloc` releases the instance's reference to its type.
  if (book().uncertain.has(address) || (thread.callbackDepth > 0 && isType(address))) return false;
  if (account.accountedFor || singletonName(address) !== undefined) return true;
  const unexplained = countOf(address) - wrappersOf(account) - account.temporary.length;
  if (unexplained <= 0) return true;
  if (account.origin === undefined) return false;
  if (sawStart || isShared(address)) return true;
  if (thread.callbackDepth > 0 && account.origin.verb.includes('callback')) return true;
  const holder = container !== undefined && isReadable(container) ? container.address : undefined;
  return searchesLeft-- > 0 && referencesInHeap(address, holder) >= unexplained;
}

export function refuseUnowned(act: Act, account: Account, verb: string): void {
  const lines = [
    `${callText(act)} ${verb} a reference to ${objectText(account)} that the caller does not own.`,
    ...history(account),
  ];
  if (wrappersOf(account) > 0) {
    lines.push('A wrapper owns it: .pointer only lends, and .intoRaw() gives away.');
  } else if (verb !== 'releases') lines.push('Py_INCREF it first.');
  if (isShared(account.address)) {
    lines.push('The whole interpreter shares this object, so its high count is not yours.');
  }
  refuse('NOT_OWNED', act, account, lines);
}

/**
 * For a reference that the user gives up without having been seen to own it. Throws, or returns
 * the note that explains why not. `verb` is what the call does: "releases", "steals".
 */
export function judgeUnowned(act: Act, account: Account, verb: string): string {
  if (account.refresh().immortal) {
    return 'not owned, but immortal: harmless here, and an error before Python 3.12';
  }
  if (isSurelyNotOwned(account)) refuseUnowned(act, account, verb);
  return 'taken to be a reference that the trace did not see acquired';
}
