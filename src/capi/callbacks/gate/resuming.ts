/**
 * Machine code around a destructor that the owner runs. A Worker can be terminated between any two
 * steps of its JavaScript, and must not leave the collector tracking an object without references.
 */
import { koffi } from '../../../loader/koffi.ts';
import { install, isReadable } from '../../../loader/machine-code/host.ts';
import { at, is, isNot, pointerTo, Routine } from '../../../loader/machine-code/routine.ts';
import { Call } from './layout.ts';
import { countOf, type GateWriter, symbol } from './writer.ts';

/** The collector's header lies before an object, and links it to the next one and the previous. */
const [HEADER_SIZE, PREVIOUS] = [16, 8];
/** The link to the previous one has flags in its two lowest bits. */
const FLAGS = [0, 1, 2, 3];

/**
 * After a destructor that did not finish. The object may have been freed, so it counts as tracked only
 * if the next in the collector's list points back to it.
 */
export function hideHalfFreed(gate: GateWriter): void {
  const object = gate.argument(0);
  const header = gate.variable(pointerTo(at(object, -HEADER_SIZE)));
  gate.when([isNot(isReadable(gate, header, 2 * HEADER_SIZE), 0), is(countOf(object), 0)], () => {
    const [next, isTracked] = [at(header), gate.variable(0)];
    gate.when(isNot(isReadable(gate, next, HEADER_SIZE), 0), () => {
      for (const flags of FLAGS) {
        gate.when(is(at(next, PREVIOUS), pointerTo(at(header, flags))), () =>
          gate.set(isTracked, 1),
        );
      }
    });
    gate.when(isNot(isTracked, 0), () => gate.python('PyObject_GC_UnTrack', object));
  });
}

function buildResumer(): (call: bigint) => void {
  const routine = new Routine();
  const call = routine.reserve(8);
  routine.saveArguments(call, routine.reserve(8));
  const args = [0, 1, 2, 3].map((position) => at(call, 8 * (Call.integers + position)));
  routine.when(isNot(at(call, 8 * Call.wasTracked), 0), () => {
    routine.call(symbol('PyObject_GC_Track'), args[0]);
  });
  routine.call(at(call, 8 * Call.pointer), ...args);
  routine.return(0);
  const [code, prototype] = [install(routine.code), koffi().proto('void', ['void *'])];
  return (address) => void koffi().call(code, prototype, address);
}

let resumer: ((call: bigint) => void) | undefined;

/** Makes a deferred call through the gate, with its object as the collector had it. */
export function resume(call: bigint): void {
  (resumer ??= buildResumer())(call);
}
