/** The JavaScript side of mailbox.py: one for each interpreter that this thread uses. */
import { Py_NewRef } from '../../capi/backports/index.ts';
import { native } from '../../capi/binder.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { Int32Field } from '../../loader/memory-views.ts';
import { isMainThread } from '../../loader/thread.ts';
import { watchGil } from '../../runtime/gil.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { beforeDeparture, inSession } from '../../runtime/switching.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { check, required } from '../../types/errors/results.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { readInteger } from '../../types/values/integer.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import { settings } from '../settings.ts';
import interruptsSource from './interrupts.py';
import source from './mailbox.py';
import { type WakePipe, listen, type WritingEnd } from './wake-pipe.ts';

const helper = helperModule('mailbox', source);
const interruptsHelper = helperModule('interrupts', interruptsSource);

export interface Mailbox {
  readonly wakePipe: WakePipe;
  /** Takes now the calls that a Worker has left with C. */
  readonly farewell: () => void;
}

const opened = new WeakMap<Session, Mailbox>();

/** Stores a new reference in a helper's globals. */
export function assign(
  globals: PyObjectPointer,
  name: string,
  value: PyObjectPointer | null,
): void {
  withNew(value, (pointer) => check(C.PyDict_SetItemString(globals, name, pointer)));
}

function ownGlobals(): PyObjectPointer {
  return required(C.PyFunction_GetGlobals(helper('deliver')));
}

/** Tells Python's threads how long to wait for this one while it is blocked. */
export function publishPatience(): void {
  if (!opened.has(thread.session)) return;
  assign(ownGlobals(), 'patience', C.PyFloat_FromDouble(settings.blockedTimeout / 1000));
}

const writingEnd: WritingEnd = {
  makePipe: (ofSockets) => Number(withNew(callHelper(helper('make_pipe'), ofSockets), readInteger)),
  openPipe: (name) => C.Py_DECREF(callHelper(helper('open_pipe'), name)),
};

function deliver(): void {
  const result = C.PyObject_CallNoArgs(helper('deliver'));
  // Ctrl-C reaches Node's listeners by another way, and the rest is delivered on the next turn.
  if (result === null && C.PyErr_ExceptionMatches(C.PyExc_KeyboardInterrupt)) C.PyErr_Clear();
  else C.Py_DECREF(required(result));
  safePoint();
}

/** For a thread that has left an interpreter which goes on running. */
function closeFromOutside(close: PyObjectPointer): void {
  if (native('Py_IsInitialized')() === 0) return;
  const before = native('PyGILState_Ensure')();
  native('Py_DecRef')(native('PyObject_CallNoArgs')(close));
  native('PyErr_Clear')();
  native('PyGILState_Release')(before);
}

/** The current interpreter's mailbox, opened on first use. */
export const mailbox = perInterpreter((): Mailbox => {
  const session = thread.session;
  assign(ownGlobals(), 'Interrupter', Py_NewRef(interruptsHelper('Interrupter')));
  C.Py_DECREF(callHelper(helper('set_up')));
  const answer = (): unknown => session.alive && inSession(session, deliver);
  // As a microtask it shares one tick with the code that awaited what it delivers.
  const wakePipe = listen(writingEnd, () => void Promise.resolve().then(answer));
  const close = helper('close');
  const farewell = beforeDeparture(['PyErr_Clear'], ['PyObject_CallNoArgs', close]);
  const memory = required(C.PyByteArray_AsString(helper('tick_memory')));
  const [tick, takings] = [new Int32Field(memory), new Int32Field(memory, 4)];
  const stopWatching = watchGil((number) => {
    tick.set(number);
    if (number > 0) takings.set(takings.get() + 1);
  });
  const isMain = C.PyInterpreterState_Get() === C.PyInterpreterState_Main();
  session.onEnd(() => {
    stopWatching();
    wakePipe.close();
    if (isMain && isMainThread()) closeFromOutside(close);
  });
  opened.set(session, { wakePipe, farewell });
  publishPatience();
  return opened.get(session)!;
});

/** Gives another helper some of the mailbox's globals, and runs its `set_up`. Returns its globals. */
export function connectHelper(
  other: (name: string) => PyObjectPointer,
  ...names: string[]
): PyObjectPointer {
  mailbox();
  const globals = required(C.PyFunction_GetGlobals(other('set_up')));
  for (const name of names) assign(globals, name, Py_NewRef(helper(name)));
  C.Py_DECREF(callHelper(other('set_up')));
  return globals;
}

/** From here on, Python gets an error for calling this thread's functions in the current interpreter. */
export function closeMailbox(): void {
  if (!opened.has(thread.session)) return;
  mailbox().farewell();
  C.Py_DECREF(callHelper(helper('close')));
}

/** At shutdown the event loop has had its last turn, but `atexit` hooks and threads may still call. */
export function closeWakePipe(): void {
  if (opened.has(thread.session)) C.Py_DECREF(callHelper(helper('close_wake_pipe')));
}
