/** The dozen instructions that a routine is made of, and the registers that C passes values in. */

export type Register = number;
export type Code = readonly number[];

/** Every value is a word of 64 bits. Offsets are in bytes and small: for a load or store, 0, 8, 16... */
export interface Processor {
  /** Where a function's integers and pointers arrive, and how many floating-point registers do. */
  readonly integerArguments: readonly Register[];
  readonly floatArguments: number;
  /** Bytes at the top of the stack that a caller leaves for the function that it calls. */
  readonly calleeSpace: number;
  readonly result: Register;
  readonly stack: Register;
  /** Registers that hold no argument and need not be preserved. */
  readonly scratch: readonly [Register, Register];
  /** Another such, which carries a word from a stub to the routine that it jumps to. */
  readonly context: Register;

  /** Pushes two words, the return address among them, and makes room for `size` bytes more. */
  enter(size: number): Code;
  leave(size: number): Code;
  constant(to: Register, value: bigint): Code;
  address(to: Register, base: Register, offset: number): Code;
  load(to: Register, base: Register, offset: number): Code;
  store(from: Register, base: Register, offset: number): Code;
  /** These two address the stack. */
  loadFloat(to: number, offset: number): Code;
  storeFloat(from: number, offset: number): Code;
  /** Clears the upper 32 bits. */
  narrow(register: Register): Code;
  call(target: Register): Code;
  jump(target: Register): Code;
  /** Compares the scratch registers, and if the answer is `equal`, skips `distance` bytes. */
  skipIf(equal: boolean, distance: number): Code;
  /** Skips `distance` bytes, counted from its own end. Its length is always the same. */
  skip(distance: number): Code;
}

/** The low four bytes of an integer, lowest first. */
export function bytesOf(value: number): Code {
  return [value & 255, (value >> 8) & 255, (value >> 16) & 255, value >>> 24];
}

/** The low and the high half of a word. */
export function halvesOf(word: bigint): [number, number] {
  return [Number(BigInt.asUintN(32, word)), Number(BigInt.asUintN(32, word >> 32n))];
}
