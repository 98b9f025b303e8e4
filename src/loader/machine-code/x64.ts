/** x86-64, with the calling convention of Windows or of every other system. */
import { bytesOf, type Code, halvesOf, type Processor, type Register } from './processor.ts';

const [RAX, RCX, RDX, RSP, RSI, RDI, R8, R9, R10, R11] = [0, 1, 2, 4, 6, 7, 8, 9, 10, 11];

/** The prefix that asks for 64 bits, and holds the fourth bit of each register's number. */
const wide = (register: Register, base: Register): number =>
  0x48 | ((register >> 3) << 2) | (base >> 3);

/** The operands `register` and `[base + offset]`. */
function memory(register: Register, base: Register, offset: number): Code {
  const mode = 0x80 | ((register & 7) << 3) | (base & 7);
  return [mode, ...(base === RSP ? [0x24] : []), ...bytesOf(offset)];
}

const withMemory =
  (opcode: number) =>
  (register: Register, base: Register, offset: number): Code => [
    wide(register, base),
    opcode,
    ...memory(register, base, offset),
  ];

export function x64(isWindows: boolean): Processor {
  return {
    integerArguments: isWindows ? [RCX, RDX, R8, R9] : [RDI, RSI, RDX, RCX, R8, R9],
    floatArguments: isWindows ? 4 : 8,
    calleeSpace: isWindows ? 32 : 0,
    result: RAX,
    stack: RSP,
    scratch: [RAX, R10],
    context: R11,

    // push rbp; mov rbp, rsp; sub rsp, size
    enter: (size) => [0x55, 0x48, 0x89, 0xe5, 0x48, 0x81, 0xec, ...bytesOf(size)],
    // leave; ret
    leave: () => [0xc9, 0xc3],
    constant: (to, value) => [wide(0, to), 0xb8 | (to & 7), ...halvesOf(value).flatMap(bytesOf)],
    address: withMemory(0x8d),
    load: withMemory(0x8b),
    store: withMemory(0x89),
    // movsd
    loadFloat: (to, offset) => [0xf2, 0x0f, 0x10, ...memory(to, RSP, offset)],
    storeFloat: (from, offset) => [0xf2, 0x0f, 0x11, ...memory(from, RSP, offset)],
    // A 32-bit mov from the register to itself.
    narrow: (register) => [wide(register, register) & ~8, 0x89, 0xc0 | ((register & 7) * 9)],
    call: (target) => [wide(0, target), 0xff, 0xd0 | (target & 7)],
    jump: (target) => [wide(0, target), 0xff, 0xe0 | (target & 7)],
    // cmp rax, r10; je or jne
    skipIf: (equal, distance) => [
      0x4c,
      0x39,
      0xd0,
      0x0f,
      equal ? 0x84 : 0x85,
      ...bytesOf(distance),
    ],
    skip: (distance) => [0xe9, ...bytesOf(distance)],
  };
}
