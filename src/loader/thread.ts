/**
 * What every copy of the package on one thread shares. Jest gives each test file its own copy, with
 * its own `globalThis` and an imitation of `process`; two versions may also be installed together.
 */
import { builtin } from './host.ts';
import { addressOf, isLinux, system } from './system.ts';

let realm: { global: Record<symbol, unknown>; process: NodeJS.Process } | undefined;

function mainRealm(): NonNullable<typeof realm> {
  return (realm ??= builtin('node:vm').runInThisContext('({ global: globalThis, process })') as {
    global: Record<symbol, unknown>;
    process: NodeJS.Process;
  });
}

/** Node's own `process`, which alone emits `exit` and signals. */
export function realProcess(): NodeJS.Process {
  return mainRealm().process;
}

/** A getter for one value per thread. Other versions read it too: a new shape needs a new name. */
export function perThread<Value>(name: string, make: () => Value): () => Value {
  let value: Value | undefined;
  return () =>
    (value ??= (mainRealm().global[Symbol.for(`cpython-ffi.${name}`)] ??= make()) as Value);
}

/** True from the moment that this thread's `exit` event begins. */
export function isExiting(): boolean {
  return (realProcess() as { _exiting?: boolean })._exiting === true;
}

let isMain: boolean | undefined;

/** False in a Worker. Linux is asked directly, since `node:worker_threads` is slow to load. */
export function isMainThread(): boolean {
  return (isMain ??=
    isLinux() && addressOf('gettid') !== null
      ? system('gettid')() === process.pid
      : builtin('node:worker_threads').isMainThread);
}
