/**
 * Writes a small C function as machine code, for work that must be done where JavaScript cannot run.
 * Each method appends one statement. Variables live on the stack, and every value is one word.
 */
import { arm64 } from './arm64.ts';
import type { Code, Processor, Register } from './processor.ts';
import { x64 } from './x64.ts';

/** The word that lies `offset` bytes past an address, or without `base`, past the stack pointer. */
export interface Cell {
  readonly base?: Value;
  readonly offset: number;
}

/** A constant, what a cell holds, or a cell's address. */
export type Value = number | bigint | Cell | { readonly cell: Cell };

export interface Condition {
  readonly operands: readonly [Value, Value];
  readonly equal: boolean;
}

export const at = (base: Value, offset = 0): Cell => ({ base, offset });
export const pointerTo = (cell: Cell): Value => ({ cell });
/** The cell that lies `count` words past another. */
export const wordOf = (first: Cell, count: number): Cell => ({
  ...first,
  offset: first.offset + 8 * count,
});
export const is = (left: Value, right: Value): Condition => ({
  operands: [left, right],
  equal: true,
});
export const isNot = (left: Value, right: Value): Condition => ({
  ...is(left, right),
  equal: false,
});

export function hostProcessor(): Processor {
  if (process.arch === 'x64') return x64(process.platform === 'win32');
  if (process.arch === 'arm64') return arm64();
  throw new Error(`Function pointers need x86-64 or arm64, and this Node is for ${process.arch}.`);
}

/** Less than a page, so that Windows needs no probe of the stack. */
const FRAME_SIZE = 2048;

export class Routine {
  readonly #processor: Processor;
  #code: number[];
  #used: number;

  constructor(processor = hostProcessor()) {
    this.#processor = processor;
    this.#code = [...processor.enter(FRAME_SIZE)];
    this.#used = processor.calleeSpace;
  }

  get code(): Code {
    return this.#code;
  }

  /** The address of the arguments that did not fit in registers. */
  get stackArguments(): Value {
    return pointerTo({ offset: FRAME_SIZE + 16 + this.#processor.calleeSpace });
  }

  /** The first of `words` new variables, which hold anything. */
  reserve(words: number): Cell {
    const offset = this.#used;
    this.#used += 8 * words;
    if (this.#used > FRAME_SIZE) throw new RangeError('A routine has too many variables.');
    return { offset };
  }

  variable(value: Value): Cell {
    const cell = this.reserve(1);
    this.set(cell, value);
    return cell;
  }

  /** Must come first. `integers` and `floats` are reserved, with 8 words each. Gives the stub's word. */
  saveArguments(integers: Cell, floats: Cell): Cell {
    const { integerArguments, floatArguments, context, stack } = this.#processor;
    integerArguments.forEach((register, index) => {
      this.#emit(this.#processor.store(register, stack, wordOf(integers, index).offset));
    });
    for (let index = 0; index < floatArguments; index++) {
      this.#emit(this.#processor.storeFloat(index, wordOf(floats, index).offset));
    }
    return this.#keep(context);
  }

  set({ base, offset }: Cell, value: Value): void {
    const [held, spare] = this.#processor.scratch;
    this.#load(held, value);
    this.#emit(this.#processor.store(held, this.#base(spare, base), offset));
  }

  copy(to: Cell, from: Cell, words: number): void {
    for (let index = 0; index < words; index++) this.set(wordOf(to, index), wordOf(from, index));
  }

  /** The low 32 bits. Above an `int`, a word may hold anything. */
  narrow(value: Value): Cell {
    const [register] = this.#processor.scratch;
    this.#load(register, value);
    this.#emit(this.#processor.narrow(register));
    return this.#keep(register);
  }

  /** Calls a C function that is not variadic, with at most four arguments. Gives its result. */
  call(target: Value, ...args: Value[]): Cell {
    const { integerArguments, scratch, result } = this.#processor;
    args.forEach((each, index) => this.#load(integerArguments[index], each));
    this.#load(scratch[0], target);
    this.#emit(this.#processor.call(scratch[0]));
    return this.#keep(result);
  }

  /** Calls a C function whose one argument is a `double`, given by a variable. */
  callWithDouble(target: Value, argument: Cell): Cell {
    this.#emit(this.#processor.loadFloat(0, argument.offset));
    return this.call(target);
  }

  /** `if`. Several conditions must all hold, and are tested in order. */
  when(conditions: Condition | Condition[], body: () => void): void {
    const [first, ...rest] = [conditions].flat();
    const inner = this.#apart(rest.length === 0 ? body : () => this.when(rest, body));
    this.#skipUnless(first, inner.length);
    this.#emit(inner);
  }

  /** `if` with `else`. */
  either(condition: Condition, body: () => void, otherwise: () => void): void {
    const last = this.#apart(otherwise);
    this.when(condition, () => {
      body();
      this.#emit(this.#processor.skip(last.length));
    });
    this.#emit(last);
  }

  /** `while`. */
  repeat(conditions: Condition | Condition[], body: () => void): void {
    const start = this.#code.length;
    const { length } = this.#processor.skip(0);
    this.when(conditions, () => {
      body();
      this.#emit(this.#processor.skip(0));
    });
    // The jump back is the loop's last instruction, and only now is its distance known.
    this.#code.splice(-length, length, ...this.#processor.skip(start - this.#code.length));
  }

  /** Returns the word both as an integer and as a floating-point number. */
  return(value: Value): void {
    const cell = this.variable(value);
    this.#load(this.#processor.result, cell);
    this.#emit(this.#processor.loadFloat(0, cell.offset));
    this.#emit(this.#processor.leave(FRAME_SIZE));
  }

  #emit(code: Code): void {
    this.#code.push(...code);
  }

  #apart(body: () => void): Code {
    const outer = this.#code;
    const inner = (this.#code = []);
    body();
    this.#code = outer;
    return inner;
  }

  #skipUnless({ operands, equal }: Condition, distance: number): void {
    operands.forEach((each, index) => this.#load(this.#processor.scratch[index], each));
    this.#emit(this.#processor.skipIf(!equal, distance));
  }

  #keep(register: Register): Cell {
    const cell = this.reserve(1);
    this.#emit(this.#processor.store(register, this.#processor.stack, cell.offset));
    return cell;
  }

  #base(spare: Register, base: Value | undefined): Register {
    if (base === undefined) return this.#processor.stack;
    this.#load(spare, base);
    return spare;
  }

  /** Changes no other register. */
  #load(to: Register, value: Value): void {
    if (typeof value !== 'object') return this.#emit(this.#processor.constant(to, BigInt(value)));
    const { base, offset } = 'cell' in value ? value.cell : value;
    const instruction = 'cell' in value ? 'address' : 'load';
    this.#emit(this.#processor[instruction](to, this.#base(to, base), offset));
  }
}

/** No stub is longer. */
export const STUB_SIZE = 48;

/** A function that goes on to the routine at `target`, with its arguments and the word `context`. */
export function stub(processor: Processor, target: bigint, context: bigint): Code {
  const [register] = processor.scratch;
  return [
    ...processor.constant(processor.context, context),
    ...processor.constant(register, target),
    ...processor.jump(register),
  ];
}
