/**
 * References that are kept in the fields of structs. Once the user stores an owned reference in a
 * field, it is no leak. It becomes the user's to release again when the field is overwritten, or when
 * the destructor of the field's object runs.
 *
 * The tracer follows the fields of Python objects, of module state, and of the user's own structs
 * from `allocStruct`. Any other memory may be copied or reused out of its sight.
 */
import type { Layout } from '../capi/structs/layout.ts';
import { allocatedSize } from '../capi/structs/memory.ts';
import { readPointer } from '../loader/memory.ts';
import { thread } from '../state/thread.ts';
import { book, charge, discharge, drop, setState } from './accounts.ts';
import { mayBeAlive } from './objects.ts';
import type { Account, Field, Holding } from './records.ts';

const MOST_FIELDS = 100_000;

function isObjectStruct(layout: Layout): boolean {
  const first = [...layout.fields.values()][0].layout;
  return layout.name === 'PyObject' || (first !== undefined && isObjectStruct(first));
}

/** Whether the field's memory is still there, and points to the object. */
export function stillHolds({ address, base, owner }: Field, object: bigint): boolean {
  const isThere = owner === null ? allocatedSize(base) !== undefined : mayBeAlive(owner);
  return isThere && readPointer(address) === object;
}

/** Starts to follow a field that the user is about to use, if it is of a kind that is followed. */
export function followField(layout: Layout, base: bigint, name: string): void {
  const { fields, fieldsByOwner, stateOwners } = book();
  const address = base + BigInt(layout.fields.get(name)!.offset);
  const owner = isObjectStruct(layout) ? base : (stateOwners.get(base) ?? null);
  if (owner === null && !(layout.isCustom && allocatedSize(base) === layout.size)) {
    return void fields.delete(address);
  }
  const known = fields.get(address);
  if (known?.owner === owner && known.name === name) return;
  if (fields.size >= MOST_FIELDS) for (const map of [fields, fieldsByOwner]) map.clear();
  const field = { address, base, owner, name };
  fields.set(address, field);
  if (owner !== null) fieldsByOwner.set(owner, [...(fieldsByOwner.get(owner) ?? []), field]);
}

/** The object is gone, and another may take its memory. */
export function forgetFieldsOf(owner: bigint): void {
  const { fields, fieldsByOwner, stateOwners } = book();
  for (const { address, base } of fieldsByOwner.get(owner) ?? []) {
    fields.delete(address);
    stateOwners.delete(base);
  }
  fieldsByOwner.delete(owner);
}

/** The reference to `object` that the field at `address` was seen to take. */
export function holdingIn(address: bigint, object: bigint): Holding | undefined {
  return book()
    .accounts.get(object)
    ?.raw.findLast(({ field }) => field?.address === address);
}

/** `field` is undefined for memory that is not followed. */
export function giveToField(holding: Holding, field: Field | undefined): void {
  Object.assign(holding, { written: true, field, isDue: undefined });
  discharge(holding);
}

/** Makes a field's reference the user's again, and a leak unless it is released or stored. */
export function takeFromField(holding: Holding, note?: string): void {
  Object.assign(holding, { written: undefined, field: undefined, isDue: undefined });
  const entry = holding.entries.at(-1);
  if (entry !== undefined && note !== undefined) entry.note = note;
  charge(holding);
}

/** The user has stored a pointer to `object` at `address`. */
export function writeToField(object: bigint, address: bigint | undefined): void {
  const { accounts, fields, earlyWrites } = book();
  const account = accounts.get(object);
  const temporary = account?.temporary.at(-1);
  if (temporary?.depth === thread.callbackDepth) {
    drop(temporary);
    return setState(temporary, 'withdrawn');
  }
  const field = fields.get(address ?? 0n);
  const holding = account?.raw.findLast(({ written, isDue }) => !written || isDue);
  if (holding?.depth === thread.callbackDepth) return giveToField(holding, field);
  // A reference from outside this callback is probably just what keeps an argument alive.
  if (holding !== undefined) giveToField(holding, undefined);
  earlyWrites.set(object, { field, standIn: holding });
}

/** C allows `self->x = x; Py_INCREF(x);`. If a field is waiting for this reference, it takes it. */
export function completeEarlyWrite(holding: Holding): boolean {
  const { earlyWrites } = book();
  const write = earlyWrites.get(holding.account.address);
  if (write === undefined) return false;
  earlyWrites.delete(holding.account.address);
  giveToField(holding, write.field);
  if (write.standIn && holding.account.raw.includes(write.standIn)) takeFromField(write.standIn);
  return true;
}

/** The user is about to overwrite the pointer to `object` at `address`. */
export function overwriteField(object: bigint, address: bigint): void {
  const holding = holdingIn(address, object);
  if (holding === undefined || holding.isDue) return;
  const { name } = holding.field!;
  // In a swap of two fields, the other one already points to the object.
  if (completeEarlyWrite(holding)) return;
  holding.depth = thread.callbackDepth;
  takeFromField(holding, `the field ${name} owned it, and was overwritten`);
}

/**
 * Which of the user's references to an object is being given up, when the call does not say.
 * `address` is the field that `Py_CLEAR` or `Py_SETREF` was given.
 */
export function chooseHolding({ raw }: Account, address?: bigint): Holding | undefined {
  const chosen =
    raw.findLast(({ field }) => address !== undefined && field?.address === address) ??
    raw.findLast(({ isDue }) => isDue) ??
    raw.findLast(({ written }) => (address === undefined ? !written : written));
  if (chosen !== undefined) return chosen;
  // Only fields own the object, and there is no telling which has lost its reference.
  const wasRead = raw.some(({ field }) => field?.wasRead);
  for (const holding of raw) {
    // Released through a variable: the field only borrowed it, so no traversal needed to visit it.
    if (!wasRead && holding.missed) holding.missed.state = 'withdrawn';
    holding.field = undefined;
  }
  return raw.at(-1);
}
