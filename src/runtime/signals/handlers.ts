/**
 * Keeps Node's signal handlers from being lost to Python. Python knows such a handler only as "the
 * default". So when Python code puts back what it found, Node's handler has to be put back for it.
 */
import { native } from '../../capi/binder.ts';
import { readPointer } from '../../loader/memory.ts';
import { callWith, newPlainFunction } from '../plain-function.ts';
import type { ProcessHelper } from '../process-helper.ts';
import { type Action, currentAction, install, SIGINT, SIGTERM } from './actions.ts';

/** Notes Node's handlers. The result puts them back, once Python has started. */
export function saveSignals(): (helper: ProcessHelper) => void {
  const saved = new Map([SIGINT, SIGTERM].map((signal) => [signal, currentAction(signal)]));
  return (helper) => {
    for (const signal of helper.ask('disown_signals').map(Number)) {
      install(signal, saved.get(signal)!);
    }
  };
}

/** For each signal that Python code has taken: Node's action, and the handler that replaced it. */
const taken = new Map<number, { node: Action; python?: bigint }>();

/** What `Handlers` in process.py reports, by its number there. */
const steps = [
  function beforeChange(signal: number): void {
    const action = currentAction(signal);
    // Node may have added or removed a listener since Python last set one.
    if (taken.get(signal)?.python !== action[0]) taken.set(signal, { node: action });
  },
  function afterChange(signal: number): void {
    taken.get(signal)!.python = currentAction(signal)[0];
  },
  function afterRestoring(signal: number): void {
    install(signal, taken.get(signal)!.node);
    taken.delete(signal);
  },
];

/** For the thread that started Python, which alone may call `signal.signal`. It holds the GIL. */
export function followHandlerChanges(helper: ProcessHelper): void {
  if (process.platform === 'win32') return;
  const { callable } = newPlainFunction((args) => {
    const [step, signal] = [0, 8].map((at) =>
      Number(native('PyLong_AsLong')(readPointer(args, at)!)),
    );
    steps[step](signal);
  });
  callWith(helper.get('follow_handlers'), callable);
  native('Py_DecRef')(callable);
}
