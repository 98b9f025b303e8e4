/**
 * C calls to be made where JavaScript cannot run: as a terminated Worker's thread ends, or as the
 * process does. glibc keeps such calls in groups, for unloading C++ libraries. Each takes one
 * argument, runs once, and runs at exit if its group has not been run by then.
 */
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { addressOf, hasGlibc, system } from '../loader/system.ts';

/** A function of Python or of the C library, and its argument if it has one. */
export type ExitCall = readonly [name: string, argument?: bigint | null];

function resolve(name: string): bigint {
  return library().symbol(name)!;
}

export class ExitCalls {
  /** Names the group. It is never freed, so that no other group gets the same name. */
  readonly group: bigint;
  /** Without glibc the calls wait here, and only `run` makes them happen. */
  #waiting: ExitCall[] = [];

  constructor(group: bigint = system('calloc')(1, 8)!) {
    this.group = group;
  }

  /** Puts calls ahead of those that are there. */
  prepend(...calls: ExitCall[]): this {
    if (!hasGlibc()) {
      this.#waiting.unshift(...calls);
      return this;
    }
    const register = system('__cxa_atexit');
    const resolved = calls.map(([name, argument = null]) => [resolve(name), argument] as const);
    for (const [action, argument] of resolved.reverse()) register(action, argument, this.group);
    return this;
  }

  /** Has the calls run when this thread ends, however it does. */
  atThreadExit(): this {
    if (hasGlibc()) {
      const runGroup = addressOf('__cxa_finalize')!;
      system('__cxa_thread_atexit_impl')(runGroup, this.group, runGroup);
    }
    return this;
  }

  /** Runs the calls on a new thread. Needs glibc. */
  spawn(): void {
    const thread = new BigUint64Array(1);
    const failed = system('pthread_create')(thread, null, addressOf('__cxa_finalize')!, this.group);
    if (!failed) system('pthread_detach')(thread[0]);
  }

  run(): void {
    if (hasGlibc()) system('__cxa_finalize')(this.group);
    for (const [name, argument = null] of this.#waiting.splice(0)) {
      koffi().call(resolve(name), koffi().proto('void', ['void *']), argument);
    }
  }
}

/**
 * Has this thread give up the GIL if it ends before the result is called. It is for the moment just
 * before a call that takes the GIL but may fail, since unlike calls it can be withdrawn.
 */
export function releaseGilIfTerminated(): () => void {
  const key = new Uint32Array(1);
  if (!hasGlibc() || system('pthread_key_create')(key, resolve('PyEval_SaveThread')))
    return () => {};
  const withdraw = system('pthread_key_delete');
  system('pthread_setspecific')(key[0], 1n);
  return () => void withdraw(key[0]);
}
