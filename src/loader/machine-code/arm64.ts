/** arm64. Linux, macOS and Windows agree on all that is used here. */
import { bytesOf, type Code, halvesOf, type Processor, type Register } from './processor.ts';

const [X9, X10, X17, SP] = [9, 10, 17, 31];

const encode = (...instructions: number[]): Code => instructions.flatMap(bytesOf);

/** An instruction with two registers and an unsigned constant of 12 bits. */
const immediate = (opcode: number, register: Register, base: Register, value: number): number =>
  opcode | (value << 10) | (base << 5) | register;

const [ADD, SUB] = [0x91000000, 0xd1000000];
const [LDR, STR, LDR_FLOAT, STR_FLOAT] = [0xf9400000, 0xf9000000, 0xfd400000, 0xfd000000];
const [MOVZ, MOVK] = [0xd2800000, 0xf2800000];

/** Sets the lowest 16 bits and clears the rest, and then fills in each further 16 that are not 0. */
function constant(to: Register, value: bigint): Code {
  const parts = halvesOf(value).flatMap((half) => [half & 0xffff, half >>> 16]);
  return parts.flatMap((part, at) =>
    at > 0 && part === 0 ? [] : encode((at === 0 ? MOVZ : MOVK) | (at << 21) | (part << 5) | to),
  );
}

/** A branch counts instructions, from its own start. */
const steps = (distance: number, bits: number): number => (distance / 4 + 1) & (2 ** bits - 1);

export function arm64(): Processor {
  return {
    integerArguments: [0, 1, 2, 3, 4, 5, 6, 7],
    floatArguments: 8,
    calleeSpace: 0,
    result: 0,
    stack: SP,
    scratch: [X9, X10],
    context: X17,

    // stp x29, x30, [sp, #-16]!; mov x29, sp; sub sp, sp, #size
    enter: (size) => encode(0xa9bf7bfd, 0x910003fd, immediate(SUB, SP, SP, size)),
    // add sp, sp, #size; ldp x29, x30, [sp], #16; ret
    leave: (size) => encode(immediate(ADD, SP, SP, size), 0xa8c17bfd, 0xd65f03c0),
    constant,
    address: (to, base, offset) =>
      encode(immediate(offset < 0 ? SUB : ADD, to, base, Math.abs(offset))),
    load: (to, base, offset) => encode(immediate(LDR, to, base, offset / 8)),
    store: (from, base, offset) => encode(immediate(STR, from, base, offset / 8)),
    loadFloat: (to, offset) => encode(immediate(LDR_FLOAT, to, SP, offset / 8)),
    storeFloat: (from, offset) => encode(immediate(STR_FLOAT, from, SP, offset / 8)),
    // A 32-bit mov from the register to itself.
    narrow: (register) => encode(0x2a0003e0 | (register << 16) | register),
    // blr, br
    call: (target) => encode(0xd63f0000 | (target << 5)),
    jump: (target) => encode(0xd61f0000 | (target << 5)),
    // cmp x9, x10; b.eq or b.ne
    skipIf: (equal, distance) =>
      encode(0xeb0a013f, 0x54000000 | (steps(distance, 19) << 5) | (equal ? 0 : 1)),
    skip: (distance) => encode(0x14000000 | steps(distance, 26)),
  };
}
