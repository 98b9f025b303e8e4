/**
 * Lets Python's threads reach this thread's raw function pointers, and runs the calls that they leave
 * behind. A thread that makes no pointer does none of this.
 */
import { Py_NewRef } from '../../capi/backports/index.ts';
import { answerParcel, interpreterDict, runDeferredCalls } from '../../capi/callbacks/deferred.ts';
import { registerCallback } from '../../capi/callbacks/entry.ts';
import { functionType } from '../../capi/callbacks/function-types.ts';
import { handlersKey, Owner, Role } from '../../capi/callbacks/gate/layout.ts';
import { gate, hasDeferredCalls, resetDeferredCalls } from '../../capi/callbacks/trampolines.ts';
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import { withErrorSetAside } from '../../capi/pending-error.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { writeSize } from '../../loader/memory.ts';
import { canTakeGil, releaseGil } from '../../runtime/gil.ts';
import { inSession } from '../../runtime/switching.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { check, required } from '../../types/errors/results.ts';
import { assign, connectHelper } from '../mailbox/mailbox.ts';
import source from './pointers.py';

const helper = helperModule('pointers', source);

/** A watcher's event cannot wake the event loop, so that looks for one this often. */
const WATCHER_POLL_MS = 20;

/** The interpreters that this package started or joined. Raw code ends its own without a word. */
const interpreters = { toOpen: new Set<Session>(), open: new Set<Session>() };
const made: { pointer?: true; timer?: NodeJS.Timeout; methods?: C.Pointer<'PyMethodDef'>[] } = {};

function method(name: string, flags: number, body: (argument: bigint) => void) {
  const answer = (_self: unknown, argument: bigint): PyObjectPointer | null => {
    body(argument);
    return Py_NewRef(C.Py_None);
  };
  const pointer = registerCallback(functionType('PyCFunction'), answer, true) as C.Pointer;
  return C.allocStruct('PyMethodDef', { ml_name: name, ml_flags: flags, ml_meth: pointer });
}

/** Gives the gate its handlers in the current interpreter. */
function open(): void {
  const { owner, watchForEnd } = gate!;
  const globals = connectHelper(helper, 'on_close', 'post', 'relay');
  const [answer, runDeferred] = (made.methods ??= [
    method('answer', C.METH_O, answerParcel),
    method('run_deferred', C.METH_NOARGS, runDeferredCalls),
  ]);
  assign(globals, 'answer', required(C.PyCFunction_New(answer, null)));
  assign(globals, 'run_deferred', required(C.PyCFunction_New(runDeferred, null)));
  const dict = interpreterDict() as PyObjectPointer;
  check(C.PyDict_SetItemString(dict, handlersKey(owner), helper('handlers')));
  interpreters.open.add(thread.session);
  // A terminated Worker frees objects as it leaves Python, when JavaScript is gone.
  watchForEnd();
  if (C.PyInterpreterState_Get() !== C.PyInterpreterState_Main()) return;
  writeSize(owner, 8 * Owner.isListening, 1);
  thread.session.onEnd(() => writeSize(owner, 8 * Owner.isListening, 0));
}

/** An audit hook may forbid what this needs, and that must not cost a program its own thread's calls. */
function tryToOpen(): void {
  try {
    open();
  } catch (error) {
    process.emitWarning(`Other threads cannot call this one's function pointers: ${String(error)}`);
  }
}

/** Runs `work` in each session, and leaves the GIL as it was. */
function inEach(sessions: Iterable<Session>, work: () => void): void {
  const { holdsGil } = thread;
  for (const session of sessions) if (session.alive) inSession(session, work);
  if (!holdsGil) releaseGil();
}

function openInterpreters(): void {
  if (!made.pointer || interpreters.toOpen.size === 0 || !canTakeGil()) return;
  const sessions = [...interpreters.toOpen];
  interpreters.toOpen.clear();
  inEach(sessions, () => withErrorSetAside(() => asHousekeeping(tryToOpen)));
}

/** This thread has started or joined the current interpreter. */
export function admitPointerCalls(): void {
  const { session } = thread;
  interpreters.toOpen.add(session);
  session.onEnd(() => Object.values(interpreters).forEach((each) => each.delete(session)));
  openInterpreters();
}

export function onPointerMade(role: Role): void {
  made.pointer = true;
  if (role === Role.watcher) {
    made.timer ??= setInterval(runAllDeferredCalls, WATCHER_POLL_MS).unref();
  }
  openInterpreters();
}

export function runAllDeferredCalls(): void {
  if (!hasDeferredCalls() || !canTakeGil()) return;
  resetDeferredCalls();
  inEach(new Set([thread.session, ...interpreters.open]), runDeferredCalls);
}
