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

/** One stream. It holds a list of the containers, the root first. */
export class Packer {
  readonly holes: Hole[] = [];
  // Taken away while in use, since a getter may start another conversion.
  #bytes = spare?.deref() ?? (Buffer.allocUnsafeSlow(SPARE_SIZE) as Bytes);
  readonly #given = spare;
  #view = viewOf(this.#bytes);
  #end = 0;
  /** The marshal number of each container of this stream. */
  readonly #numbers: number[] = [];
  #numberCount = 0;
  #names: Map<string, number> | undefined;
  #lastNames: readonly string[] = [];
  #lastNumbers: readonly number[] = [];
  readonly #deepest: number;

  /** The containers are added to `seen` with the places `firstPlace`, `firstPlace + 1` and so on. */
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
      const numbers = this.#numbers;
      this.#reserve(5 * numbers.length);
      for (let index = 1; index < numbers.length; index++) this.#tagged(REFERENCE, numbers[index]);
      this.#view.setInt32(1, numbers.length, true);
      return load(this.#bytes, this.#end);
    } finally {
      spare = this.#bytes === this.#given?.deref() ? this.#given : new WeakRef(this.#bytes);
    }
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
    if (typeof value === 'string' && this.#text(value, 0)) return;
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

  #text(text: string, flag: number): boolean {
    const { length } = text;
    if (length > LONGEST_TEXT) return false;
    this.#reserve(3 * length + 16);
    const bytes = this.#bytes;
    const start = this.#end;
    let size: number;
    if (length <= SHORT_TEXT) size = encodeUtf8(text, bytes, start + 5);
    else if (isWellFormed(text)) size = bytes.utf8Write(text, start + 5, 3 * length);
    else return false;
    this.#tagged((size === length ? ASCII : UTF8) | flag, size);
    this.#end += size;
    return true;
  }

  #container(value: object): boolean {
    const place = this.seen.get(value);
    if (place !== undefined) {
      if (place >= this.firstPlace) this.#tagged(REFERENCE, this.#numbers[place - this.firstPlace]);
      return place >= this.firstPlace;
    }
    if (this.steps.length >= this.#deepest || !isPackable(value)) return false;
    return Array.isArray(value) ? this.#list(value) : this.#dict(value as Record<string, unknown>);
  }

  #enter(value: object): number {
    const place = this.firstPlace + this.#numbers.length;
    this.#numbers.push(this.#numberCount++);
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
    const names = Object.keys(record);
    const known = sameNames(names, this.#lastNames) ? this.#lastNumbers : undefined;
    if (known === undefined && !names.every(isPackableName)) return false;
    const place = this.#enter(record);
    const numbers: number[] = [];
    this.#reserve(1);
    this.#bytes[this.#end++] = DICT | NUMBERED;
    for (let index = 0; index < names.length; index++) {
      const name = names[index];
      this.#reserve(5);
      if (known === undefined) numbers.push(this.#name(name));
      else this.#tagged(REFERENCE, known[index]);
      this.#item(record[name], place, name);
    }
    this.#reserve(1);
    this.#bytes[this.#end++] = END;
    if (known === undefined) [this.#lastNames, this.#lastNumbers] = [names, numbers];
    return true;
  }

  /** Writes a key once and refers to it afterwards, so that records share it and its hash. */
  #name(name: string): number {
    let number = (this.#names ??= new Map()).get(name);
    if (number === undefined) {
      this.#names.set(name, (number = this.#numberCount++));
      this.#text(name, NUMBERED);
    } else this.#tagged(REFERENCE, number);
    return number;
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

function isPackableName(name: string): boolean {
  return name.length <= LONGEST_TEXT && isWellFormed(name);
}

function sameNames(names: readonly string[], others: readonly string[]): boolean {
  if (names.length !== others.length) return false;
  for (let index = 0; index < names.length; index++)
    if (names[index] !== others[index]) return false;
  return true;
}
