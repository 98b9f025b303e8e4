import type Koffi from 'koffi';
import { builtin, requireModule, resolveModule } from './host.ts';
import { perThread } from './thread.ts';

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

function configured(): Instance {
  const shared = requireModule('koffi') as Instance;
  if (shared.config().sync_stack_size === STACK_SIZE) return shared;
  try {
    shared.config({ sync_stack_size: STACK_SIZE });
    return shared;
  } catch {
    // Another package has loaded a library, which fixes that instance's settings.
    // Copies of this package share the second one: a callback expects its own instance's stack.
    return perThread(`koffi.${shared.version}`, () => {
      const own = privateInstance(shared.version);
      own.config({ sync_stack_size: STACK_SIZE });
      return own;
    })();
  }
}

/** The files that koffi's own loader chooses its addon from. */
function addonFiles(): string[] {
  const { dirname, join } = builtin('node:path');
  const { createRequire } = builtin('node:module');
  const entry = resolveModule('koffi');
  const roots = [join(dirname(entry), 'build', 'koffi')];
  try {
    const prebuilt = `@koromix/koffi-${process.platform}-${process.arch}`;
    roots.unshift(dirname(createRequire(entry).resolve(prebuilt)));
  } catch {
    // koffi was built from source.
  }
  const folders = [`${process.platform}_${process.arch}`, `musl_${process.arch}`];
  return roots.flatMap((root) => folders.map((folder) => join(root, folder, 'koffi.node')));
}

/** Each `process.dlopen` of an addon gives it fresh state. */
function privateInstance(version: string): Instance {
  const failures: unknown[] = [];
  for (const file of addonFiles()) {
    try {
      const addon = { exports: {} as Instance };
      process.dlopen(addon, file);
      if (addon.exports.version === version) return addon.exports;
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
