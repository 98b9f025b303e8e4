/**
 * One lock for all the threads of the process, held while Python is loaded, started, joined or
 * ended. Workers share no JavaScript memory unless the program passes it, so the lock is the
 * system's, and of a kind that a terminated Worker gives up.
 */
import { builtin } from './host.ts';
import { koffi } from './koffi.ts';
import { addressOf, isLinux, pause, system } from './system.ts';
import { perThread } from './thread.ts';
import { windows } from './windows/api.ts';

const LOCK_EX_NB = 2 | 4;
const LOCK_UN = 8;
const WAIT_TIMEOUT = 0x102;

interface Held {
  unlock(): void;
  /** The file that was made for the lock, if one was. */
  file?: string;
}

const state = perThread<Held & { depth: number }>('lock', () => ({ depth: 0, unlock: () => {} }));

function lockMutex(): () => void {
  const mutex = windows('CreateMutexW')(null, 0, `Local\\cpython-ffi-${process.pid}`);
  while (windows('WaitForSingleObject')(mutex, 20) === WAIT_TIMEOUT);
  return () => {
    windows('ReleaseMutex')(mutex);
    windows('CloseHandle')(mutex);
  };
}

/**
 * Waits for the lock on an open file, and returns what gives it up. Node closes what a Worker opened
 * through `fs` when the Worker ends, which frees the lock too.
 */
function lockDescriptor(descriptor: number): () => void {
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

function lockExisting(path: string): Held {
  return { unlock: lockDescriptor(builtin('node:fs').openSync(path, 'r')) };
}

/** Locks an empty file that is named for this process, and that exists only while it is locked. */
function lockTemporaryFile(): Held {
  const { closeSync, constants, fstatSync, openSync, rmSync } = builtin('node:fs');
  const { O_CREAT, O_NOFOLLOW, O_NONBLOCK } = constants;
  // Every thread must choose the same folder, and a Worker may have a `process.env` of its own.
  const file = `${system('getenv')('TMPDIR') || '/tmp'}/cpython-ffi-${process.pid}.lock`;
  for (;;) {
    const descriptor = openSync(file, O_CREAT | O_NOFOLLOW | O_NONBLOCK, 0o600);
    if (fstatSync(descriptor).uid !== process.geteuid!()) {
      closeSync(descriptor);
      throw new Error(`${file} belongs to another user.`);
    }
    const release = lockDescriptor(descriptor);
    if (fstatSync(descriptor).nlink > 0) {
      const unlock = (): void => {
        rmSync(file, { force: true });
        release();
      };
      return { unlock, file };
    }
    // The thread that held it has removed it, and others may have made a new one.
    release();
  }
}

function lock(): Held {
  if (process.platform === 'win32') return { unlock: lockMutex() };
  for (const attempt of [() => isLinux() && lockExisting('/proc/self'), lockTemporaryFile]) {
    try {
      const held = attempt();
      if (held) return held;
    } catch {
      // The next way may do.
    }
  }
  // As a last resort. Other processes that start Python from this Node then wait their turn too.
  return lockExisting(process.execPath);
}

/** Runs `action` under the lock, which nests. Never wait for it while holding the GIL. */
export function withProcessLock<Result>(action: () => Result): Result {
  const held = state();
  if (held.depth === 0) Object.assign(held, { file: undefined }, lock());
  held.depth++;
  try {
    return action();
  } finally {
    if (--held.depth === 0) held.unlock();
  }
}

/** Inside `withProcessLock`: the lock stays taken for the rest of the process's life. */
export function keepProcessLock(): void {
  const held = state();
  held.depth++;
  if (held.file === undefined) return;
  // C's exit functions run once the Workers have stopped.
  system('__cxa_atexit')(addressOf('unlink')!, system('strdup')(held.file), null);
}
