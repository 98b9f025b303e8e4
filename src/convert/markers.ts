/** Ways to ask for a Python type that no JavaScript value becomes by default. */
import { describeValue } from '../types/values/values.ts';

/** What `Simple.float` returns. */
export class FloatArgument {
  constructor(readonly value: number) {}
}

/** What `Simple.tuple` returns. */
export class TupleArgument {
  constructor(readonly items: readonly unknown[]) {}
}

/** Converts to a `float` even when whole: `float(3)` is `3.0`. */
export function float(value: number): FloatArgument {
  if (typeof value === 'number') return new FloatArgument(value);
  throw new TypeError(`Simple.float takes a number, but got ${describeValue(value)}.`);
}

/** Converts to a `tuple`, which unlike a `list` can be a key or a member of a set. */
export function tuple(items: readonly unknown[]): TupleArgument {
  if (Array.isArray(items)) return new TupleArgument(items);
  throw new TypeError(`Simple.tuple takes an array, but got ${describeValue(items)}.`);
}
