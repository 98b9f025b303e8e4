/**
 * C calls to be made where JavaScript cannot run: as a terminated Worker's thread ends, or as the
 * process does. Each takes one argument and runs once.
 *
 * glibc keeps such calls in groups, for unloading C++ libraries, and runs at exit any group that has
 * not been run by then. Elsewhere the calls wait here, and those for the end of a Worker are also left
 * with Node, as clean-up hooks. Nothing runs the others at exit, but see posix-exit.ts.
 */
import { addCleanupHook, removeCleanupHook } from '../loader/cleanup-hooks.ts';
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { addressOf, hasGlibc, system } from '../loader/system.ts';
import { callOnNewThread } from '../loader/windows/new-thread.ts';

/** A function of Python or of glibc, and its argument if it has one. */
export type ExitCall = readonly [name: string, argument?: bigint | null];

type Resolved = readonly [action: bigint, argument: bigint | null];

/** Whether `ExitCalls.spawn` works here. */
export function canSpawnCalls(): boolean {
  return hasGlibc() || process.platform === 'win32';
}

export class ExitCalls {
  /** Names the group. It is never freed, so that no other group gets the same name. */
  readonly group: bigint;
  /** Without glibc: the calls, in order, and whether Node has them too. */
  readonly #waiting: Resolved[] = [];
  #isWithNode = false;

  constructor(group: bigint = system('calloc')(1, 8)!) {
    this.group = group;
  }

  /** Puts calls ahead of those that are there. */
  prepend(...calls: ExitCall[]): this {
    const resolved = calls.map((call, index) => this.#resolve(call, index));
    for (const call of resolved.reverse()) {
      if (hasGlibc()) system('__cxa_atexit')(...call, this.group);
      else this.#waiting.unshift(call);
      if (this.#isWithNode) addCleanupHook(...call);
    }
    return this;
  }

  /** Node keeps one hook for each function and argument, so an unused argument is made unlike any other. */
  #resolve([name, argument]: ExitCall, index: number): Resolved {
    const unused = this.group + (BigInt(this.#waiting.length + index) << 48n);
    return [library().symbol(name)!, argument === undefined ? unused : argument];
  }

  /** Has the calls that follow run when this Worker ends, however it does. */
  atThreadExit(): this {
    if (hasGlibc()) {
      const runGroup = addressOf('__cxa_finalize')!;
      system('__cxa_thread_atexit_impl')(runGroup, this.group, runGroup);
    } else this.#isWithNode = true;
    return this;
  }

  /** Runs the calls on a new thread, where `canSpawnCalls`. */
  spawn(): void {
    if (!hasGlibc()) return callOnNewThread(this.#waiting.splice(0));
    const thread = new BigUint64Array(1);
    const failed = system('pthread_create')(thread, null, addressOf('__cxa_finalize')!, this.group);
    if (!failed) system('pthread_detach')(thread[0]);
  }

  run(): void {
    if (hasGlibc()) return system('__cxa_finalize')(this.group);
    const signature = koffi().proto('void', ['void *']);
    while (this.#waiting.length > 0) {
      const [action, argument] = this.#waiting.shift()!;
      if (this.#isWithNode) removeCleanupHook(action, argument);
      koffi().call(action, signature, argument);
    }
  }
}

/**
 * Has this Worker give up the GIL if it ends before the result is called. It is for the moment just
 * before a call that takes the GIL but may fail, since unlike calls it can be withdrawn.
 */
export function releaseGilIfTerminated(): () => void {
  const release = library().symbol('PyEval_SaveThread')!;
  if (!hasGlibc()) {
    addCleanupHook(release, null);
    return () => removeCleanupHook(release, null);
  }
  const key = new Uint32Array(1);
  if (system('pthread_key_create')(key, release)) return () => {};
  const withdraw = system('pthread_key_delete');
  system('pthread_setspecific')(key[0], 1n);
  return () => void withdraw(key[0]);
}
