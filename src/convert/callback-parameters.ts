/** The arguments with which Python calls a JavaScript function, and `Simple.callback`. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { checkFunction } from '../types/calls/operations.ts';
import { heapLayout } from '../types/heap/layout.ts';
import { knownOptions } from '../types/values/options.ts';
import { FromPython, readAny, type Reader } from './from-python.ts';
import { readScalarIn } from './heap-reader.ts';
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
  const layout = readers === undefined ? heapLayout() : null;
  const values = new Array<unknown>(args.length);
  // Scalars need no conversion to be set up.
  let count = 0;
  for (; layout !== null && count < args.length; count++) {
    const value = readScalarIn(layout, args.windowOf(count), args.offsetOf(count));
    if (value === undefined) break;
    values[count] = value;
  }
  if (count < args.length || kwargs !== null) {
    convertRest(new FromPython('args', findOwn), values, count, args, kwargs, readers);
  }
  return values;
}

/** Fills in `values` from `start` on, in one conversion, so that what they share stays shared. */
function convertRest(
  conversion: FromPython,
  values: unknown[],
  start: number,
  args: LentArguments,
  kwargs: PyObjectPointer | null,
  readers: Readers | undefined,
): void {
  conversion.run(C.Py_None, () => {
    for (let index = start; index < args.length; index++) {
      const read = readers?.params[index] ?? readers?.rest ?? readAny;
      values[index] = conversion.child(args.at(index), index, read);
    }
    if (kwargs === null) return;
    conversion.path.root = 'kwargs';
    values.push(
      readers === undefined
        ? conversion.any(kwargs)
        : conversion.fillRecord({}, conversion.entries(kwargs), () => readers.rest),
    );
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
