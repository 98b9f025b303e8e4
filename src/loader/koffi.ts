/** This thread's instance of koffi, through which every C function is called. */
import type Koffi from 'koffi';
import { builtin, requireFrom } from './host.ts';
import { addonFiles, missingAddon } from './koffi-addon.ts';

/** An instance of this package's own also knows its file, and the callbacks that it has made. */
type Instance = typeof Koffi & { file?: string; callbacks?: Set<bigint> };

/**
 * koffi runs C on a stack of its own, of 2 MiB by default, which numpy and deep recursion overrun.
 * This is the most that it allows, and twice what `python` usually has. Unused pages cost nothing.
 */
export const STACK_SIZE = 16 * 2 ** 20;

let instance: Instance | undefined;

/** koffi, with a stack that Python can run on. */
export function koffi(): Instance {
  if (instance !== undefined) return instance;
  // A callback expects its own instance's stack, so all copies of this package on a thread use one.
  const shared = builtin('node:vm').runInThisContext('globalThis') as Record<symbol, Instance>;
  return (instance = shared[Symbol.for('cpython-ffi.koffi')] ??= firstThatLoads());
}

function firstThatLoads(): Instance {
  const failures: Error[] = [];
  for (const file of addonFiles()) {
    try {
      return instanceOf(file);
    } catch (error) {
      failures.push(error as Error);
    }
  }
  throw missingAddon(failures);
}

/**
 * The first use of an instance fixes its settings, so the one that `require('koffi')` gives is left
 * to other packages, unless the program has given it Python's stack.
 */
function instanceOf(file: string): Instance {
  const common = commonInstance(file);
  if (common?.config().sync_stack_size === STACK_SIZE) return common;
  // Each `process.dlopen` of an addon gives it fresh state.
  const addon = { exports: {} as Instance };
  process.dlopen(addon, builtin('node:path').toNamespacedPath(file));
  addon.exports.config({ sync_stack_size: STACK_SIZE });
  const { register, unregister } = addon.exports;
  const callbacks = new Set<bigint>();
  return Object.assign(addon.exports, {
    file,
    callbacks,
    register(...args: Parameters<typeof register>): bigint {
      const pointer = register(...args) as bigint;
      callbacks.add(pointer);
      return pointer;
    },
    unregister(pointer: bigint): void {
      callbacks.delete(pointer);
      unregister(pointer);
    },
  });
}

function commonInstance(file: string): Instance | undefined {
  return requireFrom(file).cache[file]?.exports as Instance | undefined;
}

/** The callbacks of all instances lie in one table of 8,192 entries, which is smaller than this. */
const TABLE_BYTES = 2n ** 18n;

/** The program's own instance, if a value is a callback that was made there. */
export function koffiThatMade(value: unknown): Instance | undefined {
  if (typeof value !== 'bigint') return undefined;
  const { file, callbacks } = koffi();
  const [ours] = callbacks ?? [];
  const isInTable = ours !== undefined && value > ours - TABLE_BYTES && value < ours + TABLE_BYTES;
  return isInTable && !callbacks!.has(value) ? commonInstance(file!) : undefined;
}
