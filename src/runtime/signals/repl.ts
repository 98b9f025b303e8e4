/**
 * Ctrl-C in Node's REPL. While it evaluates a line, Node's handler stops the running JavaScript, which
 * does nothing for a Python call. So each operation of that line borrows the signal, and gets a
 * `KeyboardInterrupt`. Between operations the signal is Node's, so that a JavaScript loop stops too.
 */
import { native } from '../../capi/binder.ts';
import { writeInt32 } from '../../loader/memory.ts';
import { addressOf } from '../../loader/system.ts';
import { realProcess } from '../../loader/thread.ts';
import { thread } from '../../state/thread.ts';
import { acquireGil, canTakeGil, watchGil } from '../gil.ts';
import { shareGilAlways } from '../other-threads.ts';
import { INTERRUPTED, type ProcessHelper } from '../process-helper.ts';
import { currentLevel } from '../script-frame.ts';
import { type Action, currentAction, install, SIGINT } from './actions.ts';
import { saveSignals } from './handlers.ts';

/** The handler that Node installs for the REPL, and for `vm`'s `breakOnSigint`. */
const WATCHDOG = '_ZN4node20SigintWatchdogHelper12HandleSignalEiP9siginfo_tPv';

/** Gives a quick test of whether the REPL is evaluating a line. */
export function replDetector(): () => boolean {
  const [watchdog, handlerOf] = [addressOf(WATCHDOG), native('PyOS_getsig')];
  return () => watchdog !== null && handlerOf(SIGINT) === watchdog;
}

/** For the rest of this tick. The caller holds the GIL, and calls the result as the tick ends. */
export function lendDuringOperations(helper: ProcessHelper, counters: bigint): () => void {
  let node: Action | undefined = currentAction(SIGINT);
  helper.call('handle_interrupts');
  const python = currentAction(SIGINT);

  function giveBack(): void {
    // The REPL puts its usual handler back once the line is done.
    if (node !== undefined && currentAction(SIGINT)[0] === python[0]) install(SIGINT, node);
    node = undefined;
    // One that came too late for Python to notice is Node's after all.
    if (native('PyGILState_Check')() && native('PyOS_InterruptOccurred')()) {
      realProcess().kill(realProcess().pid, 'SIGINT');
    }
  }

  const stopSharing = shareGilAlways();
  const stopWatching = watchGil((tick) => {
    // Were Node to stop JavaScript in a callback, Python would go on without the GIL.
    if (thread.callbackDepth > 0) return;
    if (tick <= 0 || currentLevel().operations === 0) return giveBack();
    node ??= currentAction(SIGINT);
    install(SIGINT, python);
  });
  return () => {
    stopWatching();
    stopSharing();
    giveBack();
    writeInt32(counters, INTERRUPTED, 0);
    if (canTakeGil() && acquireGil()) saveSignals()(helper);
  };
}
