/**
 * Every raw call is `slots[index](...)`. Which array `slots` names decides what happens on the way,
 * so a call that needs no preparation tests nothing: while the thread holds the GIL the slots are
 * the bound functions themselves, and otherwise each is a stub that takes the GIL first.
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

const guarded: Slot[] = [];
const bound: Slot[] = [];
let unguarded = bound;
let source: SlotSource;
let prepare: (info: FunctionInfo) => void = () => {};

export let slots: readonly Slot[] = guarded;

/** Fills `target` with stubs that replace themselves on their first call. */
function fillLazily(target: Slot[], make: (index: number) => Slot): Slot[] {
  for (let index = 0; index < source.count; index++) {
    target[index] = (...args) => (target[index] = make(index))(...args);
  }
  return target;
}

/** Called once, by the module that holds the table. */
export function installSlots(from: SlotSource): void {
  source = from;
  fillLazily(bound, (index) => source.bind(index));
  fillLazily(guarded, (index) => {
    const info = source.describe(index);
    return (...args) => {
      prepare(info);
      return unguarded[index](...args);
    };
  });
}

/** Sets what runs before each call made without the GIL. It takes the GIL or throws. */
export function guardCalls(guard: (info: FunctionInfo) => void): void {
  prepare = guard;
}

/** Tells dispatch whether this thread holds the GIL. */
export function setGuarded(isGuarded: boolean): void {
  slots = isGuarded ? guarded : unguarded;
}

/** Routes every raw call through `interceptor`, or with `null`, straight to C again. */
export function intercept(interceptor: Interceptor | null): void {
  unguarded =
    interceptor === null
      ? bound
      : fillLazily([], (index) =>
          interceptor(source.describe(index), (...args) => bound[index](...args)),
        );
  setGuarded(slots === guarded);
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
