/**
 * This thread's membership of the interpreter. Every thread that uses Python attaches once, and
 * every copy of the package on that thread shares the attachment and takes turns with its GIL.
 */
import { native } from '../capi/binder.ts';
import { isExiting, isMainThread } from '../loader/thread.ts';
import { hooks, runSteps } from '../state/hooks.ts';
import { thread } from '../state/thread.ts';
import { type Copy, sharedState } from './copies.ts';
import ending from './ending.py';
import { ExitCalls } from './exit-calls.ts';
import {
  acquireGil,
  followThreadState,
  leftThreadState,
  releaseGil,
  threadAttached,
  threadFinalized,
} from './gil.ts';
import { bindExtensionsDeeply, protectStack } from './interpreter-setup.ts';
import { ProcessHelper } from './process-helper.ts';
import { InterruptLoan } from './signals/interrupts.ts';
import { shareStreams, shareWithChildren, type StopSharing } from './standard-streams.ts';
import { adaptToWindows } from './windows.ts';

export interface Attachment {
  /** This thread's `PyThreadState *` in the main interpreter. */
  readonly state: bigint;
  readonly helper: ProcessHelper;
  /** The address of the helper's counters. */
  readonly counters: bigint;
  /** Gives up the thread state and the GIL. */
  readonly departure: ExitCalls;
  interrupts?: InterruptLoan;
  stopSharingStreams?: StopSharing;
}

/** Holds the GIL with `state` current, whatever was done with it by hand. */
export function returnTo(state: bigint): void {
  sharedState().holder?.releaseGil();
  leftThreadState(state);
  acquireGil();
  followThreadState();
}

const self: Copy = {
  isInCallback: () => thread.callbackDepth > 0,
  releaseGil,
  shutDown(state) {
    returnTo(state);
    // Raw code may have left one, and no Python code can run until it is cleared.
    native('PyErr_Clear')();
    runSteps(hooks.shutdown);
  },
  forget: threadFinalized,
};

/** Has any other copy on this thread give up the GIL, which this one is about to wait for. */
export function takeTurn(): void {
  const shared = sharedState();
  if (shared.holder !== self) shared.holder?.releaseGil();
  shared.holder = self;
}

/** Tells the rest of this copy that the thread holds the GIL. */
export function enlist(): void {
  sharedState().copies.add(self);
  sharedState().holder = self;
  threadAttached();
}

/** The departure of a thread whose state is not its to delete. It takes over from `replaced`. */
export function releasingGilAtThreadExit(replaced?: () => void): ExitCalls {
  const calls = new ExitCalls().atThreadExit();
  calls.prepend(['PyGILState_Ensure'], ['PyEval_SaveThread']);
  replaced?.();
  return calls;
}

/**
 * Leaves the exit's work with C: the main thread may never load the package, or may first use it
 * in an `exit` listener, too late to add its own.
 */
function finishAtProcessExit(helper: ProcessHelper): void {
  if (helper.ask('note', 'exit steps').length > 0) return;
  helper.call('note', 'ending', ending);
  const calls = new ExitCalls();
  helper.call('note', 'exit steps', String(calls.group));
  calls.prepend(['PyGILState_Ensure'], ['PyObject_CallNoArgs', helper.get('finish')]);
}

/** Completes the attachment of a thread that holds the GIL. A Worker has a `departure` by now. */
export function attach(departure: ExitCalls | undefined): Attachment {
  const shared = sharedState();
  const helper = new ProcessHelper();
  const attachment: Attachment = {
    state: native('PyThreadState_Get')(),
    helper,
    counters: native('PyByteArray_AsString')(helper.get('counter_bytes'))!,
    departure: departure ?? new ExitCalls(),
  };
  if (!isMainThread()) {
    const detach = helper.get('detach');
    attachment.departure.prepend(
      ['PyGILState_Ensure'],
      ['PyErr_Clear'],
      ['PyObject_CallNoArgs', detach],
    );
  }
  if (!isMainThread() || isExiting()) finishAtProcessExit(helper);
  helper.call('attach', isMainThread() ? 'main' : 'worker');
  shared.attachment = attachment;
  enlist();
  if (isMainThread()) attachment.stopSharingStreams = shareStreams(helper, acquireGil);
  shareWithChildren();
  adaptToWindows();
  return attachment;
}

/** Lets Ctrl-C through to Python. Only Python's own main thread can handle a signal. */
export function lendInterrupts(attachment: Attachment): void {
  if (!isMainThread() || !sharedState().isStarter || process.platform === 'win32') return;
  attachment.interrupts = new InterruptLoan(attachment.helper, attachment.counters);
}

/** Attaches to an interpreter that another thread started. The caller holds the process lock. */
export function attachToRunning(): void {
  let state: bigint | null = native('PyGILState_GetThisThreadState')();
  let departure: ExitCalls | undefined;
  if (state === null) {
    state = native('PyThreadState_New')(native('PyInterpreterState_Main')()) as bigint;
    // Before the wait for the GIL, during which the Worker may be terminated.
    if (!isMainThread()) {
      departure = new ExitCalls()
        .atThreadExit()
        .prepend(
          ['PyGILState_Ensure'],
          ['PyThreadState_Clear', state],
          ['PyThreadState_DeleteCurrent'],
        );
    }
  } else if (!isMainThread()) departure = releasingGilAtThreadExit();
  native('PyGILState_Ensure')();
  protectStack(state);
  // In case the thread that started Python was terminated before it could.
  bindExtensionsDeeply();
  lendInterrupts(attach(departure));
}

/** Joins the attachment that another copy of the package made on this thread. */
export function shareAttachment({ state }: Attachment): void {
  sharedState().holder?.releaseGil();
  native('PyEval_RestoreThread')(state);
  enlist();
}

/** Has every copy do its last work with Python, and leaves this one holding the GIL. */
export function shutDownCopies(attachment: Attachment): void {
  for (const copy of sharedState().copies) copy.shutDown(attachment.state);
  attachment.stopSharingStreams?.(isExiting());
  returnTo(attachment.state);
  attachment.interrupts?.close();
  if (sharedState().isStarter) attachment.helper.call('give_signals_back');
}

/** After the thread has left the interpreter or ended it. */
export function forgetAttachment(): void {
  const shared = sharedState();
  for (const copy of shared.copies) copy.forget();
  shared.copies.clear();
  shared.attachment = undefined;
}

/** Leaves an interpreter that goes on running. The thread holds the GIL. */
export function leave({ helper, departure }: Attachment): void {
  if (isMainThread()) {
    helper.call('detach');
    releaseGil();
  } else departure.run();
  forgetAttachment();
}
