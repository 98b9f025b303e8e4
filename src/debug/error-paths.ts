/** `checkErrorPaths`: runs code again and again, with another of its calls failing each time. */
import { PyErr_Clear } from '../capi/generated/functions.ts';
import { isPromise } from '../loader/realms.ts';
import { thread } from '../state/thread.ts';
import type { ErrorPath, LedgerData } from './events.ts';
import type { Ledger } from './ledger.ts';
import { innermostRecording } from './recording.ts';
import type { FailurePlan } from './records.ts';
import { RefcountError } from './refcount-error.ts';
import { errorPathsText, problemText } from './text.ts';
import { requireFunction, trace, type TraceOptions, type TraceResult } from './trace.ts';
import { checkEnding, noteThrown } from './unchecked.ts';

/** One run: what was to fail, what the function returned, and the ledger. */
interface Run {
  readonly plan: FailurePlan;
  readonly result: unknown;
  readonly ledger: Ledger;
}

/** Whether a result says "it worked", given what the run in which nothing failed returned. */
function reportsSuccess(result: unknown, usual: unknown): boolean {
  if (typeof result === 'bigint' && typeof usual === 'bigint') return result > 0n && usual > 0n;
  return result === usual && result !== undefined && result !== null;
}

/** No call fails from now on, and an error that the code has passed on is dropped. */
export function endRun(plan: FailurePlan): void {
  plan.isOver = true;
  if (plan.failed !== undefined && thread.session.alive) PyErr_Clear();
}

/** Runs `body` with its fallible call number `target` failing. With no `clean` run, none fails. */
function run(
  body: () => unknown,
  options: TraceOptions,
  target: number,
  clean?: Run,
): Run | Promise<Run> {
  const plan: FailurePlan = { target, count: 0 };
  let result: unknown;
  const returned = (value: unknown): void => {
    result = value;
    checkEnding(plan, reportsSuccess(value, clean?.result));
    endRun(plan);
  };
  const threw = (error: unknown): void => {
    if (plan.failed === undefined) throw error;
    noteThrown(plan, error);
    endRun(plan);
  };
  const ledger = trace((): unknown => {
    innermostRecording()!.plan = plan;
    let value: unknown;
    try {
      value = body();
    } catch (error) {
      return threw(error);
    }
    return isPromise(value) ? value.then(returned, threw) : returned(value);
  }, options) as Ledger | Promise<Ledger>;
  const finish = (filled: Ledger): Run => ({ plan, result, ledger: filled });
  return 'then' in ledger ? ledger.then(finish) : finish(ledger);
}

/** The path that a run took, or undefined if it ended before the call that was to fail. */
export function pathOf({ failed }: FailurePlan, ledger?: LedgerData): ErrorPath | undefined {
  return (
    failed && {
      function: failed.function,
      via: failed.via,
      site: failed.site,
      problem: ledger ? problemText(ledger) : null,
    }
  );
}

function errorFor(ledger: Ledger, message: string): RefcountError {
  return new RefcountError(ledger.faults.at(0)?.code ?? 'LEAK', message, ledger);
}

/** Yields each run as it starts, and is given it back once it has ended. */
function* allRuns(
  body: () => unknown,
  options: TraceOptions,
): Generator<Run | Promise<Run>, Ledger, Run> {
  const clean = yield run(body, options, 0);
  const problem = problemText(clean.ledger);
  if (problem !== null) throw errorFor(clean.ledger, `With no call made to fail: ${problem}`);
  const errorPaths: ErrorPath[] = [];
  let firstWrong: Ledger | undefined;
  for (let target = 1; target <= clean.plan.count; target++) {
    const { plan, ledger } = yield run(body, options, target, clean);
    const path = pathOf(plan, ledger);
    // The first run may have made more calls than later ones, to fill caches.
    if (path === undefined) break;
    errorPaths.push(path);
    if (path.problem !== null) firstWrong ??= ledger;
  }
  const ledger = Object.assign(firstWrong ?? clean.ledger, { errorPaths });
  if (firstWrong !== undefined) throw errorFor(ledger, errorPathsText(errorPaths));
  return ledger;
}

/** Stays synchronous for as long as the runs are. */
function drive(runs: ReturnType<typeof allRuns>, last?: Run): Ledger | Promise<Ledger> {
  for (let step = runs.next(last!); ; step = runs.next(step.value)) {
    if (step.done) return step.value;
    if ('then' in step.value) return step.value.then((ended) => drive(runs, ended));
  }
}

/**
 * Tests the paths that `body` takes when a call fails. It runs `body` as it is, and then once for
 * each fallible call that it made, in callbacks and through wrappers too. That one call does not
 * reach C: it sets `MemoryError`, gives its failure value, and steals what it would have stolen.
 *
 * `body` must make the same calls each time. It may handle the error, leave it set, or throw. If it
 * returns a promise, so does this.
 * @returns The ledger of the run in which nothing failed, with the `errorPaths` that were tried.
 * @throws RefcountError for a leak, a misuse or an unchecked result on any path. It names the call
 * that was made to fail, and its `ledger` is that of the first such path.
 *
 * @example
 * ```ts
 * import * as C from 'cpython-ffi/capi';
 * import { checkErrorPaths } from 'cpython-ffi/debug';
 *
 * C.Py_Initialize();
 * const { errorPaths } = checkErrorPaths(() => {
 *   const list = C.PyList_New(0);
 *   if (list === null) return -1;
 *   const status = C.PyList_Append(list, C.Py_None);
 *   C.Py_DECREF(list);
 *   return status;
 * });
 * errorPaths.map((path) => path.function); // ['PyList_New', 'PyList_Append']
 * ```
 */
export function checkErrorPaths<Result>(
  body: () => Result,
  options: TraceOptions = {},
): TraceResult<Result> {
  requireFunction(body);
  return drive(allRuns(body, options)) as TraceResult<Result>;
}
