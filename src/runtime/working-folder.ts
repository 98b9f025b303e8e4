/**
 * Keeps `process.cwd()` true. Node remembers its answer until `process.chdir`, and does not hear of
 * `os.chdir`, which any of Python's threads or extensions may call at any time.
 */
import { builtin } from '../loader/host.ts';
import { isMainThread, perThread, realProcess } from '../loader/thread.ts';
import { wideText, windows } from '../loader/windows/api.ts';

const followed = perThread('working-folder.1', () => new WeakSet<object>());

/** Opening a folder is slow on Windows, and its real path may be on another drive. */
function folderOnWindows(): string | undefined {
  const read = windows('GetCurrentDirectoryW');
  const folder = Buffer.alloc(2 * read(0, null));
  read(folder.length / 2, folder);
  return wideText(folder) || undefined;
}

function actualFolder(): string | undefined {
  if (process.platform === 'win32') return folderOnWindows();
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
