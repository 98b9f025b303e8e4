/** Gives the port's slot a result that can be trusted when JavaScript could not finish. */
import { symbol } from '../../capi/callbacks/gate/writer.ts';
import { library } from '../../loader/library.ts';
import { install } from '../../loader/machine-code/host.ts';
import { isNot, Routine, wordOf } from '../../loader/machine-code/routine.ts';

/**
 * A Worker may be terminated while an error is set, and koffi then returns anything at all. A release
 * build makes a `SystemError` of that, but a debug build aborts. So there the `objobjproc` that this
 * gives calls `slot`, and returns -1 exactly if an error is set.
 */
export function withSureStatus<Slot extends bigint>(slot: Slot): Slot {
  if (!library().debug) return slot;
  const routine = new Routine();
  const args = routine.reserve(8);
  routine.saveArguments(args, routine.reserve(8));
  routine.call(slot, args, wordOf(args, 1));
  routine.when(isNot(routine.call(symbol('PyErr_Occurred')), 0), () => routine.return(-1));
  routine.return(1);
  return install(routine.code) as Slot;
}
