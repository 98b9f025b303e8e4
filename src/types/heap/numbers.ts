/** Reads `int` objects in place. */
import { windowAt } from '../../loader/memory-views.ts';
import type { HeapLayout } from './layout.ts';

const DIGIT = 2 ** 30;

/** The value of the `int` at an address, or `undefined` if it has more than three digits. */
export function integerAt(
  layout: HeapLayout,
  key: number,
  offset: number,
): number | bigint | undefined {
  const window = windowAt(key);
  const size = window.getInt32(offset + layout.size, true);
  const negative = layout.taggedInts ? (size & 3) === 2 : size < 0;
  const count = layout.taggedInts ? size >>> 3 : Math.abs(size);
  if (count > 3 || window.getInt32(offset + layout.size + 4, true) !== size >> 31) return undefined;
  if (count === 0) return 0;
  const digits = offset + layout.digits;
  const first = window.getInt32(digits, true);
  if (count === 1) return negative ? -first : first;
  const second = window.getInt32(digits + 4, true);
  if (count === 2 && second < 2 ** 23) return (negative ? -1 : 1) * (second * DIGIT + first);
  const third = count === 3 ? window.getInt32(digits + 8, true) : 0;
  const magnitude = (BigInt(third) << 60n) | (BigInt(second) << 30n) | BigInt(first);
  return negative ? -magnitude : magnitude;
}
