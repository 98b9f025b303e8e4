/** Work that runs on Python's threads, as promises. jobs.py and loop.py are the other side. */
import type { AsyncResource } from 'node:async_hooks';
import { Py_NewRef } from '../../capi/backports/index.ts';
import { native } from '../../capi/binder.ts';
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { builtin } from '../../loader/host.ts';
import { operation } from '../../runtime/operation.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { inSession } from '../../runtime/switching.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { errorFor, PythonError } from '../../types/errors/error.ts';
import { required } from '../../types/errors/results.ts';
import { getAttribute } from '../../types/object.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { readInteger } from '../../types/values/integer.ts';
import { withNew } from '../../types/values/values.ts';
import { newRawCallable, originVariable } from '../callbacks/raw-callable.ts';
import { callHelper, callHelperMethod } from '../helper-calls.ts';
import { assign, connectHelper, mailbox } from '../mailbox/mailbox.ts';
import { settings } from '../settings.ts';
import { whenAborted } from './abort.ts';
import jobsSource from './jobs.py';
import loopSource from './loop.py';
import threadSource from './system-thread.py';

export const jobsHelper = helperModule('jobs', jobsSource);
const threadHelper = helperModule('threads', threadSource);
export const loopHelper = helperModule('loop', loopSource);

// Kept from the start, since fake timers replace them.
const [later, never] = [setTimeout, clearTimeout];

/** How long an aborted call has to run its `finally` blocks before its promise rejects anyway. */
const GRACE_MS = 100;

/** It owns its references without wrappers, since each that outlives a tick has to be watched. */
interface Pending {
  readonly session: Session;
  readonly job: PyObjectPointer;
  /** Ends the wait. With no `value`, the job was given up: it was aborted, or its interpreter has ended. */
  readonly resolve: () => void;
  /** The caller's asynchronous context, in which the job's callbacks run. */
  readonly context: AsyncResource;
  aborted: boolean;
  succeeded: boolean;
  /** The result or the exception. */
  value: PyObjectPointer | null;
}

const pendingBySession = new WeakMap<Session, Map<number, Pending>>();
let jobCount = 0;

const pendingJobs = perInterpreter(() => {
  const pending = new Map<number, Pending>();
  for (const member of [jobsHelper('set_up'), loopHelper('main')]) {
    assign(
      required(C.PyFunction_GetGlobals(member)),
      'SystemThread',
      Py_NewRef(threadHelper('SystemThread')),
    );
  }
  const globals = connectHelper(jobsHelper, 'post', 'on_close');
  for (const name of ['run_on_loop', 'stop_loop']) {
    assign(globals, name, Py_NewRef(loopHelper(name)));
  }
  const pendingFor = (args: PyObjectPointer): Pending | undefined =>
    pending.get(Number(readInteger(C.PyTuple_GET_ITEM(args, 0)!)));
  const settle = (args: PyObjectPointer): PyObjectPointer | null => {
    const found = pendingFor(args);
    if (found?.value === null) {
      found.succeeded = C.PyTuple_GET_ITEM(args, 1) === C.Py_True;
      found.value = C.PyTuple_GET_ITEM(args, 2)!;
      native('Py_IncRef')(found.value);
      found.resolve();
    }
    return Py_NewRef(C.Py_None);
  };
  assign(globals, 'settle', newRawCallable(settle, { name: 'settle' }));
  const resume = (args: PyObjectPointer): PyObjectPointer | null => {
    const context = pendingFor(args)?.context;
    const work = (): PyObjectPointer | null => C.PyObject_CallNoArgs(C.PyTuple_GET_ITEM(args, 1)!);
    return context === undefined ? work() : context.runInAsyncScope(work);
  };
  assign(globals, 'resume', newRawCallable(resume, { name: 'resume' }));
  assign(globals, 'origin', Py_NewRef(originVariable()));
  pendingBySession.set(thread.session, pending);
  resizePool();
  thread.session.onEnd(() => pending.forEach(({ resolve }) => resolve()));
  return pending;
});

/** Applies `maxThreads` to the current interpreter's pool, if it has one. */
export function resizePool(): void {
  if (!pendingBySession.has(thread.session) || settings.maxThreads === undefined) return;
  C.Py_DECREF(callHelper(jobsHelper('resize'), settings.maxThreads));
}

/** Takes over a new reference to a thread's identifier, or to 0. */
function interrupt(thread: PyObjectPointer): void {
  const identifier = withNew(thread, readInteger);
  if (identifier !== 0) C.PyThreadState_SetAsyncExc(identifier, jobsHelper('AbortError'));
}

function abort(pending: Pending): void {
  if (pending.aborted) return;
  pending.aborted = true;
  C.Py_DECREF(callHelperMethod(pending.job, 'abort'));
  // Reading this runs no bytecode, so the thread cannot leave the call before it is interrupted.
  interrupt(getAttribute(pending.job, 'thread'));
}

/** Aborts the current interpreter's jobs and ends its threads, as far as they can be ended. */
export function stopJobs(): void {
  const pending = pendingBySession.get(thread.session);
  if (pending === undefined) return;
  pendingBySession.delete(thread.session);
  pending.forEach(abort);
  C.Py_DECREF(callHelper(jobsHelper('stop'), GRACE_MS / 1000));
}

/** Returns the function that stops listening. */
function abortOn(signal: AbortSignal, pending: Pending): () => void {
  const { job, session } = pending;
  let timer: NodeJS.Timeout | undefined;
  const ifAlive = (work: () => void): void => {
    if (session.alive) inSession(session, work);
  };
  const stop = whenAborted(signal, () => {
    ifAlive(() => abort(pending));
    timer = later(() => {
      ifAlive(() => interrupt(callHelperMethod(job, 'stuck_thread')));
      pending.resolve();
    }, GRACE_MS);
  });
  return () => {
    stop();
    never(timer);
  };
}

/** Holds the frames of a job's caller, which are gone by the time that the job fails. */
export interface Caller {
  site?: Error;
}

/** The operation in which a public function starts a job. */
export function startJob<Result>(start: (caller: Caller) => Promise<Result>): Promise<Result> {
  const caller: Caller = {};
  const promise = operation(() => {
    safePoint();
    return start(caller);
  });
  // This is slow, so it comes once the GIL is free, while the job's thread wakes.
  caller.site = new Error();
  return promise;
}

export interface JobPlan<Result> {
  readonly caller?: Caller;
  readonly signal: AbortSignal | undefined;
  /** The function of jobs.py that makes the job. The default is `Job`. */
  readonly maker?: 'next_step';
  /** Sets the job going, and returns a new reference that means nothing. */
  start(job: PyObjectPointer): PyObjectPointer;
  /** Makes the promise's value from the borrowed result. */
  read(result: PyObjectPointer): Result;
}

/** Starts a job for a borrowed callable or awaitable, before it returns. Python must be running. */
export async function runJob<Result>(
  subject: PyObjectPointer,
  plan: JobPlan<Result>,
): Promise<Result> {
  const { session } = thread;
  const all = pendingJobs();
  const number = ++jobCount;
  if (!pendingBySession.has(session)) throw new Error('The Python interpreter is ending.');
  const { wakePipe } = mailbox();
  const job = asHousekeeping(() => callHelper(jobsHelper(plan.maker ?? 'Job'), number, subject));
  let resolve!: Pending['resolve'];
  const settled = new Promise<void>((fulfil) => (resolve = fulfil));
  const context = new (builtin('node:async_hooks').AsyncResource)('PythonCall');
  const pending: Pending = {
    session,
    job,
    resolve,
    context,
    aborted: false,
    succeeded: false,
    value: null,
  };
  let stopListening: (() => void) | undefined;
  const finish = (): void => {
    all.delete(number);
    wakePipe.release();
    stopListening?.();
    if (session.alive) inSession(session, () => release(pending));
  };
  all.set(number, pending);
  wakePipe.hold();
  try {
    C.Py_DECREF(plan.start(job));
    if (plan.signal !== undefined) stopListening = abortOn(plan.signal, pending);
  } catch (error) {
    finish();
    throw error;
  }
  // What follows runs in the caller's asynchronous context, so its `scope` gets the wrappers.
  await settled;
  // It is one operation, so that the GIL is taken once.
  return operation(() => {
    try {
      return outcomeOf(pending, plan);
    } finally {
      finish();
    }
  });
}

function outcomeOf<Result>({ session, succeeded, value }: Pending, plan: JobPlan<Result>): Result {
  if (plan.signal?.aborted) throw plan.signal.reason;
  if (value === null || !session.alive) {
    throw new Error('The Python interpreter ended before this call did.');
  }
  const isElsewhere = session !== thread.session;
  return inSession(session, () => {
    if (succeeded) return plan.read(value);
    const error = errorFor(value, plan.caller?.site);
    // Its traceback cannot be read from another interpreter.
    if (isElsewhere && error instanceof PythonError) error.settle();
    throw error;
  });
}

/** The tracer never heard of these references. */
function release({ job, value }: Pending): void {
  native('Py_DecRef')(job);
  native('Py_DecRef')(value);
}

/** Runs a borrowed awaitable on the asyncio loop. */
export function runAwaitable<Result>(
  awaitable: PyObjectPointer,
  plan: Omit<JobPlan<Result>, 'start'>,
): Promise<Result> {
  return runJob(awaitable, { ...plan, start: (job) => callHelperMethod(job, 'wait') });
}
