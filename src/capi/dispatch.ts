/**
 * Every raw call is `slotAt(index)(...)`. That takes the GIL if need be, and gives the bound function
 * itself, so that V8 sees one target at each call site and calls it directly.
 */
import type { FunctionInfo } from './table-types.ts';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the generated callers carry the types
export type Slot = (...args: any[]) => any;

/** Gives the function to run in place of `call`. */
export type Interceptor = (info: FunctionInfo, call: Slot) => Slot;

/** The table, as far as dispatch needs it. */
export interface SlotSource {
  readonly count: number;
  /** Loads the library if need be, and describes the function as that version has it. */
  describe(index: number): FunctionInfo;
  /** Throws if the loaded version lacks the function. */
  bind(index: number): Slot;
}

let source: SlotSource;
let bound: (Slot | undefined)[];
/** `bound`, or while calls are intercepted, their stand-ins. */
let current: (Slot | undefined)[];
let interceptor: Interceptor | null = null;
let isGuarded = true;
let prepare: (info: FunctionInfo) => void = () => {};
let rows: (FunctionInfo | undefined)[];

const empty = <Item>(): (Item | undefined)[] => new Array(source.count).fill(undefined);

/** Called once, by the module that holds the table. */
export function installSlots(from: SlotSource): void {
  source = from;
  current = bound = empty();
  rows = empty();
}

/** The function to call for a row, now. */
export function slotAt(index: number): Slot {
  return (isGuarded ? undefined : current[index]) ?? readySlot(index);
}

function readySlot(index: number): Slot {
  try {
    const info = (rows[index] ??= source.describe(index));
    if (isGuarded) prepare(info);
    const call = (bound[index] ??= source.bind(index));
    return (current[index] ??= interceptor!(info, call));
  } catch (error) {
    // A wrong argument is reported first, whatever state Python is in.
    return () => {
      throw error;
    };
  }
}

/** Sets what runs before each call made without the GIL. It takes the GIL or throws. */
export function guardCalls(guard: (info: FunctionInfo) => void): void {
  prepare = guard;
}

/** Tells dispatch whether this thread lacks the GIL. */
export function setGuarded(guarded: boolean): void {
  isGuarded = guarded;
}

/** Routes every raw call through an interceptor, or with `null`, straight to C again. */
export function intercept(through: Interceptor | null): void {
  interceptor = through;
  current = through === null ? bound : empty();
}

/** Above zero, the library is making something for itself, which an interceptor should ignore. */
export let housekeeping = 0;

/** Runs the library's own work, such as filling a cache, whose references are nobody's leak. */
export function asHousekeeping<Result>(work: () => Result): Result {
  housekeeping++;
  try {
    return work();
  } finally {
    housekeeping--;
  }
}
