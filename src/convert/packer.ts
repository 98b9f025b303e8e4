/**
 * The fast path to Python: writes arrays, plain objects and the scalars in them in the format of
 * `marshal`, which Python then builds in one call. Anything else is left as a hole for the general
 * path to fill. The type codes used here are those of version 4, which every later Python reads.
 */
import { isWellFormed } from '../capi/arguments.ts';
import type { Bytes } from '../loader/memory-views.ts';
import { isInt } from '../types/values/values.ts';
import { isAudited } from './audit.ts';
import type { Step } from './conversion-error.ts';
import { isClaimed } from './extensions.ts';
import { MOST_ITEMS, MOST_LEVELS } from './limits.ts';
import { symbolKeyOf } from './records.ts';

const END = 0x30;
const NONE = 0x4e;
const FALSE = 0x46;
const TRUE = 0x54;
const INT = 0x69;
const LONG = 0x6c;
const FLOAT = 0x67;
const ASCII = 0x61;
const UTF8 = 0x75;
const LIST = 0x5b;
const DICT = 0x7b;
const REFERENCE = 0x72;
/** Added to a type code: the object gets the next number, by which `REFERENCE` can name it. */
const NUMBERED = 0x80;

/** Up to this length a loop in JavaScript is quicker than a call into Node. */
const SHORT_TEXT = 48;
/** A longer string is quicker as a hole, which copies it once. */
const LONGEST_TEXT = 4096;
/** What `marshal` on Windows allows is 1,000 levels, and deeper parts become holes. */
const MOST_PACKED_LEVELS = 900;

/** A place that holds `None` for now. Its last step is its index or name in the container. */
export interface Hole {
  /** The container's place in `seen`. */
  readonly container: number;
  readonly value: unknown;
  readonly steps: Step[];
}

const SPARE_SIZE = 2 ** 16;
/** Fresh memory costs a page fault every 4 KiB, so the last buffer is used again if it is still there. */
let spare: WeakRef<Bytes> | undefined;

/** Whether a value is an array or an object literal, and of no subclass. */
export function isPackable(value: object): boolean {
  if (isClaimed(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) ? prototype === Array.prototype : prototype === Object.prototype;
}

/** One stream. It holds a list of its numbered objects, which are containers and keys, the root first. */
export class Packer {
  readonly holes: Hole[] = [];
  // Taken away while in use, since a getter may start another conversion.
  #bytes = spare?.deref() ?? (Buffer.allocUnsafeSlow(SPARE_SIZE) as Bytes);
  readonly #given = spare;
  #view = viewOf(this.#bytes);
  #end = 0;
  /** How many objects have a number. */
  #count = 0;
  #names: Map<string, number> | undefined;
  /** The key that each position of a record last had, and its number. Most records repeat them. */
  readonly #lastNames: string[] = [];
  readonly #lastNumbers: number[] = [];
  readonly #deepest: number;

  /** The containers are added to `seen`. The place of each is `firstPlace` plus its number. */
  constructor(
    private readonly seen: Map<object, number>,
    private readonly firstPlace: number,
    private readonly steps: Step[],
    /** Whether whole numbers are floats too. */
    private readonly floats: boolean,
  ) {
    spare = undefined;
    this.#deepest = Math.min(MOST_LEVELS, steps.length + MOST_PACKED_LEVELS);
  }

  /** Runs `load` on the stream, or returns `undefined` if this is one for the general path. */
  pack<Result>(
    root: object,
    load: (bytes: Uint8Array, size: number) => Result,
  ): Result | undefined {
    try {
      if (isAudited()) return undefined;
      this.#tagged(LIST, 0);
      if (!this.#container(root)) return undefined;
      this.#listNumbered();
      return load(this.#bytes, this.#end);
    } finally {
      spare = this.#bytes === this.#given?.deref() ? this.#given : new WeakRef(this.#bytes);
    }
  }

  #listNumbered(): void {
    const count = this.#count;
    this.#reserve(5 * count);
    this.#view.setInt32(1, count, true);
    for (let number = 1; number < count; number++) this.#tagged(REFERENCE, number);
  }

  #reserve(size: number): void {
    if (this.#end + size > this.#bytes.length) this.#grow(size);
  }

  #grow(size: number): void {
    const larger = Buffer.allocUnsafeSlow(2 * this.#end + size) as Bytes;
    this.#bytes.copy(larger, 0, 0, this.#end);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }

  #tagged(code: number, value: number): void {
    this.#bytes[this.#end] = code;
    this.#view.setInt32(this.#end + 1, value, true);
    this.#end += 5;
  }

  #item(value: unknown, container: number, step: Step): void {
    this.#reserve(16);
    if (typeof value === 'number') return this.#number(value);
    if (typeof value === 'string' && value.length <= LONGEST_TEXT) return this.#text(value, 0);
    if (typeof value === 'boolean' || value === null || value === undefined) {
      this.#bytes[this.#end++] = value === true ? TRUE : value === false ? FALSE : NONE;
      return;
    }
    const { steps } = this;
    steps.push(step);
    if (typeof value !== 'object' || !this.#container(value)) {
      this.#bytes[this.#end++] = NONE;
      this.holes.push({ container, value, steps: steps.slice() });
    }
    steps.pop();
  }

  #number(value: number): void {
    if (this.floats || !isInt(value)) {
      this.#bytes[this.#end] = FLOAT;
      this.#view.setFloat64(this.#end + 1, value, true);
      this.#end += 9;
    } else if ((value | 0) === value) this.#tagged(INT, value);
    else this.#long(value);
  }

  /** A count, negative for a negative number, and then digits of 15 bits. */
  #long(value: number): void {
    let rest = Math.abs(value);
    this.#tagged(LONG, Math.sign(value) * (rest < 2 ** 45 ? 3 : 4));
    for (; rest > 0; rest = Math.floor(rest / 2 ** 15), this.#end += 2) {
      this.#view.setUint16(this.#end, rest % 2 ** 15, true);
    }
  }

  #text(text: string, flag: number): void {
    const { length } = text;
    this.#reserve(3 * length + 16);
    const start = this.#end + 5;
    const size =
      length > SHORT_TEXT && isWellFormed(text)
        ? this.#bytes.utf8Write(text, start, 3 * length)
        : encodeUtf8(text, this.#bytes, start);
    this.#tagged((size === length ? ASCII : UTF8) | flag, size);
    this.#end += size;
  }

  #container(value: object): boolean {
    const place = this.seen.get(value);
    if (place !== undefined) {
      if (place >= this.firstPlace) this.#tagged(REFERENCE, place - this.firstPlace);
      return place >= this.firstPlace;
    }
    if (this.steps.length >= this.#deepest || !isPackable(value)) return false;
    return Array.isArray(value) ? this.#list(value) : this.#dict(value as Record<string, unknown>);
  }

  #enter(value: object): number {
    const place = this.firstPlace + this.#count++;
    this.seen.set(value, place);
    return place;
  }

  #list(items: readonly unknown[]): boolean {
    const { length } = items;
    if (length > MOST_ITEMS) return false;
    const place = this.#enter(items);
    this.#reserve(32 + 9 * length);
    this.#tagged(LIST | NUMBERED, length);
    for (let index = 0; index < length; index++) {
      const item = items[index];
      if (typeof item === 'number') {
        // Without the call to `#item`, which would box it.
        this.#reserve(16);
        this.#number(item);
      } else this.#item(item, place, index);
    }
    return true;
  }

  #dict(record: Record<string, unknown>): boolean {
    if (symbolKeyOf(record) !== undefined) return false;
    const place = this.#enter(record);
    this.#reserve(1);
    this.#bytes[this.#end++] = DICT | NUMBERED;
    let position = 0;
    // V8 reads the values of this loop without looking their names up.
    for (const name in record) {
      if (!Object.prototype.hasOwnProperty.call(record, name)) continue;
      this.#name(name, position++);
      this.#item(record[name], place, name);
    }
    this.#reserve(1);
    this.#bytes[this.#end++] = END;
    return true;
  }

  /** Writes a key once and refers to it afterwards, so that records share it and its hash. */
  #name(name: string, position: number): void {
    this.#reserve(5);
    if (position < this.#lastNames.length && this.#lastNames[position] === name) {
      return this.#tagged(REFERENCE, this.#lastNumbers[position]);
    }
    let number = (this.#names ??= new Map()).get(name);
    if (number === undefined) {
      this.#names.set(name, (number = this.#count++));
      this.#text(name, NUMBERED);
    } else this.#tagged(REFERENCE, number);
    this.#lastNames[position] = name;
    this.#lastNumbers[position] = number;
  }
}

const views = new WeakMap<Bytes, DataView>();

function viewOf(bytes: Bytes): DataView {
  let view = views.get(bytes);
  if (view === undefined) views.set(bytes, (view = new DataView(bytes.buffer)));
  return view;
}

/** Gives the size. A lone surrogate is encoded like any other character, which `marshal` accepts. */
function encodeUtf8(text: string, bytes: Uint8Array, start: number): number {
  let end = start;
  for (let index = 0; index < text.length; index++) {
    let code = text.charCodeAt(index);
    if (code < 0x80) {
      bytes[end++] = code;
      continue;
    }
    if (code >= 0xd800) code = text.codePointAt(index)!;
    if (code > 0xffff) index++;
    let following = code < 0x800 ? 1 : code <= 0xffff ? 2 : 3;
    bytes[end++] = (0xff80 >> following) | (code >> (6 * following));
    while (following-- > 0) bytes[end++] = 0x80 | ((code >> (6 * following)) & 0x3f);
  }
  return end - start;
}
