/** The forms of `call` and `def` that leave the event loop free. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { type AnyKeywords, callConverting } from '../convert/arguments.ts';
import { convertResult, type Returns } from '../convert/returns.ts';
import { checkSignal } from '../threads/async/abort.ts';
import { iterate } from '../threads/async/iteration.ts';
import { type Caller, runAwaitable, runJob, startJob } from '../threads/async/jobs.ts';
import { checkArguments } from '../types/calls/calling.ts';
import type { PyObject } from '../types/object.ts';
import { checkUsable } from '../types/ownership/reference.ts';
import type { StandIn } from '../types/ownership/stand-in.ts';
import { withNew } from '../types/values/values.ts';
import { type ResultOptions, returnsOf } from './calls.ts';
import { type DefOptions, disposing, loadExport, type PythonFunction } from './define.ts';
import { newTarget, type Target, wrapperFor } from './resolve.ts';

/** How an asynchronous result comes back, and how to give up on it. */
export interface AsyncResultOptions<Result> extends ResultOptions<Result> {
  /** Cancels a coroutine, or interrupts Python code. The promise rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** What `Simple.defAsync` returns. */
export interface AsyncPythonFunction<
  Args extends readonly unknown[],
  Result,
> extends PythonFunction<Args, Promise<Result>> {
  /** The same function, with a signal that aborts the calls made through it. */
  withSignal(
    signal: AbortSignal,
  ): (...args: Parameters<PythonFunction<Args, Result>>) => Promise<Result>;
}

function start<Result>(
  caller: Caller,
  callee: PyObjectPointer,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
  returns: Returns<Result> | undefined,
  signal: AbortSignal | undefined,
): Promise<Result> {
  return runJob(callee, {
    caller,
    signal,
    start: (job) => callConverting(job, args, kwargs),
    read: (result) => convertResult(result, returns),
  });
}

/**
 * `Simple.call` on one of Python's threads. The module is imported and the arguments are converted
 * before it returns. If the result is a coroutine or another awaitable, the promise is of its result.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const signal = AbortSignal.timeout(10_000);
 * await Simple.callAsync('statistics', 'median', [[1, 9, 4]], {}, { signal }); // 4
 * ```
 */
export async function callAsync<Result = unknown>(
  target: Target,
  name: string,
  args: readonly unknown[] = [],
  kwargs?: AnyKeywords,
  options?: AsyncResultOptions<Result>,
): Promise<Result> {
  checkArguments(args, kwargs);
  const returns = returnsOf(options, 'signal');
  checkSignal(options?.signal);
  return await startJob((caller) =>
    withNew(newTarget(target, name), (callee) =>
      start(caller, callee, args, kwargs, returns, options?.signal),
    ),
  );
}

/**
 * `Simple.def` for a function that is called as by `callAsync`. The source itself runs at once.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const slowDouble = Simple.defAsync<[number], number>(`
 *   import asyncio
 *
 *   async def export(x):
 *       await asyncio.sleep(0.01)
 *       return 2 * x
 * `);
 * await Promise.all([slowDouble(1), slowDouble(2)]); // [2, 4]
 * ```
 */
export function defAsync<Args extends readonly unknown[] = unknown[], Result = unknown>(
  source: string,
  options?: DefOptions<Result>,
): AsyncPythonFunction<Args, Result> {
  const returns = returnsOf(options, 'name');
  const callee = loadExport(source, options);
  const withSignal =
    (signal: AbortSignal | undefined) =>
    async (...args: readonly unknown[]): Promise<Result> => {
      checkSignal(signal);
      checkUsable(callee);
      return await startJob((caller) =>
        start(caller, callee.pointer, args, undefined, returns, signal),
      );
    };
  return Object.assign(disposing(withSignal(undefined), callee), { withSignal });
}

/**
 * Runs a coroutine, or waits for a future or another awaitable, and converts its result.
 *
 * @example
 * ```ts
 * import { type PyObject, Simple } from 'cpython-ffi';
 *
 * using coroutine = Simple.call<PyObject>('asyncio', 'sleep', [0.01, 'done']);
 * await Simple.toPromise(coroutine); // 'done'
 * ```
 */
export async function toPromise<Result = unknown>(
  awaitable: PyObject | StandIn,
  options?: AsyncResultOptions<Result>,
): Promise<Result> {
  const returns = returnsOf(options, 'signal');
  const wrapper = wrapperFor('toPromise', awaitable);
  checkSignal(options?.signal);
  return await startJob((caller) =>
    runAwaitable(wrapper.pointer, {
      caller,
      signal: options?.signal,
      read: (result) => convertResult(result, returns),
    }),
  );
}

/**
 * The converted items of an asynchronous generator or of any other iterable, for `for await`.
 * `returns` describes one item. Leaving the loop early closes a generator.
 *
 * @example
 * ```ts
 * import { Python, Simple } from 'cpython-ffi';
 *
 * using squares = Python.evaluate('(n * n for n in range(3))');
 * for await (const square of Simple.iterateAsync(squares)) console.log(square);
 * ```
 */
export function iterateAsync<Item = unknown>(
  iterable: PyObject | StandIn,
  options?: AsyncResultOptions<Item>,
): AsyncGenerator<Item, void, undefined> {
  const returns = returnsOf(options, 'signal');
  const wrapper = wrapperFor('iterateAsync', iterable);
  return iterate(wrapper, options?.signal, (item) => convertResult(item, returns, 'item'));
}
