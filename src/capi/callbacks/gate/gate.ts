/**
 * The gate: the machine code that every function pointer of one JavaScript thread leads to.
 *
 * koffi's own callbacks cannot be given to Python, which calls a destructor or a traversal on whichever
 * thread it likes. koffi would hold that thread, GIL and all, until the event loop ran. So the gate
 * looks at the thread first. On the owner's, it leaves the arguments where JavaScript finds them and
 * enters it through a single koffi callback. On any other, the pointer's `Role` says what it does.
 *
 * These functions run once, to write the code. `gate.when(...)` is an `if` that is decided at each call.
 */
import { library } from '../../../loader/library.ts';
import { install } from '../../../loader/machine-code/host.ts';
import { at, is, isNot, pointerTo, wordOf } from '../../../loader/machine-code/routine.ts';
import { offsetOf } from '../../structs/layout.ts';
import { defer } from './deferring.ts';
import { hideHalfFreed } from './resuming.ts';
import { Call, Progress, Role } from './layout.ts';
import { GONE, relay, skipCollectorSlots } from './relaying.ts';
import { GateWriter } from './writer.ts';

export interface Addresses {
  /** An `Owner`. */
  readonly owner: bigint;
  /** The `Call` that JavaScript answers when it is entered. */
  readonly current: bigint;
  /** koffi's callbacks. One takes no argument and the other the address of a `Call`. */
  readonly enter: bigint;
  readonly enterWith: bigint;
}

export const NO_ANSWER = 'JavaScript could not run: its stack is full, or its thread is ending.';
const NO_ALLOCATOR =
  'An allocator that is written in JavaScript cannot serve another thread, which gets no memory.';

function noteGil(gate: GateWriter): void {
  const { minor } = library();
  const state = gate.python(
    minor >= 13 ? 'PyThreadState_GetUnchecked' : '_PyThreadState_UncheckedGet',
  );
  gate.set(gate.callWord('holdsGil'), 0);
  gate.when(isNot(state, 0), () => {
    if (minor >= 12) return gate.set(gate.callWord('holdsGil'), 1);
    // Here the state is that of whichever thread has the GIL.
    const holder = gate.unsignedLong(at(state, offsetOf('PyThreadState', 'thread_id')));
    gate.when(is(holder, gate.threadIdentifier()), () => gate.set(gate.callWord('holdsGil'), 1));
  });
}

/** Returns, unless JavaScript has left a call untouched that can be deferred. */
function enterJavaScript(gate: GateWriter, { current, enter }: Addresses): void {
  const shared = at(current);
  gate.copy(shared, gate.callWord('index'), Call.result);
  gate.set(wordOf(shared, Call.progress), Progress.waiting);
  gate.call(enter);
  const progress = gate.variable(wordOf(shared, Call.progress));
  // That is the truth for the call that this one may be inside.
  gate.set(wordOf(shared, Call.progress), Progress.running);
  gate.when(is(progress, Progress.done), () => gate.return(wordOf(shared, Call.result)));

  gate.when(is(gate.callWord('holdsGil'), 0), () => gate.return(gate.entryWord('failure')));
  gate.when([is(progress, Progress.running), is(gate.entryWord('role'), Role.destructor)], () => {
    hideHalfFreed(gate);
  });
  const isLeft = gate.variable(0);
  gate.when(is(progress, Progress.waiting), () => gate.set(isLeft, gate.entryWord('isDeferred')));
  gate.when(is(isLeft, 0), () => {
    const pending = gate.python('PyErr_Occurred');
    gate.when([is(pending, 0), isNot(gate.entryWord('raises'), 0)], () => gate.raise(NO_ANSWER));
    gate.return(gate.entryWord('failure'));
  });
}

/** Returns for the calls that must not wait, and so cannot reach JavaScript. */
function answerAlone(gate: GateWriter): void {
  const role = gate.entryWord('role');
  // A collection stays on one thread, so all of its passes see the object as holding nothing.
  gate.when(is(role, Role.traversal), () => gate.return(0));
  gate.when(is(role, Role.inquiry), () => skipCollectorSlots(gate));
  gate.when(is(role, Role.allocator), () => {
    gate.complain(NO_ALLOCATOR);
    gate.return(0);
  });
  gate.when(is(role, Role.evaluator), () => {
    const args = [0, 1, 2].map((position) => gate.argument(position));
    gate.return(gate.python('_PyEval_EvalFrameDefault', ...args));
  });
}

/** With no Python to wait in, koffi has the caller wait for the event loop. */
function relayWithoutPython(gate: GateWriter, { enterWith }: Addresses): void {
  gate.either(
    is(gate.ownerWord('thread'), 0),
    () => gate.complain(GONE),
    () => gate.call(enterWith, pointerTo(gate.callWord('index'))),
  );
  gate.return(gate.callWord('result'));
}

/** Writes the gate, and gives its address. */
export function buildGate(addresses: Addresses): bigint {
  const gate = new GateWriter(addresses.owner);
  gate.set(gate.callWord('index'), gate.entryWord('index'));
  gate.set(gate.callWord('stack'), gate.stackArguments);
  noteGil(gate);
  const caller = gate.threadIdentifier();
  gate.either(
    is(caller, gate.ownerWord('thread')),
    () => enterJavaScript(gate, addresses),
    () => answerAlone(gate),
  );

  gate.set(gate.callWord('result'), gate.entryWord('failure'));
  gate.set(gate.callWord('progress'), Progress.waiting);
  const lacksGil = is(gate.callWord('holdsGil'), 0);
  const gilState = gate.reserve(1);
  gate.when(lacksGil, () => {
    for (const member of ['thread', 'isListening'] as const) {
      gate.when(is(gate.ownerWord(member), 0), () => relayWithoutPython(gate, addresses));
    }
    gate.set(gilState, gate.python('PyGILState_Ensure'));
  });
  gate.python('PyErr_Fetch', ...gate.errorParts().map(pointerTo));
  gate.either(
    isNot(gate.entryWord('isDeferred'), 0),
    () => defer(gate, caller),
    () => relay(gate),
  );
  gate.python('PyErr_Restore', ...gate.errorParts());
  gate.when(lacksGil, () => {
    // Such a caller will not look at the error indicator.
    gate.dismissError(() => gate.python('PyErr_WriteUnraisable', 0));
    gate.python('PyGILState_Release', gilState);
  });
  gate.return(gate.callWord('result'));
  return install(gate.code);
}
