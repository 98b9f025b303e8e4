/**
 * Every raw call is `slotAt(index)(...)`. That takes the GIL if need be, and gives the bound function
 * itself, so that V8 sees one target at each call site and calls it directly.
 */
import { hooks } from '../state/hooks.ts';
import { thread } from '../state/thread.ts';
import { bindSlot, describeSlot } from './binder.ts';
import { FUNCTION_COUNT } from './generated/rows.ts';
import type { FunctionInfo } from './table-types.ts';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the generated callers carry the types
export type Slot = (...args: any[]) => any;

/** Gives the function to run in place of `call`. */
export type Interceptor = (info: FunctionInfo, call: Slot) => Slot;

const empty = <Item>(): (Item | undefined)[] => new Array(FUNCTION_COUNT).fill(undefined);

const rows = empty<FunctionInfo>();
const bound = empty<Slot>();
/** `bound`, or while calls are intercepted, what the interceptor has put in their place. */
let current = bound;
let interceptor: Interceptor | null = null;

/** The function to call for a row, now. */
export function slotAt(index: number): Slot {
  return (thread.reliesOnGil ? current[index] : undefined) ?? readySlot(index);
}

function readySlot(index: number): Slot {
  try {
    const info = (rows[index] ??= describeSlot(index));
    if (!thread.reliesOnGil) hooks.prepareCall(info);
    const call = (bound[index] ??= bindSlot(index));
    return (current[index] ??= interceptor!(info, call));
  } catch (error) {
    // A wrong argument is reported first, whatever state Python is in.
    return () => {
      throw error;
    };
  }
}

/** Routes every raw call through an interceptor, or with `null`, straight to C again. */
export function intercept(through: Interceptor | null): void {
  interceptor = through;
  current = through === null ? bound : empty();
}

/** Runs the library's own work, such as filling a cache, whose references are nobody's leak. */
export function asHousekeeping<Result>(work: () => Result): Result {
  thread.housekeeping++;
  try {
    return work();
  } finally {
    thread.housekeeping--;
  }
}
