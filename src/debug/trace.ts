/** Starting and ending traces. Nothing is hooked while none is open. */
import { intercept } from '../capi/dispatch.ts';
import { watchTransfers } from '../capi/transfers.ts';
import { builtin } from '../loader/host.ts';
import { thread } from '../state/thread.ts';
import { observeOwnership } from '../types/ownership/reference.ts';
import { knownOptions } from '../types/values/options.ts';
import { describeValue } from '../types/values/values.ts';
import { forgetAccounts } from './accounts.ts';
import { traceCalls } from './calls.ts';
import { fillLedger } from './closing.ts';
import { forgetDeaths } from './deaths.ts';
import { forgetErrorState } from './error-state.ts';
import { resetJudgement } from './faults.ts';
import type { Ledger } from './ledger.ts';
import { forgetWrappers, rawObserver, transferListener, wrapperObserver } from './observers.ts';
import { quarantineHooks } from './quarantine.ts';
import { ambient, innermostRecording, runWithin, stopFollowingContexts } from './recording.ts';
import { type FailurePlan, Recording } from './records.ts';
import { RefcountError } from './refcount-error.ts';
import { forgetSites } from './sites.ts';
import { leakedText } from './text.ts';

/** Settings of `trace`, `assertNoLeaks` and `checkErrorPaths`. */
export interface TraceOptions {
  /** How many events the ledger keeps. Beyond that it drops the oldest. The default is 100,000. */
  readonly maxEvents?: number;
}

/** A ledger, or for a function that returns a promise, the promise of one. */
export type TraceResult<Result> = 0 extends 1 & Result
  ? Ledger
  : [Result] extends [never]
    ? Ledger
    : Result extends Promise<unknown>
      ? Promise<Ledger>
      : Ledger;

let openTraces = 0;
let stopObserving: () => void;

function open(options: TraceOptions, parent?: Recording): Recording {
  const { maxEvents = 100_000 } = knownOptions(options, 'maxEvents');
  if (!Number.isSafeInteger(maxEvents) || maxEvents < 0) {
    throw new RangeError(`maxEvents must be a whole number, 0 or more, but is ${maxEvents}.`);
  }
  if (openTraces++ === 0) {
    resetJudgement(thread.session.alive);
    thread.tracer = quarantineHooks;
    intercept(traceCalls);
    watchTransfers(transferListener, rawObserver);
    stopObserving = observeOwnership(wrapperObserver);
  }
  return new Recording(maxEvents, parent);
}

function close(recording: Recording): Ledger {
  recording.open = false;
  try {
    fillLedger(recording);
  } finally {
    if (--openTraces === 0) {
      intercept(null);
      watchTransfers(undefined);
      stopObserving();
      stopFollowingContexts();
      forgetDeaths();
      forgetAccounts();
      forgetWrappers();
      forgetErrorState();
      forgetSites();
    }
  }
  return recording.ledger;
}

/** Traces everything on this thread until the returned function is called. */
export function startTracing(options: TraceOptions = {}, plan?: FailurePlan): () => Ledger {
  const recording = open(options);
  recording.plan = plan;
  ambient.push(recording);
  return () => {
    ambient.splice(ambient.indexOf(recording), 1);
    return close(recording);
  };
}

export function requireFunction(body: unknown): void {
  if (typeof body !== 'function') {
    throw new TypeError(`Expected a function to trace, but got ${describeValue(body)}.`);
  }
}

/**
 * Runs `body`, and records what it does with references, at every level of the library. Misuse
 * throws a `RefcountError` before it reaches C. If `body` returns a promise, the trace ends when that
 * settles. What `body` throws passes through.
 *
 * @example
 * ```ts
 * import { PyList } from 'cpython-ffi';
 * import { trace } from 'cpython-ffi/debug';
 *
 * const ledger = trace(() => {
 *   PyList.from([]); // Nobody releases this.
 * });
 * ledger.leaks.length; // 1
 * ```
 */
export function trace<Result>(body: () => Result, options: TraceOptions = {}): TraceResult<Result> {
  requireFunction(body);
  const recording = open(options, innermostRecording());
  let result: Result;
  try {
    result = runWithin(recording, body);
  } catch (error) {
    close(recording);
    throw error;
  }
  if (!builtin('node:util').types.isPromise(result)) return close(recording) as TraceResult<Result>;
  const ledger = result.finally(() => close(recording)).then(() => recording.ledger);
  return ledger as TraceResult<Result>;
}

/** Throws unless the ledger is free of leaks. */
export function requireNoLeaks(ledger: Ledger): Ledger {
  if (ledger.leaks.length > 0) throw new RefcountError('LEAK', leakedText(ledger.leaks), ledger);
  // No exception can leave a traversal, so this is the first chance to throw for one.
  const missed = ledger.faults.find(({ code }) => code === 'MISSED_FIELD');
  if (missed !== undefined) throw new RefcountError('MISSED_FIELD', missed.note!, ledger);
  return ledger;
}

/**
 * Like `trace`, and throws a `RefcountError` that lists the leaks, if there are any. It also throws
 * for a traversal that misses a field, since that leaks every cycle through it.
 *
 * @example
 * ```ts
 * import { PyList } from 'cpython-ffi';
 * import { assertNoLeaks } from 'cpython-ffi/debug';
 *
 * assertNoLeaks(() => {
 *   using list = PyList.from([1]);
 *   list.append(2);
 * });
 * ```
 */
export function assertNoLeaks<Result>(
  body: () => Result,
  options: TraceOptions = {},
): TraceResult<Result> {
  const outcome = trace(body, options) as Ledger | Promise<Ledger>;
  const checked = 'then' in outcome ? outcome.then(requireNoLeaks) : requireNoLeaks(outcome);
  return checked as TraceResult<Result>;
}
