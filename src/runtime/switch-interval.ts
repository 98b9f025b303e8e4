/**
 * Taking the GIL back promptly. A thread that waits for the GIL asks its holder to let go only after
 * the switch interval, 5 ms by default. An operation gives the GIL up out of courtesy, and a loop of
 * them beside a busy Python thread would wait that long again and again. So for such a wait, and no
 * longer, the interval is made short. Python has no function that does this without the GIL.
 */
import { native } from '../capi/binder.ts';
import { library } from '../loader/library.ts';
import { readInt32, readPointer } from '../loader/memory.ts';
import { Int32Field } from '../loader/memory-views.ts';

type Interval = Pick<Int32Field, 'get' | 'set'>;

/** An odd value, which no program is likely to have chosen itself. */
const SHORT_MICROSECONDS = 23;

/** How far into the struct that holds the GIL's own state to look. Each is larger than this. */
const searchedBytes = (): number => (library().minor < 12 ? 512 : 16_384);

/**
 * The current interpreter's switch interval, or null if it is not where it has always
 * been: before the GIL's last holder and the flag that says it is locked. The caller holds the GIL.
 */
export function findSwitchInterval(state: bigint): Int32Field | null {
  const start =
    library().minor < 12 ? library().symbol('_PyRuntime') : native('PyInterpreterState_Get')();
  if (start === null) return null;
  for (let at = 0, end = searchedBytes(); at < end; at += 8) {
    const isLocked = readInt32(start, at + 16) === 1 && readPointer(start, at + 8) === state;
    if (isLocked && readInt32(start, at) > 0 && readInt32(start, at + 4) === 0)
      return new Int32Field(start, at);
  }
  return null;
}

/** Gives what `restoreInterval` needs. */
export function shortenInterval(interval: Interval): number {
  const usual = interval.get();
  if (usual > SHORT_MICROSECONDS) interval.set(SHORT_MICROSECONDS);
  return usual;
}

/** It leaves a value that another thread has set meanwhile. */
export function restoreInterval(interval: Interval, usual: number): void {
  if (usual > SHORT_MICROSECONDS && interval.get() === SHORT_MICROSECONDS) interval.set(usual);
}
