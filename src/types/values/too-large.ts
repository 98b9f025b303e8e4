/** V8's limits on one value, checked before anything is copied. */

export const LONGEST_STRING = 2 ** 29 - 24;
export const LONGEST_BIGINT = 2 ** 30 - 64;

export class TooLarge extends RangeError {
  constructor(
    readonly found: string,
    readonly expected: string,
  ) {
    super(`JavaScript cannot hold ${found}: its limit is ${expected}.`);
  }
}

export function checkFits(what: string, size: number, unit: string, limit: number): void {
  if (size <= limit) return;
  const [found, most] = [size, limit].map((count) => `${count.toLocaleString('en')} ${unit}`);
  throw new TooLarge(`${what} of ${found}`, `at most ${most}`);
}
