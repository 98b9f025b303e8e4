/** One variadic call while it is put together: koffi's arguments, and what must be freed after. */
import { writeSize } from '../../loader/memory.ts';
import { isBytes } from '../../loader/realms.ts';
import { registerCallback } from '../callbacks/entry.ts';
import { functionType } from '../callbacks/function-types.ts';
import { freeTrampoline } from '../callbacks/trampolines.ts';
import type { Slot } from '../dispatch.ts';
import { checkedText, wideUnits, zeroed } from '../structs/memory.ts';
import {
  checkedAddress,
  checkedInteger,
  checkedNumber,
  checkedPointer,
  mismatch,
  type Place,
  scalarOf,
} from '../structs/scalars.ts';

/** What a variadic value has to do with a Python object. */
export type Role = 'object' | 'stolen' | 'borrowed-output';

/** One unit of a format. */
export interface Unit {
  /** As the format spells it. */
  readonly text: string;
  /** One entry for each value that the unit takes. */
  readonly roles: readonly (Role | null)[];
  /** Checks the unit's values, which it takes from `call`, and adds them to it. */
  readonly pass: (call: VariadicCall) => void;
}

/** The range of integers that a unit takes, and the type that C promotes them to. */
export interface IntegerType {
  readonly min: number;
  readonly limit: number;
  readonly type: unknown;
}

export function integerType(name: string): IntegerType {
  const scalar = scalarOf(name)!;
  return scalar.type.size < 4 ? { ...scalar, type: scalarOf('int')!.type } : scalar;
}

export function formatError(format: string, at: number, problem: string): SyntaxError {
  const quoted = JSON.stringify(format.length > 80 ? `${format.slice(0, 80)}...` : format);
  return new SyntaxError(`The format ${quoted} has ${problem} at index ${at}.`);
}

/** Blocks of memory for one output each, kept between calls. The widest output is a `Py_complex`. */
const idleBlocks: bigint[] = [];

export class VariadicCall {
  /** A koffi type, then a value, for each argument. */
  readonly pairs: unknown[] = [];
  /** Each copies one output into its array, once the call has succeeded. */
  readonly outputs: { readonly unit: Unit; readonly copy: () => void }[] = [];
  #unit!: Unit;
  #taken = 0;
  readonly #blocks: bigint[] = [];
  readonly #callbacks: bigint[] = [];
  readonly #name: string;
  readonly #values: readonly unknown[];

  constructor(name: string, values: readonly unknown[]) {
    this.#name = name;
    this.#values = values;
  }

  add(unit: Unit): void {
    this.#unit = unit;
    unit.pass(this);
  }

  /** Names the value last taken, for an error. */
  get place(): Place {
    return this;
  }

  toString(): string {
    return `${this.#name}: value ${this.#taken} (for "${this.#unit.text}")`;
  }

  take(): unknown {
    return this.#values[this.#taken++];
  }

  pointer(value: unknown): void {
    this.pairs.push(scalarOf('void *')!.type, value);
  }

  nullablePointer(): bigint | null {
    const value = checkedPointer(this.take(), this.place);
    this.pointer(value);
    return value;
  }

  address(): bigint {
    const value = checkedAddress(this.take(), this.place);
    this.pointer(value);
    return value;
  }

  integer(range: IntegerType, value = this.take()): number {
    this.pairs.push(range.type, checkedInteger(value, range, this.place));
    return Number(value);
  }

  /** A number, or a string of one character for its code. */
  character(range: IntegerType): void {
    const value = this.take();
    if (typeof value !== 'string') return void this.integer(range, value);
    const code = value.codePointAt(0) ?? 0;
    // A byte has no encoding, so only ASCII can stand for one.
    if (value !== String.fromCodePoint(code) || (range.limit <= 256 && code > 127)) {
      throw mismatch(
        this.place,
        `one ${range.limit <= 256 ? 'ASCII ' : ''}character or its code`,
        value,
      );
    }
    this.integer(range, code);
  }

  double(): void {
    this.pairs.push('double', checkedNumber(this.take(), this.place));
  }

  /** Passes a `char *` or a `wchar_t *`, and returns how many items it has, when that is known. */
  text({ wide = false, nullable = true, sized = false }): number {
    const value = this.take();
    if (typeof value === 'string' && wide) {
      if (!sized) checkedText(value.replace(/\p{Surrogate}/gu, ''), this.place);
      const units = wideUnits(value);
      this.pointer(units);
      return units.length - 1;
    }
    if (typeof value === 'string') {
      this.pointer(checkedText(value, this.place, sized));
      return sized ? Buffer.byteLength(value) : Infinity;
    }
    if (isBytes(value) && !wide) {
      const end = value.indexOf(0);
      if (!sized && end >= 0 && value.subarray(end).some(Boolean)) {
        throw new TypeError(`${this.place} has a NUL byte, where C would end the string.`);
      }
      // A copy ends with NUL, and no converter can detach it during the call.
      this.pointer(Buffer.concat([value], value.length + 1));
      return value.length;
    }
    if (typeof value !== 'bigint' && !(nullable && value === null)) {
      throw mismatch(this.place, `a string${wide ? '' : ', a Uint8Array'} or a pointer`, value);
    }
    this.pointer((nullable ? checkedPointer : checkedAddress)(value, this.place));
    return Infinity;
  }

  /** Passes a C function that runs `callback`, for this call only. */
  callback(type: string, callback: Slot): void {
    this.#callbacks.push(registerCallback(functionType(type), callback, true));
    this.pointer(this.#callbacks.at(-1));
  }

  /** Room for one output, for this call only. Its first word is 0. */
  scratch(): bigint {
    const block = idleBlocks.pop() ?? zeroed(16);
    writeSize(block, 0, 0);
    this.#blocks.push(block);
    return block;
  }

  afterwards(copy: () => void): void {
    this.outputs.push({ unit: this.#unit, copy });
  }

  release(): void {
    idleBlocks.push(...this.#blocks);
    for (const pointer of this.#callbacks) freeTrampoline(pointer);
  }
}
