/** The entries of a `dict`, where they lie. */
import { asHousekeeping } from '../../capi/dispatch.ts';
import { Py_INCREF, Py_XDECREF } from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { fromAddress } from '../../loader/memory.ts';
import {
  keyAt,
  offsetAt,
  type Window,
  WINDOW_MASK,
  WINDOW_SIZE,
  windowAt,
} from '../../loader/memory-views.ts';
import { type HeapLayout, typeAt } from './layout.ts';
import { textAt } from './text.ts';

/**
 * What `findEntries` last found. The first entry's key is `first` bytes into the window `key`, and
 * each value follows its key. A deleted entry has NULL for both.
 */
export const entries = { key: 0, first: 0, stride: 0, count: 0 };

/** False for a huge dict, and for an instance's `__dict__`, whose values are apart from its keys. */
export function findEntries(layout: HeapLayout, dict: Window, offset: number): boolean {
  const values = offset + layout.dictValues;
  if ((keyAt(dict, values) | offsetAt(dict, values)) !== 0) return false;
  const start = offsetAt(dict, offset + layout.dictKeys);
  const table = windowAt((entries.key = keyAt(dict, offset + layout.dictKeys)));
  if (layout.compactKeys) {
    const indexBits = table.getUint8(start + 9);
    // Unless all keys are strings, a hash stands before each.
    entries.stride = table.getUint8(start + 10) === 0 ? 24 : 16;
    entries.count = table.getInt32(start + 24, true);
    entries.first = start + 32 + (1 << indexBits) + entries.stride - 16;
    return indexBits <= 27;
  }
  const slots = table.getInt32(start + 8, true);
  entries.stride = 24;
  entries.count = table.getInt32(start + 32, true);
  entries.first = start + 40 + slots * (slots <= 0xff ? 1 : slots <= 0xffff ? 2 : 4) + 8;
  return slots > 0 && slots <= 2 ** 25;
}

/** After this many searches in vain a lookup gives up, since each reads the whole dict. */
const MOST_MISSES = 4;

/** Looks one string key up, trying first where it was the last time. That allocates nothing. */
export class Lookup {
  /** The address of the value that `find` last found. */
  valueKey = 0;
  valueOffset = 0;
  /** The string that stood for the name when it was last found. Holding it keeps its address its own. */
  #held: PyObjectPointer | null = null;
  #key = -1;
  #offset = 0;
  #index = 0;
  #misses = 0;

  constructor(private readonly name: string) {}

  /** False if the dict at this address has to be asked. */
  find(layout: HeapLayout, key: number, offset: number): boolean {
    if (this.#misses >= MOST_MISSES || !findEntries(layout, windowAt(key), offset)) return false;
    return this.#isAt(this.#index) || this.#search(layout);
  }

  /** What was found, borrowed. */
  get value(): PyObjectPointer {
    return fromAddress(this.valueKey * WINDOW_SIZE + this.valueOffset) as PyObjectPointer;
  }

  #isAt(index: number): boolean {
    if (index >= entries.count) return false;
    const entry = entries.first + index * entries.stride;
    const window = windowAt(entries.key + (entry >>> 24));
    const at = entry & WINDOW_MASK;
    this.valueKey = keyAt(window, at + 8);
    this.valueOffset = offsetAt(window, at + 8);
    return offsetAt(window, at) === this.#offset && keyAt(window, at) === this.#key;
  }

  #search(layout: HeapLayout): boolean {
    for (let index = 0; index < entries.count; index++) {
      const entry = entries.first + index * entries.stride;
      const window = windowAt(entries.key + (entry >>> 24));
      const key = keyAt(window, entry & WINDOW_MASK);
      const offset = offsetAt(window, entry & WINDOW_MASK);
      const isText =
        (key | offset) !== 0 && typeAt(layout, windowAt(key), offset) === layout.textType;
      if (!isText || textAt(layout, key, offset) !== this.name) continue;
      const found = fromAddress(key * WINDOW_SIZE + offset) as PyObjectPointer;
      asHousekeeping(() => {
        Py_INCREF(found);
        Py_XDECREF(this.#held);
      });
      [this.#held, this.#key, this.#offset, this.#index] = [found, key, offset, index];
      return this.#isAt(index);
    }
    this.#misses++;
    return false;
  }
}
