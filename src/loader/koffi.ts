import type Koffi from 'koffi';
import { listFolder } from './files.ts';
import { builtin, requireModule, resolveModule } from './host.ts';

type Instance = typeof Koffi;

/**
 * koffi runs C on a stack of its own, of 2 MiB by default, which numpy and deep recursion overrun.
 * This is the most that it allows, and twice what `python` usually has. Unused pages cost nothing.
 */
export const STACK_SIZE = 16 * 2 ** 20;

let instance: Instance | undefined;

/** koffi, with a stack that Python can run on. */
export function koffi(): Instance {
  return (instance ??= configured());
}

const PREBUILT = `@koromix/koffi-${process.platform}-${process.arch}`;
const FOLDERS = [`${process.platform}_${process.arch}`, `musl_${process.arch}`];

/** Resolves as koffi's own code does, and so finds the addon of its version. */
function requireAsKoffi(): NodeJS.Require {
  return builtin('node:module').createRequire(resolveModule('koffi'));
}

/** The addon that `require('koffi')` gives everyone. Going straight to it is three times as fast. */
function sharedInstance(): Instance {
  if (!listFolder('/lib').some((name) => name.startsWith('ld-musl'))) {
    try {
      return requireAsKoffi()(`${PREBUILT}/${FOLDERS[0]}/koffi.node`) as Instance;
    } catch {
      // koffi's own loader knows the other places, and what to say if it is in none.
    }
  }
  return (requireModule('koffi') as { default: Instance }).default;
}

function configured(): Instance {
  const shared = sharedInstance() as Instance & Record<symbol, Instance | undefined>;
  if (shared.config().sync_stack_size === STACK_SIZE) return shared;
  try {
    shared.config({ sync_stack_size: STACK_SIZE });
    return shared;
  } catch {
    // Another package has loaded a library, which fixes that instance's settings. Copies of this
    // package share the second instance, since a callback expects its own instance's stack.
    return (shared[Symbol.for('cpython-ffi.koffi')] ??= privateInstance(shared.version));
  }
}

/** The files that koffi's own loader chooses its addon from. */
function addonFiles(): string[] {
  const { dirname, join } = builtin('node:path');
  const roots = [join(dirname(resolveModule('koffi')), 'build', 'koffi')];
  try {
    roots.unshift(dirname(requireAsKoffi().resolve(PREBUILT)));
  } catch {
    // koffi was built from source.
  }
  return roots.flatMap((root) => FOLDERS.map((folder) => join(root, folder, 'koffi.node')));
}

/** Each `process.dlopen` of an addon gives it fresh state. */
function privateInstance(version: string): Instance {
  const failures: unknown[] = [];
  for (const file of addonFiles()) {
    try {
      const addon = { exports: {} as Instance };
      process.dlopen(addon, file);
      if (addon.exports.version !== version) continue;
      addon.exports.config({ sync_stack_size: STACK_SIZE });
      return addon.exports;
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(
    failures,
    'Another package has started koffi with a stack too small for Python, and a second instance ' +
      `could not be loaded. Call koffi.config({ sync_stack_size: ${STACK_SIZE} }) before it does.`,
  );
}
