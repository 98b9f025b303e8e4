/** Ending Python: on request, and when the process or a Worker exits. */
import { native } from '../capi/binder.ts';
import { sizeOf } from '../capi/structs/layout.ts';
import { library } from '../loader/library.ts';
import { readInt32 } from '../loader/memory.ts';
import { keepProcessLock, withProcessLock } from '../loader/process-lock.ts';
import { pause, system } from '../loader/system.ts';
import { isExiting, isMainThread, perThread, realProcess } from '../loader/thread.ts';
import {
  type Attachment,
  forgetAttachment,
  leave,
  returnTo,
  shutDownCopies,
} from './attachment.ts';
import { forgetConfiguration } from './configuration.ts';
import { isInCallback, sharedState } from './copies.ts';
import ending from './ending.py';
import { canSpawnCalls, ExitCalls } from './exit-calls.ts';
import { releaseGil } from './gil.ts';
import { keepKeywordNames } from './keyword-names.ts';
import { PosixExit } from './posix-exit.ts';
import { WORKERS } from './process-helper.ts';

/** Whether the interpreter is this thread's to end. The caller holds the lock and the GIL. */
export function isLastAndFirst({ helper }: Attachment): boolean {
  return sharedState().isStarter && helper.ask('count_threads')[0] === '1';
}

/** Finalizing aborts if one is left: before 3.13 any, and from then on one that has a thread. */
function hasBlockingSubinterpreter(): boolean {
  const main = native('PyInterpreterState_Main')();
  let each: bigint | null = native('PyInterpreterState_Head')();
  for (; each !== null; each = native('PyInterpreterState_Next')(each)) {
    if (each === main) continue;
    if (library().minor < 13 || native('PyInterpreterState_ThreadHead')(each) !== null) return true;
  }
  return false;
}

/** Runs `end`, which finalizes the interpreter, once nothing in C is left waiting to call it. */
export function endInterpreter<Result>(attachment: Attachment, end: () => Result): Result {
  const { helper, departure, state } = attachment;
  keepKeywordNames();
  // Calls cannot be withdrawn, so they are spent while they are harmless.
  helper.call('note', 'ending', '');
  for (const group of helper.ask('note', 'exit steps')) new ExitCalls(BigInt(group)).run();
  if (!isMainThread()) {
    departure.run();
    native('PyEval_RestoreThread')(state);
  }
  try {
    return end();
  } finally {
    sharedState().isStarter = false;
    forgetAttachment();
    forgetConfiguration();
  }
}

/** Waits for Python's threads, runs its hooks and flushes its files. */
function finish({ helper }: Attachment): void {
  helper.call('note', 'ending', ending);
  helper.call('finish');
}

function finalizeInterpreter(attachment: Attachment): number {
  finish(attachment);
  return endInterpreter<number>(attachment, native('Py_FinalizeEx'));
}

/** Runs `action` with the lock and then the GIL, which is the only safe order. */
export function exclusively<Result>({ state }: Attachment, action: () => Result): Result {
  sharedState().holder?.releaseGil();
  return withProcessLock(() => {
    returnTo(state);
    return action();
  });
}

/** Ends the interpreter, or this thread's part in it. The result is `Py_FinalizeEx`'s. */
export function stop(): number {
  const { attachment } = sharedState();
  if (attachment === undefined) return 0;
  if (isInCallback()) throw new Error('Python cannot be finalized while it is calling JavaScript.');
  shutDownCopies(attachment);
  return exclusively(attachment, () => {
    if (!isLastAndFirst(attachment)) {
      leave(attachment);
      return 0;
    }
    if (hasBlockingSubinterpreter()) {
      throw new Error(
        'Python cannot be finalized while a sub-interpreter is running. End it first.',
      );
    }
    return finalizeInterpreter(attachment);
  });
}

const PyGILState_UNLOCKED = 1n;
const GIL_PATIENCE_MS = 1000;

/** Starts a thread that takes the GIL and gives it up, and then makes the integer at the result nonzero. */
function tryGil(): bigint {
  // The last call is there only to write to this.
  const reached = system('calloc')(1, sizeOf('PyPreConfig'))!;
  new ExitCalls()
    .prepend(
      ['PyGILState_Ensure'],
      ['PyGILState_Release', PyGILState_UNLOCKED],
      ['PyPreConfig_InitPythonConfig', reached],
    )
    .spawn();
  return reached;
}

/**
 * A Worker that is busy in JavaScript keeps the GIL until Node stops it, which comes after the exit
 * listeners. A wait for the GIL cannot be abandoned, so a spare thread tries first.
 */
function gilComesFree(): boolean {
  sharedState().holder?.releaseGil();
  const reached = canSpawnCalls() ? tryGil() : exit().posix?.tryGil();
  if (reached === undefined) return true;
  for (let waited = 0; waited < GIL_PATIENCE_MS && readInt32(reached) === 0; waited++) pause(1);
  return readInt32(reached) !== 0;
}

function exitProcess(attachment: Attachment, status: number): void {
  const { helper, counters } = attachment;
  // The calls that the first Worker left with C do the rest.
  if (readInt32(counters, WORKERS) > 0 && !gilComesFree()) return exit().posix?.finishAtExit();
  shutDownCopies(attachment);
  exclusively(attachment, () => {
    // No Worker may join now, or start another Python.
    keepProcessLock();
    if (isLastAndFirst(attachment) && !isInCallback() && !hasBlockingSubinterpreter()) {
      finalizeInterpreter(attachment);
      return;
    }
    finish(attachment);
    // Without Workers the GIL is kept, so that daemon threads stand still while the process ends.
    if (readInt32(counters, WORKERS) === 0) return;
    helper.call('exit_despite_workers', status);
    releaseGil();
  });
}

function exitWorker(attachment: Attachment): void {
  shutDownCopies(attachment);
  // Python's frames have yet to unwind, so the departure is left to the end of the thread.
  if (!isInCallback()) leave(attachment);
}

interface Exit {
  watched: boolean;
  begun: boolean;
  /** Only where `ExitCalls` can neither start a thread nor run at exit. */
  posix?: PosixExit;
}

const exit = perThread<Exit>('exit.1', () => ({ watched: false, begun: false }));

function onExit(status?: unknown): void {
  const { attachment } = sharedState();
  if (attachment === undefined || exit().begun) return;
  exit().begun = true;
  try {
    if (isMainThread()) exitProcess(attachment, Number(status ?? realProcess().exitCode ?? 0));
    else exitWorker(attachment);
  } catch (error) {
    // Throwing from here would change the exit code.
    realProcess().stderr.write(`cpython-ffi could not end Python cleanly: ${String(error)}\n`);
  }
}

interface Exits {
  emit(event: string | symbol, ...args: unknown[]): boolean;
  reallyExit?(status: number): void;
}

/** Ends Python after the program's own `exit` listeners, which may still want it. Call it on attaching. */
export function watchExit(): void {
  if (!canSpawnCalls()) exit().posix = new PosixExit(sharedState().attachment!);
  if (exit().watched) return;
  exit().watched = true;
  const host = realProcess() as unknown as Exits;
  const { emit, reallyExit } = host;
  let emitting = false;
  host.emit = function (event, ...args) {
    if (event !== 'exit') return emit.call(this, event, ...args);
    emitting = true;
    try {
      return emit.call(this, event, ...args);
    } finally {
      onExit();
    }
  };
  // For a listener that calls `process.exit()`, which skips all that is left.
  if (reallyExit !== undefined) {
    host.reallyExit = function (status) {
      onExit(status);
      reallyExit.call(this, status);
    };
  }
  // An `exit` listener was the first to use Python. Node still runs microtasks after the last one.
  if (isExiting()) queueMicrotask(onExit);
  // For hosts that do not go through `emit`, and packages that put the original back.
  realProcess().on('exit', () => emitting || onExit());
}
