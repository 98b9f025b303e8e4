/** The JavaScript side of mailbox.py: one for each interpreter that this thread uses. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { writeInt32 } from '../loader/memory.ts';
import { inSession, watchGil } from '../runtime/gil.ts';
import { currentSession, perInterpreter, type Session } from '../runtime/session.ts';
import { helperModule } from '../types/helper-module.ts';
import { readInteger } from '../types/integer.ts';
import { check, required } from '../types/results.ts';
import { safePoint } from '../types/safe-point.ts';
import { withNew } from '../types/values.ts';
import { type Doorbell, listen } from './doorbell.ts';
import source from './mailbox.py';
import { newPort } from './port.ts';
import { settings } from './settings.ts';

const helper = helperModule('mailbox', source);
const globalsBySession = new WeakMap<Session, PyObjectPointer>();

export interface Mailbox {
  /** A global of mailbox.py, borrowed. */
  readonly global: (name: string) => PyObjectPointer;
  readonly doorbell: Doorbell;
}

/** Stores a new reference in a helper's globals. */
export function assign(
  globals: PyObjectPointer,
  name: string,
  value: PyObjectPointer | null,
): void {
  withNew(value, (pointer) => check(C.PyDict_SetItemString(globals, name, pointer)));
}

/** Tells Python's threads how long to wait for this one while it is blocked. */
export function publishPatience(): void {
  const globals = globalsBySession.get(currentSession);
  if (globals === undefined) return;
  assign(globals, 'patience', C.PyFloat_FromDouble(settings.blockedTimeout / 1000));
}

/** The current interpreter's mailbox, opened on first use. */
export const mailbox = perInterpreter((): Mailbox => {
  const session = currentSession;
  const globals = required(C.PyFunction_GetGlobals(helper('deliver')));
  assign(globals, 'port', newPort());
  globalsBySession.set(session, globals);
  publishPatience();

  const tick = required(C.PyByteArray_AsString(helper('tick_memory')));
  const stopWatching = watchGil((number) => writeInt32(tick, 0, number));
  const doorbell = listen(Number(readInteger(helper('descriptor'))), () => {
    inSession(session, () => {
      C.Py_DECREF(required(C.PyObject_CallNoArgs(helper('deliver'))));
      safePoint();
    });
  });
  session.onEnd(() => {
    stopWatching();
    doorbell.close();
  });
  return { global: helper, doorbell };
});

/** Gives another helper some of the mailbox's globals, and runs its `set_up`. Returns its globals. */
export function connectHelper(
  other: (name: string) => PyObjectPointer,
  ...names: string[]
): PyObjectPointer {
  const globals = required(C.PyFunction_GetGlobals(other('set_up')));
  for (const name of names) assign(globals, name, C.Py_NewRef(mailbox().global(name)));
  C.Py_DECREF(required(C.PyObject_CallNoArgs(other('set_up'))));
  return globals;
}
