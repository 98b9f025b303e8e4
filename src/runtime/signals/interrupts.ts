/**
 * Signals stay Node's, so Ctrl-C ends the process at once, whatever Python is doing. But a `SIGINT`
 * listener runs only when the event loop does. While there is one, the signal is lent to Python for
 * each tick that uses it: a busy call gets `KeyboardInterrupt`, and the listeners are told after.
 */
import { native } from '../../capi/binder.ts';
import { readInt32, writeInt32 } from '../../loader/memory.ts';
import { realProcess } from '../../loader/thread.ts';
import { thread } from '../../state/thread.ts';
import { acquireGil, canTakeGil } from '../gil.ts';
import { operation } from '../operation.ts';
import { INTERRUPTED, type ProcessHelper } from '../process-helper.ts';
import { type Action, currentAction, install, SIGINT } from './actions.ts';
import { saveSignals } from './handlers.ts';
import { lendDuringOperations, replDetector } from './repl.ts';

// Kept from the start, since fake timers replace it.
const soon = setImmediate;

/** Lends `SIGINT` to Python. For Node's main thread, when it is Python's too. */
export class InterruptLoan {
  readonly #helper: ProcessHelper;
  readonly #counters: bigint;
  /** The two handlers, while Node has listeners. */
  #actions: { node: Action; python: Action } | undefined;
  #lent = false;
  readonly #isInRepl = replDetector();
  #endReplLine: (() => void) | undefined;

  constructor(helper: ProcessHelper, counters: bigint) {
    this.#helper = helper;
    this.#counters = counters;
    // Node's own listeners for these come first, and have changed the handler by the time ours run.
    realProcess().on('newListener', this.#added).on('removeListener', this.#removed);
    if (realProcess().listenerCount('SIGINT') > 0) this.#added('SIGINT');
    else this.begin();
  }

  readonly #added = (event: string | symbol): void => {
    if (event !== 'SIGINT' || this.#actions !== undefined) return;
    operation(() => {
      acquireGil();
      const node = currentAction(SIGINT);
      this.#helper.call('handle_interrupts');
      this.#actions = { node, python: currentAction(SIGINT) };
      this.#lent = true;
    });
  };

  readonly #removed = (event: string | symbol): void => {
    if (event !== 'SIGINT' || realProcess().listenerCount('SIGINT') > 0) return;
    this.#actions = undefined;
    this.#lent = false;
    operation(() => {
      acquireGil();
      saveSignals()(this.#helper);
    });
  };

  /** At the first use of Python in a tick. */
  begin(): void {
    if (thread.holdsGil && this.#isInRepl()) {
      this.#endReplLine ??= lendDuringOperations(this.#helper, this.#counters);
      return;
    }
    if (this.#actions === undefined || this.#lent) return;
    install(SIGINT, this.#actions.python);
    this.#lent = true;
  }

  /** At the end of that tick. */
  end(): void {
    this.#endReplLine?.();
    this.#endReplLine = undefined;
    if (this.#actions === undefined || !this.#lent) return;
    install(SIGINT, this.#actions.node);
    this.#lent = false;
    const unhandled = canTakeGil() && acquireGil() && native('PyOS_InterruptOccurred')() !== 0;
    if (!unhandled && readInt32(this.#counters, INTERRUPTED) === 0) return;
    writeInt32(this.#counters, INTERRUPTED, 0);
    soon(() => (realProcess() as NodeJS.EventEmitter).emit('SIGINT', 'SIGINT', SIGINT));
  }

  /** Before Python ends, which would otherwise reset Node's handler as its own. Needs the GIL. */
  close(): void {
    realProcess().off('newListener', this.#added).off('removeListener', this.#removed);
    this.end();
    if (this.#actions === undefined) return;
    this.#actions = undefined;
    saveSignals()(this.#helper);
  }
}
