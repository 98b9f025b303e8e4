/**
 * Keeps `process.cwd()` true. Node remembers its answer until `process.chdir`, and does not hear of
 * `os.chdir`, which any of Python's threads or extensions may call at any time.
 */
import { builtin } from '../loader/host.ts';
import { isMainThread, perThread, realProcess } from '../loader/thread.ts';

const followed = perThread('working-folder.1', () => new WeakSet<object>());

function actualFolder(): string | undefined {
  try {
    return builtin('node:fs').realpathSync.native('.');
  } catch {
    // It has been removed, and Node's own answer stands.
    return undefined;
  }
}

function follow(host: NodeJS.Process): void {
  if (followed().has(host)) return;
  followed().add(host);
  const remembered = host.cwd.bind(host);
  let seen: string | undefined;
  host.cwd = function cwd(): string {
    const actual = actualFolder();
    if (actual === undefined || actual === seen) return remembered();
    // A Worker has no way to make Node forget.
    if (!isMainThread()) return actual;
    host.chdir('.');
    seen = actual;
    return remembered();
  };
}

export function followWorkingFolder(): void {
  // Under Jest they are two objects.
  for (const host of [realProcess(), process]) follow(host);
  // For `import { cwd } from 'node:process'`.
  builtin('node:module').syncBuiltinESMExports();
}
