/** Ways to ask for a Python type that no JavaScript value becomes by default. */
import { wrapperIn } from '../types/ownership/stand-in.ts';
import { describeValue } from '../types/values/values.ts';

/** What `Simple.float` returns. */
export class FloatArgument<Value = number> {
  constructor(readonly value: Value) {}
}

/** What `Simple.tuple` returns. */
export class TupleArgument {
  constructor(readonly items: readonly unknown[]) {}
}

/**
 * Makes a `float` of every number in an array or other container, at any depth, or in what a
 * function, an iterator or a promise gives. A bigint stays an `int`.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.call('builtins', 'repr', [[1, 2]]); // '[1, 2]'
 * Simple.call('builtins', 'repr', [Simple.float([1, 2])]); // '[1.0, 2.0]'
 * ```
 */
export function float<Value extends object>(value: Value): FloatArgument<Value>;
/** Converts to a `float` even when whole: `float(3)` is `3.0`. */
export function float(value: number): FloatArgument;
export function float(value: unknown): FloatArgument<unknown> {
  const holdsNumbers = Object(value) === value && wrapperIn(value) === undefined;
  if (typeof value === 'number' || holdsNumbers) return new FloatArgument(value);
  throw new TypeError(
    `Simple.float takes a number, or a container or function of numbers, but got ${describeValue(value)}.`,
  );
}

/**
 * Converts to a `tuple`, which unlike a `list` can be a key or a member of a set.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.call('builtins', 'repr', [Simple.tuple([1, 'a'])]); // "(1, 'a')"
 * ```
 */
export function tuple(items: readonly unknown[]): TupleArgument {
  if (Array.isArray(items)) return new TupleArgument(items);
  throw new TypeError(`Simple.tuple takes an array, but got ${describeValue(items)}.`);
}
