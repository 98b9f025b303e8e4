/**
 * The fast path to JavaScript: reads exact built-in scalars, lists, tuples and dicts with string
 * keys straight from Python's heap. It runs no Python code, so nothing changes under it. Anything
 * else is left as a hole for the general path to fill.
 *
 * An address travels as a window's key and an offset in it, since V8 would box a larger number.
 */
import type { PyObjectPointer } from '../capi/pointers.ts';
import {
  keyAt,
  keyOf,
  offsetAt,
  offsetIn,
  type Window,
  WINDOW_MASK,
  WINDOW_SIZE,
  windowAt,
} from '../loader/memory-views.ts';
import { entries, findEntries } from '../types/heap/dict.ts';
import { type HeapLayout, typeAt } from '../types/heap/layout.ts';
import { integerAt } from '../types/heap/numbers.ts';
import { textAt } from '../types/heap/text.ts';
import type { Step } from './conversion-error.ts';
import { beginWalk, DELETED, nameIsInherited, names, nameSlot, NOT_A_NAME } from './field-names.ts';
import { MOST_ENTRIES, MOST_LEVELS } from './limits.ts';
import { setOwn } from './records.ts';

/** V8 makes a longer `new Array(length)` a hash table. */
const LONGEST_ARRAY = 2 ** 25;

function scalarAt(layout: HeapLayout, type: number, key: number, offset: number): unknown {
  if (type === layout.intType) return integerAt(layout, key, offset);
  if (type === layout.textType) return textAt(layout, key, offset);
  if (type === layout.floatType) return windowAt(key).getFloat64(offset + layout.floatValue, true);
  if (type === layout.noneType) return null;
  if (type === layout.boolType) return integerAt(layout, key, offset) === 1;
  return undefined;
}

/** The value of an exact `None`, `bool`, `int`, `float` or `str`, or else `undefined`. */
export function readExactScalar(layout: HeapLayout, object: PyObjectPointer): unknown {
  const key = keyOf(object);
  const offset = offsetIn(object);
  return scalarAt(layout, typeAt(layout, windowAt(key), offset), key, offset);
}

/** The same for the object whose pointer is stored at an offset of a window. */
export function readScalarIn(layout: HeapLayout, holder: Window, at: number): unknown {
  const key = keyAt(holder, at);
  const offset = offsetAt(holder, at);
  return scalarAt(layout, typeAt(layout, windowAt(key), offset), key, offset);
}

/** What is read of a dict that turns out not to be flat is wasted, so a larger one is not tried. */
const LARGEST_FLAT = 32;

/**
 * The same for a small dict of scalars. It can hold nothing that is shared, so it needs none of the
 * bookkeeping of a `HeapReader`, which would take longer than the reading.
 */
export function readFlatRecordIn(layout: HeapLayout, holder: Window, at: number): unknown {
  const own = windowAt(keyAt(holder, at));
  const offset = offsetAt(holder, at);
  if (typeAt(layout, own, offset) !== layout.dictType || !findEntries(layout, own, offset)) return;
  const { key: tableKey, first, stride, count } = entries;
  if (count > LARGEST_FLAT) return;
  beginWalk();
  const record: Record<string, unknown> = {};
  for (let entry = first; entry < first + count * stride; entry += stride) {
    const window = windowAt(tableKey + (entry >>> 24));
    const slot = nameSlot(layout, window, entry & WINDOW_MASK);
    if (slot === DELETED) continue;
    if (slot === NOT_A_NAME || nameIsInherited[slot] === 1) return;
    const value = readScalarIn(layout, window, (entry & WINDOW_MASK) + 8);
    if (value === undefined) return;
    record[names[slot]] = value;
  }
  return record;
}

/** Stored unboxed from the start, where `new Array` would be copied at the first float. */
function arrayOfFloats(length: number): unknown[] {
  const array = [0.5];
  array.length = length;
  return array;
}

/** A place that holds `null` for now. Its last step is its index or name in the container. */
export interface Hole {
  readonly container: unknown[] | Record<string, unknown>;
  readonly address: number;
  readonly steps: Step[];
}

/** One walk. The caller must take a reference to `shared` and the holes before any Python code runs. */
export class HeapReader {
  readonly holes: Hole[] = [];
  /** The addresses that this walk added to `seen`. */
  readonly shared: number[] = [];

  constructor(
    private readonly layout: HeapLayout,
    private readonly seen: Map<number, unknown>,
    private readonly steps: Step[],
  ) {}

  /** The value, or `undefined` if the object itself is one for the general path. */
  read(object: PyObjectPointer): unknown {
    beginWalk();
    const key = keyOf(object);
    const offset = offsetIn(object);
    return this.#container(typeAt(this.layout, windowAt(key), offset), key, offset);
  }

  #container(type: number, key: number, offset: number): unknown {
    const { layout } = this;
    const isDict = type === layout.dictType;
    if (!isDict && type !== layout.listType && type !== layout.tupleType) return undefined;
    const window = windowAt(key);
    // What has a single reference cannot be met again.
    const address =
      window.getInt32(offset + layout.refcount, true) === 1 ? 0 : key * WINDOW_SIZE + offset;
    const known = address === 0 ? undefined : this.seen.get(address);
    if (known !== undefined) return known;
    if (this.steps.length >= MOST_LEVELS) return undefined;
    return isDict
      ? this.#record(window, offset, address)
      : this.#array(window, key, offset, type === layout.listType, address);
  }

  #share(address: number, value: unknown): void {
    if (address === 0) return;
    this.seen.set(address, value);
    this.shared.push(address);
  }

  #item(container: Hole['container'], step: Step, key: number, offset: number): unknown {
    const type = typeAt(this.layout, windowAt(key), offset);
    const scalar = scalarAt(this.layout, type, key, offset);
    if (scalar !== undefined) return scalar;
    const { steps } = this;
    steps.push(step);
    const value = this.#container(type, key, offset);
    if (value === undefined) {
      this.holes.push({ container, address: key * WINDOW_SIZE + offset, steps: steps.slice() });
    }
    steps.pop();
    return value ?? null;
  }

  #array(own: Window, key: number, offset: number, isList: boolean, address: number): unknown {
    const { layout } = this;
    const length = own.getInt32(offset + layout.size, true);
    if (length >>> 0 > LONGEST_ARRAY || own.getInt32(offset + layout.size + 4, true) !== 0) return;
    const firstKey = isList ? keyAt(own, offset + layout.listItems) : key;
    const first = isList ? offsetAt(own, offset + layout.listItems) : offset + layout.tupleItems;
    const hasFloats = length > 8 && this.#startsWithFloat(firstKey, first);
    const array = hasFloats ? arrayOfFloats(length) : new Array<unknown>(length);
    this.#share(address, array);
    const start = hasFloats ? this.#floats(array, firstKey, first) : 0;
    for (let index = start; index < length; index++) {
      const slot = first + 8 * index;
      const slots = windowAt(firstKey + (slot >>> 24));
      const at = slot & WINDOW_MASK;
      array[index] = this.#item(array, index, keyAt(slots, at), offsetAt(slots, at));
    }
    return array;
  }

  #startsWithFloat(firstKey: number, first: number): boolean {
    const slots = windowAt(firstKey);
    const type = typeAt(this.layout, windowAt(keyAt(slots, first)), offsetAt(slots, first));
    return type === this.layout.floatType;
  }

  /** Fills in the floats that an array starts with, unboxed, and returns how many there were. */
  #floats(array: unknown[], firstKey: number, first: number): number {
    const { layout } = this;
    const { length } = array;
    for (let index = 0; index < length; index++) {
      const slot = first + 8 * index;
      const slots = windowAt(firstKey + (slot >>> 24));
      const window = windowAt(keyAt(slots, slot & WINDOW_MASK));
      const offset = offsetAt(slots, slot & WINDOW_MASK);
      if (typeAt(layout, window, offset) !== layout.floatType) return index;
      array[index] = window.getFloat64(offset + layout.floatValue, true);
    }
    return length;
  }

  #record(own: Window, offset: number, address: number): unknown {
    const { layout } = this;
    const size = own.getInt32(offset + layout.dictUsed, true) >>> 0;
    if (size > MOST_ENTRIES || !findEntries(layout, own, offset)) return;
    const { key: tableKey, first, stride, count } = entries;
    const end = first + count * stride;
    for (let entry = first; entry < end; entry += stride) {
      if (nameSlot(layout, windowAt(tableKey + (entry >>> 24)), entry & WINDOW_MASK) === NOT_A_NAME)
        return;
    }
    const record: Record<string, unknown> = {};
    this.#share(address, record);
    for (let entry = first; entry < end; entry += stride) {
      const window = windowAt(tableKey + (entry >>> 24));
      const at = entry & WINDOW_MASK;
      const slot = nameSlot(layout, window, at);
      if (slot === DELETED) continue;
      const name = names[slot];
      const isInherited = nameIsInherited[slot] === 1;
      const value = this.#item(record, name, keyAt(window, at + 8), offsetAt(window, at + 8));
      if (isInherited) setOwn(record, name, value);
      else record[name] = value;
    }
    return record;
  }
}
