/**
 * Whether another thread may want the GIL before this one next uses Python. A wrong "yes" costs a
 * call about 100 ns. A wrong "no" could be a deadlock, so any doubt means yes.
 */
import type { EventEmitter } from 'node:events';
import { offsetOf } from '../capi/structs/layout.ts';
import { builtin } from '../loader/host.ts';
import { koffi } from '../loader/koffi.ts';
import { readSize } from '../loader/memory.ts';
import { isMainThread, realProcess } from '../loader/thread.ts';
import { thread } from '../state/thread.ts';
import { releaseGil } from './gil.ts';

/** After this many operations have given up the GIL for a doubt alone, it is worth settling. */
const PATIENCE = 20_000;

const workers = {
  /** How many are running that this thread saw being made. A Worker counts itself. */
  seen: 0,
  /** While older ones may exist, how many more operations end before Node is asked. */
  doubt: 0,
};

/** Where a `PyThreadState` points to its neighbours in the interpreter's list of threads. */
const neighbours = { previous: 0, next: 0 };

/** The caller holds the GIL. */
export function othersMayWantGil(): boolean {
  if (workers.seen > 0 || thread.sessions.size > 1) return true;
  const state = thread.session.state!;
  if (readSize(state, neighbours.previous) !== 0 || readSize(state, neighbours.next) !== 0) {
    return true;
  }
  if (workers.doubt === 0) return false;
  if (--workers.doubt === 0 && !noWorkerWasEverMade()) workers.seen = Infinity;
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
  workers.seen++;
  (message as { worker: EventEmitter }).worker.once('exit', () => workers.seen--);
  if (!thread.reliesOnGil) releaseGil();
}

/** Starts keeping track, once libpython has loaded. */
export function watchOtherThreads(): void {
  neighbours.previous = offsetOf('PyThreadState', 'prev');
  neighbours.next = offsetOf('PyThreadState', 'next');
  // Only Node has this list, and tells of new Workers.
  const { moduleLoadList: loaded, versions } = realProcess() as NodeJS.Process & {
    moduleLoadList?: string[];
  };
  if (!isMainThread() || loaded === undefined || 'bun' in versions || 'deno' in versions) {
    workers.seen = Infinity;
    return;
  }
  if (loaded.includes('NativeModule worker_threads')) workers.doubt = PATIENCE;
  builtin('node:diagnostics_channel').subscribe('worker_threads', onNewWorker);
}
