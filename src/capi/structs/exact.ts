/** koffi gives a number for ±2 ** 53, one step past the safe range. These make it a bigint. */

export function exact(value: number | bigint): number | bigint {
  return typeof value === 'number' && Math.abs(value) === 2 ** 53 ? BigInt(value) : value;
}
