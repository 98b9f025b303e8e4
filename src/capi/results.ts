/** koffi gives a number for ±2 ** 53, one step past the safe range. These make it a bigint. */

export function exact(value: number | bigint): number | bigint {
  return typeof value === 'number' && Math.abs(value) === 2 ** 53 ? BigInt(value) : value;
}

/** The same for what a call has stored in its outputs. Gives `result` back. */
export function exactOutputs<Result>(result: Result, ...outputs: unknown[]): Result {
  for (const output of outputs) if (Array.isArray(output)) output[0] = exact(output[0]);
  return result;
}
