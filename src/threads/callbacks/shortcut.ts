/**
 * The fast path into JavaScript: machine code that takes the place of a Python function's `vectorcall`.
 * For a call without keywords on the function's own thread, it leaves the arguments' address where
 * JavaScript finds it, and enters through a koffi callback with no parameters, which costs the least.
 * Every other call runs the function's Python body, in functions.py, which does the same more slowly.
 */
import { native } from '../../capi/binder.ts';
import { NO_ANSWER } from '../../capi/callbacks/gate/gate.ts';
import { symbol } from '../../capi/callbacks/gate/writer.ts';
import * as C from '../../capi/index.ts';
import { keptText } from '../../capi/kept-text.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { offsetOf } from '../../capi/structs/layout.ts';
import { LentArguments } from '../../convert/lent-arguments.ts';
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import { install } from '../../loader/machine-code/host.ts';
import { at, is, isNot, pointerTo, Routine, wordOf } from '../../loader/machine-code/routine.ts';
import { readPointer, readSize, writePointer } from '../../loader/memory.ts';
import { WINDOW_MASK } from '../../loader/memory-views.ts';
import { isMainThread } from '../../loader/thread.ts';
import { newText } from '../../types/values/text.ts';
import { isInt } from '../../types/values/values.ts';

/** A new reference, a number or string that is yet to be converted, or NULL with the error set. */
export type Answer = PyObjectPointer | number | string | null;

/** The words that the code shares with JavaScript. The first three are `vectorcall`'s arguments. */
const CALLEE = 0;
const ARGUMENTS = 1;
const COUNT = 2;
/** One of the five below, which says what `RESULT` holds. */
const OUTCOME = 3;
const RESULT = 4;
/** Room for the characters of a short string. */
const CHARACTERS = 5;
const MOST_CHARACTERS = 40;

const UNANSWERED = 0;
const OBJECT = 1;
const INTEGER = 2;
const FLOAT = 3;
/** The result is the number of characters. */
const TEXT = 4;

const words = new BigUint64Array(new ArrayBuffer(8 * CHARACTERS + 2 * MOST_CHARACTERS));
const halves = new Int32Array(words.buffer);
const doubles = new Float64Array(words.buffer);
const characters = new Uint16Array(words.buffer, 8 * CHARACTERS);

/** The address of the function that is being called. It is read before anything can call another. */
export function calleeAddress(): number {
  return halves[2 * CALLEE + 1] * 2 ** 32 + (halves[2 * CALLEE] >>> 0);
}

/** The same for its arguments. */
export function calleeArguments(): LentArguments {
  const low = halves[2 * ARGUMENTS];
  const key = (halves[2 * ARGUMENTS + 1] << 8) | (low >>> 24);
  return new LentArguments(key, low & WINDOW_MASK, halves[2 * COUNT]);
}

/** False for a string that is long, or has a surrogate. */
function leaveText(text: string): boolean {
  if (text.length > MOST_CHARACTERS) return false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if ((code & 0xf800) === 0xd800) return false;
    characters[index] = code;
  }
  halves[2 * OUTCOME] = TEXT;
  halves[2 * RESULT] = text.length;
  halves[2 * RESULT + 1] = 0;
  return true;
}

/** The last thing that JavaScript does. The code makes a scalar's object, which saves a call into C. */
export function leaveResult(result: Answer): void {
  if (typeof result === 'string') {
    if (!leaveText(result)) leaveResult(newText(result));
  } else if (typeof result !== 'number') {
    halves[2 * OUTCOME] = OBJECT;
    words[RESULT] = result ?? 0n;
  } else if (isInt(result)) {
    halves[2 * OUTCOME] = INTEGER;
    halves[2 * RESULT] = result;
    halves[2 * RESULT + 1] = Math.floor(result / 2 ** 32);
  } else {
    halves[2 * OUTCOME] = FLOAT;
    doubles[RESULT] = result;
  }
}

/** What one interpreter's code needs. */
export interface ShortcutParts {
  /** The koffi callback that answers. */
  readonly enter: bigint;
  /** The address of a word for this thread's identifier. Python clears it when the thread leaves. */
  readonly owner: bigint;
  /** A Python function that does nothing. */
  readonly pause: PyObjectPointer;
}

function vectorcallOffset(): number {
  return readSize(C.PyFunction_Type, offsetOf('PyTypeObject', 'tp_vectorcall_offset'));
}

/**
 * A loop in C, such as `sorted`, notices Ctrl-C and shares the GIL only in the Python code that it
 * calls. The main thread shares it around each callback anyway, but a Worker cannot.
 */
function letPythonInterrupt(code: Routine, pause: PyObjectPointer): void {
  if (isMainThread()) {
    const status = code.narrow(code.call(symbol('PyErr_CheckSignals')));
    return code.when(isNot(status, 0), () => code.return(0));
  }
  const none = code.call(symbol('PyObject_CallNoArgs'), pause);
  code.when(is(none, 0), () => code.return(0));
  code.call(symbol('Py_DecRef'), none);
}

function write({ enter, owner, pause }: ShortcutParts): Routine {
  const code = new Routine();
  const first = code.reserve(8);
  code.saveArguments(first, code.reserve(8));
  const args = [0, 1, 2, 3].map((position) => wordOf(first, position));
  const identifier = code.call(symbol('PyThread_get_thread_ident'));
  const caller = process.platform === 'win32' ? code.narrow(identifier) : identifier;

  code.when([is(args[3], 0), is(caller, at(owner))], () => {
    letPythonInterrupt(code, pause);
    const shared = at(koffi().address(words));
    code.copy(shared, first, OUTCOME);
    code.call(enter);
    const outcome = code.variable(wordOf(shared, OUTCOME));
    const result = code.variable(wordOf(shared, RESULT));
    code.set(wordOf(shared, OUTCOME), UNANSWERED);
    code.when(is(outcome, OBJECT), () => code.return(result));
    code.when(is(outcome, INTEGER), () =>
      code.return(code.call(symbol('PyLong_FromLongLong'), result)),
    );
    code.when(is(outcome, FLOAT), () =>
      code.return(code.callWithDouble(symbol('PyFloat_FromDouble'), result)),
    );
    code.when(is(outcome, TEXT), () => {
      const start = pointerTo(wordOf(shared, CHARACTERS));
      code.return(code.call(symbol('PyUnicode_FromKindAndData'), 2, start, result));
    });
    code.call(symbol('PyErr_SetString'), at(symbol('PyExc_RuntimeError')), keptText(NO_ANSWER));
    code.return(0);
  });
  code.return(code.call(readPointer(pause, vectorcallOffset())!, ...args));
  return code;
}

/**
 * Writes the current interpreter's code. Gives what puts it into a Python function, or `null` on a host
 * that refuses executable memory or has another processor.
 */
export function openShortcut(parts: ShortcutParts): ((fn: PyObjectPointer) => void) | null {
  let code: bigint;
  try {
    code = install(write(parts).code);
  } catch {
    return null;
  }
  writePointer(parts.owner, 0, BigInt(native('PyThread_get_thread_ident')()));
  if (library().minor >= 12) return (fn) => native('PyFunction_SetVectorcall')(fn, code);
  const offset = vectorcallOffset();
  return (fn) => writePointer(fn, offset, code);
}
