/** Checks the user's destructors and traversals against the references that their objects own. */
import { native } from '../capi/binder.ts';
import { callbackAt } from '../capi/callbacks/function-pointers.ts';
import type { Slot } from '../capi/dispatch.ts';
import { Py_READONLY, Py_T_OBJECT_EX, T_OBJECT } from '../capi/generated/constants.ts';
import type { Pointer } from '../capi/pointers.ts';
import { layoutOf } from '../capi/structs/layout.ts';
import { readMembers } from '../capi/structs/values.ts';
import { readPointer } from '../loader/memory.ts';
import { thread } from '../state/thread.ts';
import { accountOf, book, drop, newHolding, record } from './accounts.ts';
import { callbackAsCall } from './definitions.ts';
import { callText, recordFault } from './faults.ts';
import { forgetFieldsOf, holdingIn, takeFromField } from './fields.ts';
import { referentsOf } from './graph.ts';
import {
  countOf,
  flagsOf,
  HAS_GC,
  isHeapType,
  isImmortal,
  mayBeAlive,
  typeNameOfObject,
  typeOf,
  typeSlot,
} from './objects.ts';
import { currentRecordings } from './recording.ts';
import type { Account, Holding } from './records.ts';
import { objectText } from './wording.ts';

const MOST_VISITED = 1024;

/** One reference that an instance or a module owns. */
interface Owned {
  readonly object: bigint;
  /** For a message: "the field label". */
  readonly what: string;
  readonly address?: bigint;
  /** Present if the tracer saw it stored. */
  readonly holding?: Holding;
  /** Python code can put any object there. */
  readonly isMember?: boolean;
}

/** The object's type and those of its bases that have a JavaScript function in `slot`. */
function typesWritten(object: bigint, slot: string): { type: bigint; callback: Slot }[] {
  const found = [];
  for (let type: bigint | null = typeOf(object); type; type = typeSlot(type, 'tp_base')) {
    const callback = callbackAt(typeSlot(type, slot));
    if (callback !== undefined) found.push({ type, callback });
  }
  return found;
}

/** Python's setter stores an owned reference in a writable member. A read-only one may borrow. */
function membersOf(object: bigint, type: bigint): Owned[] {
  const layout = layoutOf('PyMemberDef');
  const found: Owned[] = [];
  let entry = typeSlot(type, 'tp_members');
  for (; entry !== null && readPointer(entry) !== null; entry += BigInt(layout.size)) {
    const member = readMembers(layout, entry) as Record<string, number>;
    if (![T_OBJECT, Py_T_OBJECT_EX].includes(member.type) || member.flags & Py_READONLY) continue;
    const address = object + BigInt(member.offset);
    const content = readPointer<Pointer>(address);
    const what = `the field ${member.name}`;
    if (content !== null) found.push({ object: content, what, address, isMember: true });
  }
  return found;
}

/** What `owner` is known to own, as far as the functions in `slot` must answer for it. */
function ownedBy(owner: bigint, slot: string): Owned[] {
  const types = typesWritten(owner, slot);
  const members = types.flatMap(({ type }) => membersOf(owner, type));
  const byAddress = new Map(members.map((member) => [member.address, member]));
  for (const { address, name } of book().fieldsByOwner.get(owner) ?? []) {
    const object = readPointer(address) ?? 0n;
    const holding = holdingIn(address, object);
    if (holding === undefined) continue;
    const what = `the field ${name}`;
    byAddress.set(address, { ...byAddress.get(address), object, what, address, holding });
  }
  // Python deals with the type itself only where it has derived a class from a static type.
  const hasHeapType = types.length > 0 && isHeapType(types[0].type);
  const type = hasHeapType ? [{ object: typeOf(owner), what: 'its heap type' }] : [];
  return [...byAddress.values(), ...type];
}

function visitedBy(owner: bigint): bigint[] | undefined {
  const isTracked = native('PyObject_GC_IsTracked')(owner) === 1;
  return isTracked ? referentsOf(owner, MOST_VISITED) : undefined;
}

/** Runs the object's traversal, and records a fault for each reference that it leaves out. */
export function checkTraversal(owner: bigint, callback: Slot, visited = visitedBy(owner)): void {
  if (visited === undefined) return;
  for (const { object, what, holding, isMember } of ownedBy(owner, 'tp_traverse')) {
    if (visited.includes(object)) continue;
    // What can hold no references can be in no cycle, and need not be visited.
    const matters = isMember ?? (flagsOf(typeOf(object)) & HAS_GC) !== 0;
    const key = `${typeOf(owner)} ${what} ${matters}`;
    if (book().missedFields.has(key)) continue;
    book().missedFields.add(key);
    const [call, account] = [callbackAsCall(callback, 'traverseproc'), accountOf(object).refresh()];
    const headline = `${callText(call)} does not visit ${what}, through which a ${typeNameOfObject(owner)} owns ${objectText(account)}.`;
    if (!matters) {
      const note = `${headline} That is safe only if the field never holds a container.`;
      for (const { notes } of currentRecordings()) notes.push(note);
      continue;
    }
    const fault = recordFault('MISSED_FIELD', call, account, [
      headline,
      'The collector cannot free a cycle that passes through it. Visit it with Py_VISIT.',
    ]);
    if (holding !== undefined && !isMember) holding.missed = fault;
  }
}

/** What a traversal visits is owned too, even if the tracer never saw it stored. */
function withVisited(owned: readonly Owned[], visited: readonly bigint[], type: bigint): Owned[] {
  const known = new Set([type, ...owned.map(({ object }) => object)]);
  const others = visited.filter((object) => !known.has(object));
  return [...owned, ...others.map((object) => ({ object, what: 'a field' }))];
}

/** A reference that the destructor now has to release. */
function makeDue({ object, address, holding }: Owned): Holding {
  const due = holding ?? newHolding(accountOf(object).refresh());
  if (holding === undefined) due.account.raw.push(due);
  const field = due.field ?? book().fields.get(address ?? 0n);
  return Object.assign(due, { written: true, isDue: true, field, depth: thread.callbackDepth });
}

function reportForgotten(holding: Holding, what: string, callback: Slot, type: string): void {
  const call = callbackAsCall(callback, type);
  if (holding.entries.length === 0) holding.entries = [record('incref', call, holding.account)];
  takeFromField(holding, `${callText(call)} did not release ${what}`);
  holding.account.wasForgotten = true;
}

/** The objects whose destructors are running. One may pass its object on to that of its base. */
const dying = new Set<bigint>();

/**
 * Call this before a `tp_dealloc` or an `m_free`, and what it returns afterwards. Whatever the object
 * owned and the destructor did not release or store elsewhere is then a leak.
 */
export function watchDestructor(owner: bigint, callback: Slot, type: string): (() => void) | null {
  if (dying.has(owner)) return null;
  const traversal = typesWritten(owner, 'tp_traverse').at(0)?.callback;
  const visited = traversal && visitedBy(owner);
  if (visited !== undefined) checkTraversal(owner, traversal!, visited);
  const owned = withVisited(ownedBy(owner, 'tp_dealloc'), visited ?? [], typeOf(owner));
  const due = owned.flatMap((each) =>
    isImmortal(each.object) ? [] : { ...each, holding: makeDue(each) },
  );
  // What each count will be once all that is due has been released.
  const expected = new Map<Account, number>();
  for (const { account } of due.map(({ holding }) => holding)) {
    expected.set(account, (expected.get(account) ?? countOf(account.address)) - 1);
  }
  dying.add(owner);
  return () => {
    dying.delete(owner);
    // A finalizer may have brought the object back.
    const isBack = !book().accounts.get(owner)?.quarantined && mayBeAlive(owner);
    for (const { object, what, holding } of due) {
      const { account } = holding;
      if (!holding.isDue || !account.raw.includes(holding)) continue;
      // The destructor of a base that is written in C releases its share out of sight.
      const excess = mayBeAlive(object) ? countOf(object) - expected.get(account)! : 0;
      if (isBack && holding.entries.length > 0) holding.isDue = undefined;
      else if (isBack || excess <= 0) drop(holding);
      else {
        expected.set(account, expected.get(account)! + 1);
        reportForgotten(holding, what, callback, type);
      }
    }
    if (!isBack) forgetFieldsOf(owner);
  };
}
