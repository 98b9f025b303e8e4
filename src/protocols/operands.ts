/** The shapes that protocol functions come in. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { operation } from '../runtime/operation.ts';
import { own } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { type PyValue, withValues } from '../types/values/values.ts';

/** Starts Python if need be, and runs `use` with the operands' pointers. */
export function operate<Result>(
  operands: readonly PyValue[],
  use: (...pointers: PyObjectPointer[]) => Result,
): Result {
  return operation(() => {
    safePoint();
    return withValues(operands, use);
  });
}

/** The result of a C function that takes objects and returns a new reference. */
export function apply<Result extends PyObject = PyObject>(
  cFunction: (...pointers: PyObjectPointer[]) => PyObjectPointer | null,
  ...operands: PyValue[]
): Result {
  return operate(operands, (...pointers) => own<Result>(cFunction(...pointers)));
}
