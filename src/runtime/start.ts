/** Starting Python, or joining it where another thread or copy of the package has. */
import { hasNative, native } from '../capi/binder.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import type { PyStatus } from '../capi/pointers.ts';
import { choosePython } from '../loader/choose.ts';
import {
  chosenInstallation,
  library,
  matchInstallation,
  openLibrary,
  residentLibrary,
} from '../loader/library.ts';
import { environmentOf } from '../loader/locate.ts';
import { readInt32, writeInt32 } from '../loader/memory.ts';
import { describeChoice } from '../loader/probe.ts';
import { withProcessLock } from '../loader/process-lock.ts';
import { StartError } from '../loader/start-error.ts';
import { isMainThread } from '../loader/thread.ts';
import { hooks, runSteps } from '../state/hooks.ts';
import { thread } from '../state/thread.ts';
import {
  attach,
  attachToRunning,
  lendInterrupts,
  releasingGilAtThreadExit,
  returnTo,
  shareAttachment,
} from './attachment.ts';
import { fieldOf, forgetConfiguration, throwIfFailed, withConfiguration } from './configuration.ts';
import { sharedState } from './copies.ts';
import { withNodesEnvironment } from './environment.ts';
import { type ExitCalls, releaseGilIfTerminated } from './exit-calls.ts';
import { acquireGil } from './gil.ts';
import { bindExtensionsDeeply, protectStack } from './interpreter-setup.ts';
import { FIXED_OPTIONS, type InitializeOptions } from './options.ts';
import { type ProcessHelper, takeErrorText } from './process-helper.ts';
import { followHandlerChanges, saveSignals } from './signals/handlers.ts';
import { watchExit } from './stop.ts';

/** Whether any thread has started Python. It loads no library that is not in the process. */
export function isRunning(): boolean {
  return residentLibrary() !== undefined && native('Py_IsInitialized')() !== 0;
}

/** Attaches this copy to the running interpreter, with the GIL. False when none is running. */
export function join(): boolean {
  if (thread.session.alive) return acquireGil();
  if (!isRunning()) return false;
  const { attachment } = sharedState();
  if (attachment !== undefined) {
    shareAttachment(attachment);
    runSteps(hooks.interpreterReady);
    return true;
  }
  return withProcessLock(() => {
    if (!isRunning()) return false;
    attachToRunning();
    watchExit();
    runSteps(hooks.interpreterReady);
    return true;
  });
}

/** What the library does around one start, whichever C function makes it. */
export class Start {
  readonly #restoreSignals = saveSignals();
  #departure: ExitCalls | undefined;
  #withdrawGuard: (() => void) | undefined;
  /** Python's own exception, if the start failed with one. */
  detail = '';

  /** The caller holds the process lock. */
  constructor() {
    if (native('PyInterpreterState_Main')() === null) return;
    throw new StartError(
      'ERR_PYTHON_START',
      'An earlier start of Python stopped half way, and Python cannot recover from that. ' +
        'Mend what it reported, and run the program again.',
    );
  }

  /** Once there is a thread state. */
  prepare(): void {
    if (!isMainThread()) this.#departure = releasingGilAtThreadExit(this.#withdrawGuard);
    protectStack(native('PyThreadState_Get')());
    bindExtensionsDeeply();
  }

  /**
   * `Py_InitializeFromConfig` in its two halves, since `site` may already import extensions. A Worker
   * makes one call, because a termination between the halves would leave Python unusable for all.
   */
  fromConfig(config: bigint): PyStatus {
    const initialize = native('Py_InitializeFromConfig');
    const initMain = fieldOf(config, '_init_main');
    // Anything else in these means that this release has moved the private fields.
    const isKnown = [initMain, fieldOf(config, '_install_importlib')].every(
      (at) => readInt32(at) === 1,
    );
    const inHalves = isKnown && isMainThread();
    if (inHalves) writeInt32(initMain, 0, 0);
    if (!isMainThread()) this.#withdrawGuard = releaseGilIfTerminated();
    let status: PyStatus = initialize(config);
    if (inHalves) writeInt32(initMain, 0, 1);
    if (status._type === 0) {
      this.prepare();
      if (!inHalves) return status;
      status = hasNative('_Py_InitializeMain')
        ? native('_Py_InitializeMain')()
        : initialize(config);
    }
    if (status._type !== 0) this.#abandon();
    return status;
  }

  /** A start that got as far as `site` can be undone, and tried again. */
  #abandon(): void {
    this.#withdrawGuard?.();
    if (native('PyInterpreterState_Main')() === null) return;
    if (native('PyGILState_GetThisThreadState')() !== null) this.detail = takeErrorText();
    if (native('Py_IsInitialized')() === 0) return;
    native('Py_FinalizeEx')();
    forgetConfiguration();
  }

  /** Once Python is running. */
  complete(): ProcessHelper {
    sharedState().isStarter = true;
    const attachment = attach(this.#departure);
    this.#restoreSignals(attachment.helper);
    followHandlerChanges(attachment.helper);
    lendInterrupts(attachment);
    watchExit();
    runSteps(hooks.interpreterReady);
    return attachment.helper;
  }
}

const DEFAULTS: InitializeOptions = { isolated: false, warnings: [] };

function fixedValue(options: InitializeOptions, name: keyof InitializeOptions): string {
  return JSON.stringify(options[name] ?? DEFAULTS[name] ?? null);
}

function launch(options: InitializeOptions): void {
  const { executable, source } = chosenInstallation();
  const start = new Start();
  withNodesEnvironment(() => {
    withConfiguration(options, executable, (config) => {
      const status = start.fromConfig(config);
      throwIfFailed(status, executable, start.detail);
    });
  });
  const helper = start.complete();
  helper.call('add_working_folder');
  helper.call('note', 'source', source);
  for (const name of FIXED_OPTIONS) helper.call('note', name, fixedValue(options, name));
}

/** Runs `action` with the main interpreter's helper, and its GIL. */
export function withHelper<Result>(action: (helper: ProcessHelper) => Result): Result {
  const { helper, state } = sharedState().attachment!;
  acquireGil();
  const current = native('PyThreadState_Get')();
  if (current === state) return withErrorSetAside(() => action(helper));
  returnTo(state);
  try {
    return action(helper);
  } finally {
    returnTo(current);
  }
}

/** Options that a running Python cannot take are refused, unless it was started with them. */
function requireSameStart(options: InitializeOptions, helper: ProcessHelper): void {
  const conflict = (what: string): StartError =>
    new StartError(
      'ERR_PYTHON_CONFLICT',
      `Python is already running ${what}. Call initialize() before anything else uses Python.`,
    );
  if (options.python !== undefined) {
    const wanted = matchInstallation(choosePython(options.python), library());
    const [running] = helper.ask('read_sys', 'executable');
    if (environmentOf(wanted.executable) !== environmentOf(running)) {
      throw conflict(`as ${running}, not ${describeChoice(wanted)}`);
    }
  }
  for (const name of FIXED_OPTIONS) {
    if (options[name] === undefined) continue;
    const [actual = fixedValue({}, name)] = helper.ask('note', name);
    const wanted = fixedValue(options, name);
    if (actual !== wanted) throw conflict(`with \`${name}\` as ${actual}, not ${wanted}`);
  }
}

/** Starts Python or joins it, and leaves this thread holding the GIL. The options are checked ones. */
export function start(options: InitializeOptions = {}): void {
  let launched = false;
  if (!join()) {
    openLibrary(options);
    withProcessLock(() => {
      launched = !join();
      if (launched) launch(options);
    });
  }
  withHelper((helper) => {
    if (!launched) requireSameStart(options, helper);
    if (options.argv) helper.call('set_argv', options.argv);
    if (options.paths) helper.call('add_paths', options.paths);
  });
}
