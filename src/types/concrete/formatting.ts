/** The right-hand side of `%`. */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { isPlainObject } from '../calls/calling.ts';
import type { Keywords } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { type PyValue, withValue } from '../values/values.ts';
import { withDict } from './dict.ts';
import { withTuple } from './elements.ts';

/** What `%` formats: one value, an array of them, or an object of them by name. */
export type FormatValues = PyValue | readonly PyValue[] | Keywords;

export function withOperands<Result>(
  values: FormatValues,
  use: (operands: PyObjectPointer) => Result,
): Result {
  if (Array.isArray(values)) return withTuple(values, use);
  if (isPlainObject(values)) return withDict(values as Keywords, use);
  safePoint();
  return withValue(values as PyValue, use);
}
