/** Further interpreters in the same process. */
import { native } from '../../capi/binder.ts';
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { Output, Pointer } from '../../capi/pointers.ts';
import { library } from '../../loader/library.ts';
import { isMainThread } from '../../loader/thread.ts';
import ending from '../../runtime/ending.py';
import { ensurePython, interpreterEnded, releaseGil } from '../../runtime/gil.ts';
import { outsideOperation } from '../../runtime/operation.ts';
import { ProcessHelper } from '../../runtime/process-helper.ts';
import { releaseFrames } from '../../runtime/script-frame.ts';
import { beforeDeparture, inSession, parkingBack, swappingBack } from '../../runtime/switching.ts';
import { hooks, runSteps } from '../../state/hooks.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { isPlainObject } from '../../types/calls/calling.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { PythonError } from '../../types/errors/error.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { describeValue } from '../../types/values/values.ts';
import { stopJobs } from '../async/jobs.ts';
import { callHelper } from '../helper-calls.ts';
import { closeMailbox } from '../mailbox/mailbox.ts';
import source from './subinterpreter.py';

const helper = helperModule('subinterpreter', source);

/** How a sub-interpreter is made. */
export interface SubInterpreterOptions {
  /**
   * Gives it a GIL of its own, so that it runs in parallel with the others. It can then import only
   * extension modules that support that. The default is true on Python 3.12 and later, which it needs.
   */
  readonly ownGil?: boolean;
}

type State = Pointer<'PyThreadState'>;

function wantsOwnGil(options: SubInterpreterOptions): boolean {
  if (!isPlainObject(options as unknown)) {
    throw new TypeError(
      `Expected options, such as { ownGil: true }, but got ${describeValue(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((name) => name !== 'ownGil');
  if (unknown !== undefined) throw new TypeError(`Unknown option "${unknown}". Known: ownGil.`);
  const { minor, version } = library();
  const { ownGil = minor >= 12 } = options;
  if (typeof ownGil !== 'boolean') {
    throw new TypeError(`ownGil must be a boolean, but got ${describeValue(ownGil)}.`);
  }
  if (ownGil && minor < 12) {
    throw new Error(`A GIL of its own needs Python 3.12 or later, and this is ${version}.`);
  }
  return ownGil;
}

/** Leaves the new interpreter current. */
function newInterpreter(ownGil: boolean): State {
  if (!ownGil) {
    const state = C.Py_NewInterpreter();
    if (state === null) throw new Error('Python could not make a sub-interpreter.');
    return state;
  }
  const config = C.allocStruct('PyInterpreterConfig', {
    allow_threads: 1,
    allow_daemon_threads: 1,
    check_multi_interp_extensions: 1,
    gil: C.PyInterpreterConfig_OWN_GIL,
  });
  const state: Output<State> = [null];
  const status = C.Py_NewInterpreterFromConfig(state, config);
  C.freeMemory(config);
  if (state[0] !== null) return state[0];
  throw new Error(`Python could not make a sub-interpreter: ${status.err_msg}`);
}

const live = new Set<SubInterpreter>();
const MADE_BY_CREATE = Symbol();

/**
 * An interpreter with its own modules and objects, for the JavaScript thread that made it. Everything
 * in this package applies to it inside `run`. Its wrappers throw anywhere else, and others throw there.
 */
export class SubInterpreter {
  /** Whether it has a GIL of its own. */
  readonly ownGil: boolean;
  /** Python's number for it. The main interpreter's is 0. */
  readonly id: number;

  readonly #session: Session = thread.session;
  readonly #helper: ProcessHelper;
  readonly #farewell: () => void;

  private constructor(token: symbol, ownGil: boolean, paths: readonly string[]) {
    if (token !== MADE_BY_CREATE) throw new TypeError('Use SubInterpreter.create(), not "new".');
    this.ownGil = ownGil;
    this.id = Number(C.PyInterpreterState_GetID(C.PyInterpreterState_Get()));
    this.#farewell = beforeDeparture();
    this.#helper = new ProcessHelper();
    this.#helper.call('attach', isMainThread() ? 'main' : 'worker');
    this.#helper.call('add_paths', paths);
    if (library().minor < 12) C.Py_DECREF(callHelper(helper('avoid_shared_asyncio')));
    live.add(this);
    runSteps(hooks.interpreterReady);
  }

  /** Makes one, with the current interpreter's `sys.path`. It starts Python if need be. */
  static create(options: SubInterpreterOptions = {}): SubInterpreter {
    const ownGil = wantsOwnGil(options);
    ensurePython();
    const paths = new ProcessHelper().ask('read_sys', 'path');
    return (library().minor < 12 ? swappingBack : parkingBack)(() =>
      asHousekeeping(() => {
        newInterpreter(ownGil);
        return new SubInterpreter(MADE_BY_CREATE, ownGil, paths);
      }),
    );
  }

  /** True once it has ended. */
  get disposed(): boolean {
    return !this.#session.alive;
  }

  /**
   * Runs `body` with this interpreter current. `body` may return the promise of an asynchronous call,
   * but may not be an async function: what followed an `await` would run in another interpreter.
   */
  run<Result>(body: () => Result): Result {
    if (typeof body !== 'function') {
      throw new TypeError(`run() takes a function, but got ${describeValue(body)}.`);
    }
    if (Object.prototype.toString.call(body) === '[object AsyncFunction]') {
      throw new TypeError(
        'run() cannot follow an async function past an await. Write await interpreter.run(() => ...).',
      );
    }
    if (this.disposed) throw new Error('This sub-interpreter has ended.');
    return inSession(this.#session, () => {
      safePoint();
      try {
        return outsideOperation(body);
      } catch (error) {
        // Its traceback cannot be read from outside.
        if (error instanceof PythonError) error.settle();
        throw error;
      }
    });
  }

  /**
   * Ends the interpreter: aborts its asynchronous calls, waits for its threads and runs its `atexit`
   * hooks. If a daemon thread is still running, its memory is left to the end of the process.
   */
  dispose(): void {
    if (this.disposed) return;
    if (this.#inUse) throw new Error('A sub-interpreter cannot be ended from inside itself.');
    live.delete(this);
    inSession(this.#session, () => asHousekeeping(() => this.#end()));
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  get #inUse(): boolean {
    return this.#session.entries > 0;
  }

  #end(): void {
    const state = this.#session.state as State;
    const interpreter = C.PyInterpreterState_Get();
    safePoint();
    stopJobs();
    releaseFrames();
    this.#helper.call('note', 'ending', ending);
    this.#helper.call('finish');
    closeMailbox();
    this.#farewell();
    // Python aborts the process if another thread is left.
    const isLast =
      native('PyInterpreterState_ThreadHead')(interpreter) === state &&
      native('PyThreadState_Next')(state) === null;
    if (isLast) {
      C.Py_DECREF(callHelper(helper('forget_threading')));
      C.Py_EndInterpreter(state);
    } else {
      releaseGil();
      interpreterEnded(interpreter);
    }
  }

  /** @internal At shutdown: ends those that no running code is inside. */
  static disposeIdle(): void {
    for (const each of live) if (!each.#inUse) each.dispose();
  }
}
