/** The entries of a `dict`, where they lie. */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { fromAddress } from '../../loader/memory.ts';
import {
  keyAt,
  keyOf,
  offsetAt,
  offsetIn,
  type Window,
  WINDOW_MASK,
  WINDOW_SIZE,
  windowAt,
} from '../../loader/windows.ts';
import type { HeapLayout } from './layout.ts';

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

/** Looks one key up by identity, trying first where it was the last time. It allocates nothing. */
export class Lookup {
  /** The address of the value that `find` last found. */
  valueKey = 0;
  valueOffset = 0;
  readonly #key: number;
  readonly #offset: number;
  #index = 0;
  #isHopeless = false;

  /** The key must outlive this. */
  constructor(key: PyObjectPointer) {
    this.#key = keyOf(key);
    this.#offset = offsetIn(key);
  }

  /** False if the dict at this address has to be asked. */
  find(layout: HeapLayout, key: number, offset: number): boolean {
    if (this.#isHopeless || !findEntries(layout, windowAt(key), offset)) return false;
    return this.#isAt(this.#index) || this.#search();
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

  #search(): boolean {
    for (this.#index = 0; this.#index < entries.count; this.#index++) {
      if (this.#isAt(this.#index)) return true;
    }
    // The key is absent or an equal string stands for it, and a search each time would be slow.
    this.#isHopeless = true;
    return false;
  }
}
