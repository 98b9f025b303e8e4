/** Running the calls that the gate has deferred, and those that another thread is waiting for. */
import { readInt32, readPointer, readSize, writePointer, writeSize } from '../../loader/memory.ts';
import { hooks } from '../../state/hooks.ts';
import { thread } from '../../state/thread.ts';
import { native } from '../binder.ts';
import { withErrorSetAside } from '../pending-error.ts';
import { offsetOf, sizeOf } from '../structs/layout.ts';
import { Call, deferredKey, HELD_WORDS, Progress } from './gate/layout.ts';
import { resume } from './gate/resuming.ts';
import { answerCallAt, gate, resetDeferredCalls } from './trampolines.ts';
import { halves } from './words.ts';

const wordsAt = (call: bigint, first: number, count: number): (bigint | null)[] =>
  Array.from({ length: count }, (_, index) => readPointer(call, 8 * (first + index)));

export function interpreterDict(): bigint {
  return native('PyInterpreterState_GetDict')(native('PyInterpreterState_Get')())!;
}

/** Has a call use its own copy of a `Py_buffer`, whose `shape` and `strides` may point into itself. */
function moveView(call: bigint): void {
  const [copy, place] = [call + BigInt(8 * Call.view), 8 * (Call.integers + 1)];
  const original = readPointer(call, place);
  if (original === null) return;
  wordsAt(copy, 0, Call.words - Call.view).forEach((word, index) => {
    const offset = (word ?? 0n) - original;
    if (offset >= 0 && offset < sizeOf('Py_buffer')) writePointer(copy, 8 * index, copy + offset);
  });
  writePointer(call, place, copy);
}

function run(call: bigint): void {
  if (readSize(call, 8 * Call.hasView) !== 0) moveView(call);
  if (readSize(call, 8 * Call.pointer) !== 0) resume(call);
  if (native('PyErr_Occurred')() !== null) native('PyErr_WriteUnraisable')(null);
  const args = wordsAt(call, Call.integers, HELD_WORDS);
  for (const held of wordsAt(call, Call.held, HELD_WORDS)) {
    if (held === null) continue;
    if (args.includes(held) && readInt32(held, offsetOf('PyObject', 'ob_refcnt')) === 1) {
      thread.answeredCall = [readInt32(call, 8 * Call.index), readInt32(call, 8 * Call.integers)];
    }
    native('Py_DecRef')(held);
    thread.answeredCall = undefined;
  }
}

/**
 * Whether the current call is one that has just been answered. An object that was kept alive for its
 * finalizer or its watcher is freed afterwards, and Python then makes that call again.
 */
export function isRepeatedCall(): boolean {
  if (thread.answeredCall === undefined) return false;
  const [index, firstArgument] = thread.answeredCall;
  if (halves[2 * Call.index] !== index) return false;
  thread.answeredCall = undefined;
  return halves[2 * Call.integers] === firstArgument;
}

/** Runs the current interpreter's deferred calls, and those that they defer. The caller holds the GIL. */
export function runDeferredCalls(): void {
  if (thread.sessions.size === 1) resetDeferredCalls();
  const list = native('PyDict_GetItemString')(interpreterDict(), deferredKey(gate!.owner));
  if (list === null || native('PyList_Size')(list) === 0) return;
  // This counts as a release, so that a destructor leaves what it defers to the loop below.
  thread.releasing.push(null);
  try {
    withErrorSetAside(() => {
      for (let count; (count = Number(native('PyList_Size')(list))) > 0;) {
        const batch = native('PyList_GetSlice')(list, 0, count)!;
        native('PyList_SetSlice')(list, 0, count, null);
        for (let index = 0; index < count; index++) {
          run(native('PyByteArray_AsString')(native('PyList_GetItem')(batch, index)!)!);
        }
        native('Py_DecRef')(batch);
      }
    });
  } finally {
    thread.releasing.pop();
  }
}

/** Answers the call in a `bytearray`, unless its thread has stopped waiting. The caller holds the GIL. */
export function answerParcel(parcel: bigint): void {
  const call = native('PyByteArray_AsString')(parcel)!;
  if (readSize(call, 8 * Call.progress) !== Progress.waiting) return;
  writeSize(call, 8 * Call.progress, Progress.running);
  const place = (part: number): bigint => call + BigInt(8 * (Call.error + part));
  try {
    // What the thread freed before it made this call is gone by the time of the call, as in C.
    runDeferredCalls();
    const [type, value, traceback] = wordsAt(call, Call.error, 3);
    for (const part of [0, 1, 2]) writePointer(place(part), 0, null);
    native('PyErr_Restore')(type, value, traceback);
    if (!answerCallAt(call, true)) throw new Error('This function pointer has been freed.');
  } catch (error) {
    hooks.raiseInPython(error);
  } finally {
    const parts: (bigint | null)[][] = [[null], [null], [null]];
    native('PyErr_Fetch')(parts[0], parts[1], parts[2]);
    parts.forEach(([each], part) => writePointer(place(part), 0, each));
    writeSize(call, 8 * Call.progress, Progress.done);
  }
}
