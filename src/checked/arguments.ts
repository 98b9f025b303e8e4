/** Turns the arguments of one checked call into raw ones, refusing whatever C could not survive. */
import * as C from '../capi/index.ts';
import { characterOf } from '../capi/passing.ts';
import type { Integer, PyObjectPointer } from '../capi/pointers.ts';
import { nameOfTypeOf } from '../types/classes/type-fields.ts';
import { Reference } from '../types/ownership/reference.ts';
import { describeValue, newScalar } from '../types/values/values.ts';
import { describeKinds } from './kind-names.ts';
import { extentOf, isOfKind } from './kinds.ts';
import { describeRanges, type Step } from './plan.ts';

/** Zeros after copied data, since some decoders look for a terminator. */
export const PADDING = 4;

const WIDE_UNIT = process.platform === 'win32' ? 2 : 4;

function wideBytes(text: string): Uint8Array {
  if (WIDE_UNIT === 2) return Buffer.from(text, 'utf16le');
  return new Uint8Array(Uint32Array.from(text, (each) => each.codePointAt(0)!).buffer);
}

export class Arguments {
  readonly raw: unknown[] = [];
  /** References that keep arguments alive during the call. */
  private readonly held: PyObjectPointer[] = [];
  /** References made for C to take over. */
  private given: { pointer: PyObjectPointer; always: boolean }[] = [];
  /** The caller's buffer and the copy that C fills. */
  private filled: readonly [Uint8Array, Uint8Array] | undefined;
  /** How many units the latest buffer has. */
  private available = 0;
  private firstKind = '';
  /** Reads the results, for a function that stores them through its further arguments. */
  collect: (() => unknown) | undefined;
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }

  wrongType(label: string, wanted: string, value: unknown): never {
    throw new TypeError(
      `${this.name}: ${label} must be ${wanted}, but is ${describeValue(value)}.`,
    );
  }

  wrongValue(label: string, wanted: string, value: Integer): never {
    throw new RangeError(`${this.name}: ${label} must be ${wanted}, but is ${value}.`);
  }

  add(step: Step, value: unknown): void {
    const { output } = step.parameter;
    if (step.role === 'unused') this.raw.push(null);
    else if (output === 'out') this.raw.push([null]);
    else this.raw.push(output ? [this.convert(step, value)] : this.convert(step, value));
  }

  private convert(step: Step, value: unknown): unknown {
    const { role, words, parameter } = step;
    const label = parameter.name;
    const isAbsent = value === undefined || (value === null && !words.has('value'));
    if (isAbsent && step.optional) {
      if (role === 'size') return this.available;
      return role === 'integer' ? 0 : null;
    }
    switch (role) {
      case 'object':
        return this.objectFor(step, value);
      case 'integer':
        return this.integerFor(step, value);
      case 'size':
        return this.size(label, value);
      case 'text':
        if (words.has('octets') && ArrayBuffer.isView(value)) return this.data(label, value);
        return this.text(label, value);
      case 'data':
        return characterOf(parameter.type) === 'wchar_t'
          ? this.wideData(label, value)
          : this.data(label, value);
      case 'filled':
        if (!ArrayBuffer.isView(value)) this.wrongType(label, 'a Uint8Array', value);
        this.filled = [bytesOf(value), this.data(label, value)];
        return this.filled[1];
      case 'vector':
        if (!Array.isArray(value)) this.wrongType(label, 'an array', value);
        return Array.from(value, (item, index) => this.object(`${label}[${index}]`, item));
      case 'names':
        if (!Array.isArray(value)) this.wrongType(label, 'an array', value);
        return Array.from(value, (item, index) => this.text(`${label}[${index}]`, item));
      case 'address':
        return typeof value === 'bigint' ? value : this.wrongType(label, 'a bigint', value);
      case 'null':
        return this.wrongType(label, 'null', value);
      case 'double':
        return typeof value === 'number' ? value : this.wrongType(label, 'a number', value);
      default:
        // The raw function checks a complex number completely.
        return value;
    }
  }

  /** The value's object, alive until the call ends. */
  object(label: string, value: unknown): PyObjectPointer {
    const pointer = newScalar(value);
    if (pointer === undefined) {
      this.wrongType(label, 'a wrapper, string, number, bigint, boolean or null', value);
    }
    return this.hold(pointer);
  }

  /** Takes over a new reference until the call ends. */
  hold(pointer: PyObjectPointer): PyObjectPointer {
    this.held.push(pointer);
    return pointer;
  }

  requireKind(
    label: string,
    pointer: PyObjectPointer,
    kinds: readonly string[],
    value: unknown,
  ): void {
    if (kinds.length === 0 || kinds.some((kind) => isOfKind(pointer, kind))) return;
    const hint = typeof value === 'bigint' ? ' Wrap a raw pointer with PyObject.fromBorrowed.' : '';
    throw new TypeError(
      `${this.name}: ${label} must be ${describeKinds(kinds)}, ` +
        `but its type is ${nameOfTypeOf(pointer)}.${hint}`,
    );
  }

  private objectFor({ parameter, kinds, words }: Step, value: unknown): PyObjectPointer {
    const { name, steals, output } = parameter;
    const isLent = words.has('lent') && value instanceof Reference;
    const pointer = isLent ? value.pointer : this.object(name, value);
    this.requireKind(name, pointer, kinds, value);
    if (this.raw.length === 0) this.firstKind = kinds[0];
    if (steals ?? output) {
      C.Py_INCREF(pointer);
      this.given.push({ pointer, always: steals !== 'on-success' });
    }
    return pointer;
  }

  /** The raw function goes on to check that it fits the C type. */
  integer(label: string, value: unknown): Integer {
    if (typeof value === 'bigint' || Number.isInteger(value)) return value as Integer;
    if (typeof value === 'number') this.wrongValue(label, 'an integer', value);
    return this.wrongType(label, 'an integer', value);
  }

  private integerFor({ parameter: { name, type }, words, ranges }: Step, value: unknown): Integer {
    if (words.has('flag') && typeof value === 'boolean') return Number(value);
    const isCharacter = type === 'char' && typeof value === 'string' && value.length === 1;
    const integer = isCharacter ? value.charCodeAt(0) : this.integer(name, value);
    if (ranges.length > 0 && !ranges.some(([least, most]) => integer >= least && integer <= most)) {
      this.wrongValue(name, describeRanges(ranges), integer);
    }
    if (words.has('index')) {
      const extent = extentOf(this.raw[0] as PyObjectPointer, this.firstKind);
      if (integer < 0 || integer >= extent) {
        this.wrongValue(name, `at least 0 and less than ${extent}`, integer);
      }
    }
    return integer;
  }

  /** A count of the units of the data just before it. */
  size(label: string, value: unknown): Integer {
    const size = this.integer(label, value);
    if (size >= 0 && size <= this.available) return size;
    return this.wrongValue(label, `from 0 to ${this.available}, the size of the data`, size);
  }

  text(label: string, value: unknown): string {
    return typeof value === 'string' ? value : this.wrongType(label, 'a string', value);
  }

  /** A copy, since Python code that runs during the call could free or resize the original. */
  data(label: string, value: unknown): Uint8Array {
    if (ArrayBuffer.isView(value)) return this.padded(bytesOf(value), 1);
    if (typeof value !== 'string') this.wrongType(label, 'a string or a Uint8Array', value);
    if (/\p{Surrogate}/u.test(value)) {
      throw new RangeError(`${this.name}: ${label} holds a lone surrogate, which has no encoding.`);
    }
    return this.padded(Buffer.from(value), 1);
  }

  wideData(label: string, value: unknown): Uint8Array {
    return this.padded(wideBytes(this.text(label, value)), WIDE_UNIT);
  }

  private padded(bytes: Uint8Array, unit: number): Uint8Array {
    const copy = new Uint8Array(bytes.length + PADDING);
    copy.set(bytes);
    this.available = bytes.length / unit;
    return copy;
  }

  /** Notes that C was entered, and so has taken over the references that its row says. */
  entered(succeeded: boolean): void {
    this.given = succeeded ? [] : this.given.filter(({ always }) => !always);
    if (succeeded) this.filled?.[0].set(this.filled[1].subarray(0, this.filled[0].length));
  }

  release(): void {
    for (const { pointer } of this.given) C.Py_DECREF(pointer);
    for (const pointer of this.held) C.Py_DECREF(pointer);
  }
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
