/**
 * One lock for all the threads of the process, held while Python is loaded, started, joined or
 * ended. Workers share no JavaScript memory unless the program passes it, so the lock is the
 * system's, and of a kind that a terminated Worker gives up.
 */
import { builtin } from './host.ts';
import { koffi } from './koffi.ts';
import { pause, system } from './system.ts';
import { perThread } from './thread.ts';

const LOCK_EX_NB = 2 | 4;
const LOCK_UN = 8;
const WAIT_TIMEOUT = 0x102;

const state = perThread('lock', () => ({ depth: 0, unlock: (): void => {} }));

function lockMutex(): () => void {
  const mutex = system('CreateMutexW')(null, 0, `Local\\cpython-ffi-${process.pid}`);
  while (system('WaitForSingleObject')(mutex, 20) === WAIT_TIMEOUT);
  return () => {
    system('ReleaseMutex')(mutex);
    system('CloseHandle')(mutex);
  };
}

/** Node closes what a Worker opened through `fs` when the Worker ends, which frees the lock. */
function openLockFile(): number {
  const { openSync } = builtin('node:fs');
  try {
    return openSync('/proc/self', 'r');
  } catch {
    // Other processes that start Python from this Node wait their turn too, which is harmless.
    return openSync(process.execPath, 'r');
  }
}

function lockFile(): () => void {
  const descriptor = openLockFile();
  const flock = system('flock');
  // Any other failure means a file system without locks, where one thread must still be able to go on.
  while (flock(descriptor, LOCK_EX_NB) !== 0 && koffi().errno() === koffi().os.errno.EAGAIN)
    pause(2);
  return () => {
    // Closing alone would leave the lock with a child that was forked meanwhile.
    flock(descriptor, LOCK_UN);
    builtin('node:fs').closeSync(descriptor);
  };
}

/** Runs `action` under the lock, which nests. Never wait for it while holding the GIL. */
export function withProcessLock<Result>(action: () => Result): Result {
  const lock = state();
  if (lock.depth === 0) lock.unlock = process.platform === 'win32' ? lockMutex() : lockFile();
  lock.depth++;
  try {
    return action();
  } finally {
    if (--lock.depth === 0) lock.unlock();
  }
}

/** Inside `withProcessLock`: the lock stays taken for the rest of the process's life. */
export function keepProcessLock(): void {
  state().depth++;
}
