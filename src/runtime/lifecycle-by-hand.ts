/** The raw functions that start or end Python, wrapped so that the library can follow. */
import { native } from '../capi/binder.ts';
import type { NativeFunctions } from '../capi/generated/natives.ts';
import type { PyStatus } from '../capi/pointers.ts';
import { chosenInstallation } from '../loader/library.ts';
import { withProcessLock } from '../loader/process-lock.ts';
import { system } from '../loader/system.ts';
import { forgetConfiguration, namesNoProgram, setPath } from './configuration.ts';
import { isInCallback, sharedState } from './copies.ts';
import { withNodesEnvironment } from './environment.ts';
import { acquireGil, threadAttached } from './gil.ts';
import { join, Start, start } from './start.ts';
import { endInterpreter, exclusively, isLastAndFirst, stop } from './stop.ts';

/** `whenRunning` is called with the GIL, `otherwise` with the lock and Node's environment. */
function either<Result>(whenRunning: () => Result, otherwise: () => Result): Result {
  if (join()) return whenRunning();
  return withProcessLock(() => (join() ? whenRunning() : withNodesEnvironment(otherwise)));
}

/** A start that stopped after its first half, as `_init_main` asked. Raw calls work meanwhile. */
let halfway: Start | undefined;

function afterHalf(starting: Start): void {
  halfway = native('Py_IsInitialized')() === 0 ? starting : undefined;
  if (halfway === undefined) starting.complete();
  else threadAttached();
}

/** Runs a function that may be the second half of a start. */
function resuming(run: () => PyStatus): PyStatus {
  const starting = halfway;
  if (starting === undefined) return run();
  acquireGil();
  return withProcessLock(() => {
    const status = withNodesEnvironment(run);
    if (status._type === 0) afterHalf(starting);
    return status;
  });
}

function initializeMain(): PyStatus {
  if (!join()) throw new Error('_Py_InitializeMain needs the first half of a start.');
  return resuming(native('_Py_InitializeMain'));
}

function initialize(): void {
  if (halfway === undefined) return start();
  throw new Error(
    'Python is half started: finish with _Py_InitializeMain or Py_InitializeFromConfig.',
  );
}

function initializeFromConfig(config: bigint): PyStatus {
  if (typeof config !== 'bigint') {
    throw new TypeError('Py_InitializeFromConfig takes the address of a PyConfig.');
  }
  return either(
    () => resuming(() => native('Py_InitializeFromConfig')(config)),
    () => {
      const starting = new Start();
      if (namesNoProgram(config)) {
        const named = setPath(config, 'executable', chosenInstallation().executable);
        if (named._type !== 0) return named;
      }
      const status = starting.fromConfig(config);
      if (status._type === 0) afterHalf(starting);
      return status;
    },
  );
}

function hasString(config: bigint, name: string): boolean {
  const value: (bigint | null)[] = [null];
  native('PyInitConfig_GetStr')(config, name, value);
  system('free')(value[0]);
  return value[0] !== null;
}

function initializeFromInitConfig(config: bigint): number {
  const run = (): number => native('Py_InitializeFromInitConfig')(config);
  return either(run, () => {
    const starting = new Start();
    if (!hasString(config, 'executable') && !hasString(config, 'program_name')) {
      native('PyInitConfig_SetStr')(config, 'executable', chosenInstallation().executable);
    }
    const status = run();
    if (status !== 0) return status;
    starting.prepare();
    starting.complete();
    return 0;
  });
}

/** For the functions that run a program and then finalize. */
function runningMain(name: 'Py_RunMain' | 'Py_Main' | 'Py_BytesMain'): NativeFunctions['Py_Main'] {
  return (...args) => {
    const run = (): number => (name === 'Py_RunMain' ? native(name)() : native(name)(...args));
    const runAttached = (): number => {
      const attachment = sharedState().attachment!;
      return exclusively(attachment, () => {
        if (isInCallback() || !isLastAndFirst(attachment)) {
          throw new Error(`${name} ends Python, which another thread or a call in progress needs.`);
        }
        attachment.stopSharingStreams?.(false);
        attachment.interrupts?.close();
        return endInterpreter(attachment, run);
      });
    };
    return either(runAttached, () => {
      if (name === 'Py_RunMain') throw new Error('Py_RunMain needs a running interpreter.');
      const status = run();
      forgetConfiguration();
      return status;
    });
  };
}

export const lifecycleFunctions = {
  Py_Initialize: initialize,
  // Signals stay Node's, whatever the argument says.
  Py_InitializeEx: initialize,
  _Py_InitializeMain: initializeMain,
  Py_InitializeFromConfig: initializeFromConfig,
  Py_InitializeFromInitConfig: initializeFromInitConfig,
  Py_Finalize: () => void stop(),
  Py_FinalizeEx: stop,
  Py_RunMain: runningMain('Py_RunMain'),
  Py_Main: runningMain('Py_Main'),
  Py_BytesMain: runningMain('Py_BytesMain'),
  // C's `exit` would end the process behind Node's back.
  Py_Exit: (status: number) => process.exit(status),
};
