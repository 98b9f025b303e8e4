/** The arguments with which Python calls a JavaScript function, and `Simple.callback`. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { checkFunction } from '../types/calls/operations.ts';
import { knownOptions } from '../types/values/options.ts';
import { FromPython, readAny, type Reader } from './from-python.ts';
import { readerOf, type Returns } from './returns.ts';

/** How a function's arguments come from Python. */
export interface CallbackOptions {
  /** The shapes of the first positional arguments. */
  readonly params?: readonly Returns[] | undefined;
  /** The shape of each further argument, and of each keyword argument. */
  readonly rest?: Returns | undefined;
}

interface Readers {
  readonly params: readonly Reader[];
  readonly rest: Reader;
}

/** The readers of each function that `callback` has made. */
export const callbackReaders = new WeakMap<object, Readers>();

/** A call's arguments as JavaScript values. Keyword arguments, if any, are one object at the end. */
export function convertArguments(
  args: PyObjectPointer,
  kwargs: PyObjectPointer | null,
  findOwn?: (object: PyObjectPointer) => unknown,
  readers?: Readers,
): unknown[] {
  // One conversion, so that what the arguments share stays shared.
  return new FromPython('args', findOwn).run(args, (_, conversion) => {
    const readerAt = (index: number): Reader => readers?.params[index] ?? readers?.rest ?? readAny;
    const values = conversion.fillArray([], conversion.items(args, 'tuple'), readerAt);
    conversion.path.root = 'kwargs';
    if (kwargs === null) return values;
    if (readers === undefined) return [...values, conversion.any(kwargs)];
    return [...values, conversion.fillRecord({}, conversion.entries(kwargs), () => readers.rest)];
  });
}

/** A function like `fn` whose arguments, when Python calls it, are checked and converted by shapes. */
export function callback<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  options: CallbackOptions,
): Fn {
  checkFunction(fn, "Simple.callback's first argument");
  const { params = [], rest } = knownOptions(options, 'params', 'rest');
  const made = Function.prototype.bind.call(fn, undefined) as Fn;
  callbackReaders.set(made, {
    params: params.map((each) => readerOf(each)),
    rest: rest === undefined ? readAny : readerOf(rest),
  });
  return Object.defineProperty(made, 'name', { value: fn.name });
}
