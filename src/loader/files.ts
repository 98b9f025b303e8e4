/** Looking at files that may be absent or unreadable, which to the search for Python is the same. */
import { builtin } from './host.ts';

function attempt<Result>(action: (fs: typeof import('node:fs')) => Result): Result | undefined {
  try {
    return action(builtin('node:fs'));
  } catch {
    return undefined;
  }
}

function stat(path: string): import('node:fs').Stats | undefined {
  return attempt((fs) => fs.statSync(path, { throwIfNoEntry: false }));
}

export function isFile(path: string): boolean {
  return stat(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return stat(path)?.isDirectory() ?? false;
}

/** The Microsoft Store's programs are links of a kind that Windows runs but `stat` cannot follow. */
function isAppAlias(path: string): boolean {
  const { basename, dirname } = builtin('node:path');
  const name = basename(path).toLowerCase();
  return (
    /\\WindowsApps(\\|$)/i.test(dirname(path)) &&
    listFolder(dirname(path)).some((entry) => entry.toLowerCase() === name)
  );
}

export function isProgram(path: string): boolean {
  if (process.platform === 'win32') return isFile(path) || isAppAlias(path);
  return isFile(path) && attempt((fs) => (fs.accessSync(path, fs.constants.X_OK), true)) === true;
}

/** The path with its links followed, or as it is when that fails. */
export function realPath(path: string): string {
  return attempt((fs) => fs.realpathSync.native(path)) ?? path;
}

export function readText(path: string): string | undefined {
  return isFile(path) ? attempt((fs) => fs.readFileSync(path, 'utf8')) : undefined;
}

export function listFolder(path: string): string[] {
  return attempt((fs) => fs.readdirSync(path).sort()) ?? [];
}

/** Up to `length` bytes from the start of a file. */
export function readStart(path: string, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const count = attempt((fs) => {
    const descriptor = fs.openSync(path, 'r');
    try {
      return fs.readSync(descriptor, bytes, 0, length, 0);
    } finally {
      fs.closeSync(descriptor);
    }
  });
  return bytes.subarray(0, count ?? 0);
}
