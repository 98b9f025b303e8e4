/** Calls, attributes and conversions, in plain values. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { type AnyKeywords, tryConverting } from '../convert/arguments.ts';
import { isPrimitive as isPrimitiveObject } from '../convert/kinds.ts';
import { convertResult, isShape, readerOf, type Returns } from '../convert/returns.ts';
import { toPython } from '../convert/to-python.ts';
import { beginOperation, endOperation, operation } from '../runtime/operation.ts';
import { checkArguments, isPlainObject } from '../types/calls/calling.ts';
import { takeError } from '../types/errors/error.ts';
import { check, own } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import type { StandIn } from '../types/ownership/stand-in.ts';
import { newName } from '../types/values/names.ts';
import { newReference, withNew } from '../types/values/values.ts';
import { checkName, newOwner, newTarget, type Target, wrapperFor } from './resolve.ts';

/** How a result comes back. */
export interface ResultOptions<Result> {
  /** Checks the result and gives its type: a shape from `Simple.as`, or a Standard Schema validator. */
  readonly returns?: Returns<Result>;
}

/** The `returns` of some options, checked before any Python code runs. */
export function returnsOf<Result>(
  options: ResultOptions<Result> | undefined,
  ...otherKeys: string[]
): Returns<Result> | undefined {
  if (options === undefined) return undefined;
  if (!isPlainObject(options as unknown) || isShape(options)) {
    throw new TypeError('Expected options, such as { returns: Simple.as.number }.');
  }
  for (const key in options) {
    if (key !== 'returns' && !otherKeys.includes(key)) {
      throw new TypeError(
        `Unknown option "${key}". Known: ${['returns', ...otherKeys].join(', ')}.`,
      );
    }
  }
  if (options.returns !== undefined) readerOf(options.returns);
  return options.returns;
}

/** Converts a new reference, and releases it. */
export function takeResult<Result>(
  pointer: PyObjectPointer,
  returns: Returns<Result> | undefined,
  root?: string,
): Result {
  try {
    return convertResult(pointer, returns, root);
  } finally {
    C.Py_DECREF(pointer);
  }
}

const NO_ARGUMENTS: readonly unknown[] = [];

/**
 * `target.name(*args, **kwargs)`, with the arguments and the result converted. `target` is a
 * module's name or a wrapper, and both names may be dotted.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.call('math', 'gcd', [12, 18]); // 6
 * Simple.call('builtins', 'sorted', [[1, 3, 2]], { reverse: true }); // [3, 2, 1]
 * ```
 */
export function call<Result = unknown>(
  target: Target,
  name: string,
  args: readonly unknown[] = NO_ARGUMENTS,
  kwargs?: AnyKeywords,
  options?: ResultOptions<Result>,
): Result {
  checkArguments(args, kwargs);
  const returns = options === undefined ? undefined : returnsOf(options);
  const isOutermost = beginOperation();
  try {
    safePoint();
    const callee = newTarget(target, name);
    let result: PyObjectPointer | null;
    try {
      result = tryConverting(callee, args, kwargs);
    } finally {
      C.Py_DECREF(callee);
    }
    if (result === null) throw takeError(new Error());
    return takeResult(result, returns);
  } finally {
    endOperation(isOutermost);
  }
}

/**
 * `target.name`, converted.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.getAttribute('string', 'digits'); // '0123456789'
 * ```
 */
export function getAttribute<Result = unknown>(
  target: Target,
  name: string,
  options?: ResultOptions<Result>,
): Result {
  const returns = returnsOf(options);
  return operation(() => {
    safePoint();
    return takeResult(newTarget(target, name), returns);
  });
}

/**
 * `target.name = value`, with the value converted.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * Simple.setAttribute('sys', 'tracebacklimit', 5);
 * Simple.getAttribute('sys', 'tracebacklimit'); // 5
 * ```
 */
export function setAttribute(target: Target, name: string, value: unknown): void {
  checkName(name);
  operation(() => {
    safePoint();
    const dot = name.lastIndexOf('.');
    withNew(dot < 0 ? newOwner(target) : newTarget(target, name.slice(0, dot)), (owner) =>
      withNew(toPython(value), (item) =>
        withNew(newName(name.slice(dot + 1)), (key) => check(C.PyObject_SetAttr(owner, key, item))),
      ),
    );
  });
}

/**
 * A value's Python form, as a wrapper that the caller owns.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * using record = Simple.toPy({ tags: ['a', null] });
 * record.repr(); // "{'tags': ['a', None]}"
 * ```
 */
export function toPy(value: unknown): PyObject {
  return operation(() => {
    safePoint();
    return own(toPython(value));
  });
}

/**
 * An object's JavaScript form. The wrapper stays the caller's.
 *
 * @example
 * ```ts
 * import { Python, Simple } from 'cpython-ffi';
 *
 * using squares = Python.evaluate('[n * n for n in range(4)]');
 * Simple.fromPy(squares); // [0, 1, 4, 9]
 * ```
 */
export function fromPy<Result = unknown>(
  object: PyObject | StandIn,
  returns?: Returns<Result>,
): Result {
  const wrapper = wrapperFor('fromPy', object);
  return operation(() => {
    safePoint();
    return takeResult(newReference(wrapper), returns, 'value');
  });
}

/**
 * Whether `fromPy` gives a primitive and loses nothing: for exactly `None`, a `bool`, `int`, `float`
 * or `str`, and numpy's scalars of those kinds. It runs no Python code.
 *
 * @example
 * ```ts
 * import { Python, scope, Simple } from 'cpython-ffi';
 *
 * scope(() => Simple.isPrimitive(Python.evaluate('1.5'))); // true
 * scope(() => Simple.isPrimitive(Python.evaluate('[1.5]'))); // false
 * ```
 */
export function isPrimitive(object: PyObject | StandIn): boolean {
  const wrapper = wrapperFor('isPrimitive', object);
  return operation(() => isPrimitiveObject(wrapper.pointer));
}
