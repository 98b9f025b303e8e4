/**
 * Whether another thread may want the GIL before this one next uses Python. A wrong "yes" costs a
 * call about 100 ns. A wrong "no" could be a deadlock, so any doubt means yes.
 */
import type { EventEmitter } from 'node:events';
import { builtin } from '../loader/host.ts';
import { koffi } from '../loader/koffi.ts';
import { isMainThread, realProcess } from '../loader/thread.ts';
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import { releaseGil } from './gil.ts';

/** After this many operations have given up the GIL for a doubt alone, it is worth settling. */
const PATIENCE = 20_000;

/** A count that no number of exits brings to zero. */
const UNKNOWN = 2 ** 29;

const workers = {
  /** How many are known to be running. While it is above zero, every operation gives up the GIL. */
  seen: 0,
  /** While older ones may exist, how many more operations end before Node is asked. */
  doubt: 0,
};

/**
 * Whether the interpreter's list of thread states has any but this thread's. In every version a
 * `PyThreadState` begins with the pointers to its two neighbours, and every operation reads them.
 */
function hasNeighbour({ stateView: view, stateOffset: at }: Session): boolean {
  const previous = view!.getInt32(at, true) | view!.getInt32(at + 4, true);
  return (previous | view!.getInt32(at + 8, true) | view!.getInt32(at + 12, true)) !== 0;
}

/** The caller holds the GIL. */
export function othersMayWantGil(): boolean {
  if (workers.seen > 0 || thread.sessions.size > 1 || hasNeighbour(thread.session)) return true;
  return workers.doubt > 0 && doubtOnceMore();
}

function doubtOnceMore(): true {
  if (--workers.doubt === 0 && !noWorkerWasEverMade()) workers.seen = UNKNOWN;
  return true;
}

/**
 * Node cannot list its Workers without interrupting them, but it numbers them from 1. This takes the
 * next number, which no Worker then gets.
 */
function noWorkerWasEverMade(): boolean {
  const symbol =
    process.platform === 'win32'
      ? '?AllocateEnvironmentThreadId@node@@YA?AUThreadId@1@XZ'
      : '_ZN4node27AllocateEnvironmentThreadIdEv';
  try {
    // Windows returns the number through a pointer, which other systems ignore.
    const returned = new BigUint64Array(1);
    const direct = koffi().load(null).func(symbol, 'uint64_t', ['void *'])(returned) as number;
    return Number(returned[0] || direct) === 1;
  } catch {
    // The host is not Node.
    return false;
  }
}

/** A Worker may first use Python while this thread is blocked, so it counts from its making. */
function onNewWorker(message: unknown): void {
  (message as { worker: EventEmitter }).worker.once('exit', shareGilAlways());
  if (!thread.reliesOnGil && thread.pins === 0) releaseGil();
}

/** Makes every operation give up the GIL, until the result is called. */
export function shareGilAlways(): () => void {
  workers.seen++;
  return () => void workers.seen--;
}

/** Starts keeping track, once libpython has loaded. */
export function watchOtherThreads(): void {
  // Only Node has this list, and tells of new Workers.
  const { moduleLoadList: loaded, versions } = realProcess() as NodeJS.Process & {
    moduleLoadList?: string[];
  };
  if (!isMainThread() || loaded === undefined || 'bun' in versions || 'deno' in versions) {
    workers.seen = UNKNOWN;
    return;
  }
  if (loaded.includes('NativeModule worker_threads')) workers.doubt = PATIENCE;
  builtin('node:diagnostics_channel').subscribe('worker_threads', onNewWorker);
}
