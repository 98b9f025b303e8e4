/**
 * The keys of dicts, by their strings' addresses, for heap-reader.ts: the same few come back in every
 * record. Between two walks an address may pass to another string, so each walk compares a key once.
 */
import { keyAt, offsetAt, type Window, windowAt } from '../loader/memory-views.ts';
import { type HeapLayout, typeAt } from '../types/heap/layout.ts';
import { isAsciiTextAt, textAt, textWidthAt } from '../types/heap/text.ts';

const SLOTS = 256;
const keys = new Int32Array(SLOTS);
const offsets = new Int32Array(SLOTS);
const walks = new Float64Array(SLOTS);
const currentWalk = new Float64Array(1);

/** By slot. The next use of `nameSlot` may put another name there. */
export const names = new Array<string>(SLOTS).fill('');
/** 1 for a name that `Object.prototype` has, which cannot simply be assigned. */
export const nameIsInherited = new Uint8Array(SLOTS);

/** In place of a slot: the entry is empty, or its key is one for the general path. */
export const DELETED = -1;
export const NOT_A_NAME = -2;

/** A walk lasts until Python code next runs. */
export function beginWalk(): void {
  currentWalk[0]++;
}

/** Where in `names` the key of the entry at an offset of a window is now. */
export function nameSlot(layout: HeapLayout, window: Window, at: number): number {
  const key = keyAt(window, at);
  const offset = offsetAt(window, at);
  if ((key | offset) === 0) return DELETED;
  const slot = ((offset >>> 4) ^ (offset >>> 12)) & (SLOTS - 1);
  const isKnown = offsets[slot] === offset && keys[slot] === key;
  if (isKnown && walks[slot] === currentWalk[0]) return slot;
  if (typeAt(layout, windowAt(key), offset) !== layout.textType) return NOT_A_NAME;
  if (!isKnown || !isAsciiTextAt(layout, key, offset, names[slot])) {
    // An astral character and its two surrogates are distinct keys in Python, and not in JavaScript.
    const name = textWidthAt(layout, key, offset) === 4 ? undefined : textAt(layout, key, offset);
    if (name === undefined) return NOT_A_NAME;
    keys[slot] = key;
    offsets[slot] = offset;
    names[slot] = name;
  }
  walks[slot] = currentWalk[0];
  nameIsInherited[slot] = names[slot] in Object.prototype ? 1 : 0;
  return slot;
}
