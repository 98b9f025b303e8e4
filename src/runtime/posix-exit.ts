/**
 * Ending a process that has Workers, on macOS and with musl. Those systems cannot run a list of C
 * calls on a new thread, or withdraw calls that were left for the exit, as exit-calls.ts needs.
 *
 * So the first Worker starts a spare Python thread, which sleeps until the exit asks whether the GIL
 * can be had. And calls are left for the exit only once Python can no longer be finalized, after which
 * they would crash: when the Worker that started it leaves, or the main thread exits without the GIL.
 */
import { native } from '../capi/binder.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import { builtin } from '../loader/host.ts';
import { library } from '../loader/library.ts';
import { readInt32 } from '../loader/memory.ts';
import { system } from '../loader/system.ts';
import { isMainThread } from '../loader/thread.ts';
import type { Attachment } from './attachment.ts';
import { sharedState } from './copies.ts';
import source from './posix-exit.py';

/** Two integers that are read without the GIL: the pipe that wakes the spare thread, and its answer. */
const PIPE = 0;
const ANSWER = 4;
const SHARED_SIZE = 8;

const Py_file_input = 257;
const PyBUF_WRITE = 0x200;

export class PosixExit {
  readonly #shared: bigint;
  /** `finish` of process.py. */
  readonly #finish: bigint;

  /** For a thread that has just attached, and holds the GIL. */
  constructor({ helper, departure }: Attachment) {
    const [known] = helper.ask('note', 'spare thread');
    this.#shared = known === undefined ? system('calloc')(1, SHARED_SIZE)! : BigInt(known);
    helper.call('note', 'spare thread', String(this.#shared));
    this.#finish = helper.get('finish');
    if (isMainThread()) return;
    if (readInt32(this.#shared, PIPE) !== 0) {
      // If this Worker started Python, it has left once already.
      sharedState().isStarter = false;
      return;
    }
    const finishAtExit = withErrorSetAside(() => this.#prepare(helper.get('notes')));
    if (finishAtExit === null || !sharedState().isStarter) return;
    departure.prepend(
      ['PyGILState_Ensure'],
      ['PyErr_Clear'],
      ['PyObject_CallNoArgs', finishAtExit],
    );
  }

  /** Calls `prepare` of posix-exit.py. What it makes is never released. Null if it fails. */
  #prepare(notes: bigint): bigint | null {
    const names = native('PyDict_New')()!;
    const view = native('PyMemoryView_FromMemory')(this.#shared, SHARED_SIZE, PyBUF_WRITE);
    const args = [this.#finish, notes, view, null].flatMap((each) => ['void *', each]);
    const result =
      native('PyRun_StringFlags')(source, Py_file_input, names, names, null) &&
      native('PyObject_CallFunctionObjArgs')(
        native('PyDict_GetItemString')(names, 'prepare')!,
        ...args,
      );
    native('PyErr_Clear')();
    return result;
  }

  /** Wakes the spare thread, if there is one. It writes 1 to the result when it gets the GIL. */
  tryGil(): bigint | undefined {
    const pipe = readInt32(this.#shared, PIPE);
    if (pipe === 0) return undefined;
    builtin('node:fs').writeSync(pipe, '?');
    return this.#shared + BigInt(ANSWER);
  }

  /** Has C run Python's hooks once the Workers have stopped. The last call that is left runs first. */
  finishAtExit(): void {
    system('__cxa_atexit')(library().symbol('PyObject_CallNoArgs')!, this.#finish, null);
    system('__cxa_atexit')(library().symbol('PyGILState_Ensure')!, null, null);
  }
}
