/**
 * Asks the allocator for the memory of objects that have just died. Getting it proves the death.
 * Keeping it means that no other object can have that address, so a stale pointer stays stale.
 */
import { native, nativeByRow } from '../capi/binder.ts';
import { library } from '../loader/library.ts';
import { readSize, readUint8, writeInt32 } from '../loader/memory.ts';
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import { typeFields } from '../types/classes/type-fields.ts';
import { flagsOf, HAS_GC, isExact, sizeOf, stringState, typeOf, typeSlot } from './objects.ts';

/** How to ask for an object's memory, noted while the object can be read. */
export interface Shape {
  /** The sizes that its block may have, and how far into it the object starts. */
  readonly sizes: readonly number[];
  readonly offset: number;
  /** A call that takes from its type's own list of free objects. */
  readonly recycler?: readonly [name: string, ...args: number[]];
}

export interface Remains {
  readonly address: bigint;
  readonly shape: Shape | undefined;
  /** True while its memory is held here. */
  quarantined: boolean;
}

const LARGEST_BLOCK = 16_384;
const LARGEST_POOLED = 512;
const MOST_HELD = 1024;
/** A freed block is next in line only if its pool is. Otherwise the pools before it must be used up. */
const MOST_BLOCKS_TRIED = 2048;

function recyclerOf(object: bigint): Shape['recycler'] {
  if (isExact(object, 'Float')) return ['PyFloat_FromDouble', 0];
  if (isExact(object, 'List')) return ['PyList_New', 0];
  if (isExact(object, 'Dict')) return ['PyDict_New'];
  if (isExact(object, 'Long') && library().minor >= 14) return ['PyLong_FromLong', 1_000_000];
  const isShortTuple = isExact(object, 'Tuple') && sizeOf(object) > 0 && sizeOf(object) <= 20;
  return isShortTuple ? ['PyTuple_New', sizeOf(object)] : undefined;
}

function bytesOf(object: bigint): number {
  const { minor } = library();
  const type = typeOf(object);
  if (isExact(object, 'Unicode')) {
    const state = stringState(object);
    const isAscii = (state & 64) !== 0;
    const fields = minor < 12 ? (isAscii ? 32 : 56) : isAscii ? 24 : 40;
    return typeFields().size + fields + ((state >> 2) & 7) * (sizeOf(object) + 1);
  }
  const basic = Number(typeSlot(type, 'tp_basicsize'));
  const item = Number(typeSlot(type, 'tp_itemsize'));
  if (item === 0) return basic;
  const tagged = minor >= 12 && isExact(object, 'Long');
  const length = tagged ? readSize(object, typeFields().size) >> 3 : Math.abs(sizeOf(object));
  return basic + item * (isExact(object, 'Long') ? Math.max(1, length) : length);
}

const INLINE_VALUES = 1 << 2;

/** From 3.13 an instance's attributes follow it, with room for one more than they may say. */
function inlineValuesSizes(capacity: number): number[] {
  return [capacity + 1, capacity].map((count) => 8 * (Math.ceil(count / 8) + count + 1));
}

export function shapeOf(object: bigint): Shape {
  const MANAGED_FIELDS = library().minor >= 11 ? 0b11000 : 0;
  const flags = flagsOf(typeOf(object));
  const offset = (flags & HAS_GC ? 16 : 0) + (flags & MANAGED_FIELDS ? 16 : 0);
  const bytes = bytesOf(object);
  const hasInlineValues = library().minor >= 13 && (flags & INLINE_VALUES) !== 0;
  const extras = hasInlineValues ? inlineValuesSizes(readUint8(object, bytes)) : [0];
  const sizes = extras.map((extra) => offset + bytes + extra);
  return { sizes, offset, recycler: recyclerOf(object) };
}

interface Held {
  readonly remains: Remains;
  readonly session: Session;
  readonly release: () => void;
}

let held: Held[] = [];

/** A debug build totals all references, and a placeholder must not show there. */
function holdPlaceholder(object: bigint): () => void {
  if (native('PyObject_GC_IsTracked')(object) === 1) native('PyObject_GC_UnTrack')(object);
  writeInt32(object, typeFields().refcount, 2);
  native('Py_DecRef')(object);
  return () => {
    native('Py_IncRef')(object);
    writeInt32(object, typeFields().refcount, 1);
    native('Py_DecRef')(object);
  };
}

/** Takes the memory of as many of `dead` as the allocator will give, and marks those quarantined. */
export function reclaim(dead: readonly Remains[]): void {
  const wanted = new Map(dead.map((remains) => [remains.address, remains]));
  const take = (address: bigint, hold: () => () => void): boolean => {
    const remains = wanted.get(address);
    if (remains === undefined) return false;
    wanted.delete(address);
    remains.quarantined = true;
    held.push({ remains, session: thread.session, release: hold() });
    return true;
  };
  const spareObjects: bigint[] = [];
  const spareBlocks: bigint[] = [];
  for (const { address, shape } of dead) {
    if (shape?.recycler === undefined) continue;
    const [name, ...args] = shape.recycler;
    // Containers count towards the next collection, so few are made.
    for (let tries = name.startsWith('PyF') ? 16 : 3; tries > 0 && wanted.has(address); tries--) {
      const object = nativeByRow(name)(...args) as bigint;
      if (!take(object, () => holdPlaceholder(object))) spareObjects.push(object);
    }
  }
  const requests = dead.flatMap(({ address, shape }) =>
    (shape?.sizes ?? []).map((bytes) => ({ address, bytes, offset: BigInt(shape!.offset) })),
  );
  for (const { address, bytes, offset } of requests) {
    if (bytes > LARGEST_BLOCK) continue;
    const most = bytes > LARGEST_POOLED ? 8 : MOST_BLOCKS_TRIED;
    for (let tries = 0; tries < most && wanted.has(address); tries++) {
      if (spareBlocks.length > 2 * MOST_BLOCKS_TRIED) break;
      const block = native('PyObject_Malloc')(bytes);
      if (block === null) break;
      const hold = () => () => native('PyObject_Free')(block);
      if (!take(block + offset, hold)) spareBlocks.push(block);
    }
  }
  for (const block of spareBlocks.reverse()) native('PyObject_Free')(block);
  for (const object of spareObjects.reverse()) native('Py_DecRef')(object);
  if (held.length > 2 * MOST_HELD) release(held.splice(0, held.length - MOST_HELD));
}

/** What could not be given back at once, for want of the GIL. */
let waiting: Held[] = [];

function release(some: readonly Held[]): void {
  const all = [...waiting, ...some];
  waiting = [];
  for (const each of all) {
    each.remains.quarantined = false;
    if (thread.holdsGil && each.session === thread.session) each.release();
    else if (each.session.alive) waiting.push(each);
  }
}

/** Gives back the memory of those that `which` picks, or of all. */
export function releaseQuarantine(which: (remains: Remains) => boolean = () => true): void {
  const chosen = held.filter(({ remains }) => which(remains));
  held = held.filter(({ remains }) => !which(remains));
  release(chosen);
}

/** What `thread.tracer` is set to. */
export const quarantineHooks = {
  endTick(): void {
    if (waiting.length > 0) release([]);
  },
  shutDown: (): void => releaseQuarantine(),
};
