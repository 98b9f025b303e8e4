/** The arguments with which Python calls a JavaScript function, and `Simple.callback`. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { checkFunction } from '../types/calls/operations.ts';
import { type HeapLayout, heapLayout } from '../types/heap/layout.ts';
import { knownOptions } from '../types/values/options.ts';
import { withNew } from '../types/values/values.ts';
import { FromPython, readAny, type Reader } from './from-python.ts';
import { readFlatRecordIn, readScalarIn } from './heap-reader.ts';
import type { LentArguments } from './lent-arguments.ts';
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
  args: LentArguments,
  kwargs: PyObjectPointer | null,
  findOwn?: (object: PyObjectPointer) => unknown,
  readers?: Readers,
): unknown[] {
  const layout = readers === undefined && kwargs === null ? heapLayout() : null;
  const simple = layout === null ? undefined : readSimple(layout, args);
  if (simple !== undefined) return simple;
  // A conversion takes what has one reference to be met only once, and lent arguments add none.
  return withNew(args.newTuple(), (tuple) =>
    new FromPython('args', findOwn).run(tuple, (_, conversion) =>
      convertTogether(conversion, args, kwargs, readers),
    ),
  );
}

/** Scalars and at most one flat record, which share nothing. `undefined` for any other arguments. */
function readSimple(layout: HeapLayout, args: LentArguments): unknown[] | undefined {
  const values = new Array<unknown>(args.length);
  let record: unknown;
  for (let index = 0; index < args.length; index++) {
    const window = args.windowOf(index);
    const at = args.offsetOf(index);
    let value = readScalarIn(layout, window, at);
    if (value === undefined && record === undefined) {
      value = record = readFlatRecordIn(layout, window, at);
    }
    if (value === undefined) return undefined;
    values[index] = value;
  }
  return values;
}

/** In one conversion, so that what the arguments share stays shared. */
function convertTogether(
  conversion: FromPython,
  args: LentArguments,
  kwargs: PyObjectPointer | null,
  readers: Readers | undefined,
): unknown[] {
  const values: unknown[] = [];
  for (let index = 0; index < args.length; index++) {
    const read = readers?.params[index] ?? readers?.rest ?? readAny;
    values.push(conversion.child(args.at(index), index, read));
  }
  conversion.path.root = 'kwargs';
  if (kwargs === null) return values;
  if (readers === undefined) return [...values, conversion.any(kwargs)];
  return [...values, conversion.fillRecord({}, conversion.entries(kwargs), () => readers.rest)];
}

/**
 * A function like `fn` whose arguments, when Python calls it, are checked and converted by shapes.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const key = Simple.callback((n: bigint) => n % 10n, { params: [Simple.as.bigint] });
 * Simple.call('builtins', 'max', [[19, 21]], { key }); // 19
 * ```
 */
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
