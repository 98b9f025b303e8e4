import { expect, test } from 'vitest';
import { koffi } from '../../src/loader/koffi.ts';
import * as memory from '../../src/loader/memory.ts';
import { WINDOW_SIZE } from '../../src/loader/memory-views.ts';

test('reads and writes agree with the memory itself, on both sides of a window edge', () => {
  const block = new Uint8Array(2 * WINDOW_SIZE + 2 ** 20);
  const view = new DataView(block.buffer);
  const start = koffi().address(block);
  const edge = WINDOW_SIZE - Number(start % BigInt(WINDOW_SIZE)) + WINDOW_SIZE;
  for (const [base, offset] of [
    [edge - 8, 0],
    [edge - 8, 8],
    [edge, -8],
    [0, edge],
    [edge - 4, 0],
  ]) {
    const address = start + BigInt(base);
    memory.writeSize(address, offset, -(2 ** 40) - 1);
    expect(view.getBigInt64(base + offset, true)).toBe(-(2n ** 40n) - 1n);
    expect(memory.readSize(address, offset)).toBe(-(2 ** 40) - 1);
    memory.writePointer(address, offset, start);
    expect(memory.readPointer(address, offset)).toBe(start);
    memory.writeDouble(address, offset, 0.1);
    expect(view.getFloat64(base + offset, true)).toBe(0.1);
    memory.writePointer(address, offset, null);
    expect(memory.readPointer(address, offset)).toBeNull();
  }
  expect(memory.fromAddress(memory.toAddress(start))).toBe(start);
});

test('a view too long for this Node is an error and not the end of the process', () => {
  expect(() => memory.viewOf(8n, 2 ** 60)).toThrow(RangeError);
});
