/** Finding and running a command as the Windows prompt does. */
import type { SpawnSyncOptionsWithStringEncoding, SpawnSyncReturns } from 'node:child_process';
import { builtin } from '../host.ts';

/** The endings that can be run. The prompt may know more, such as `.js`, which name no Python. */
const RUNNABLE = ['.com', '.exe', '.bat', '.cmd'];

/** A variable by its name in any case. Only the main thread's `process.env` ignores case itself. */
function variable(name: string): string | undefined {
  return Object.entries(process.env).find(([key]) => key.toUpperCase() === name)?.[1];
}

/** The folders of the PATH, where quotes may enclose a folder, and a semicolon in its name. */
export function windowsPathFolders(): string[] {
  const entries = variable('PATH')?.match(/(?:"[^"]*"?|[^;"])+/g) ?? [];
  return entries.map((entry) => entry.replaceAll('"', '')).filter((folder) => folder !== '');
}

/** The files that a command may stand for, in the order of PATHEXT. */
export function windowsSpellings(command: string): string[] {
  if (RUNNABLE.includes(builtin('node:path').extname(command).toLowerCase())) return [command];
  const listed = (variable('PATHEXT') ?? '').toLowerCase().split(';');
  const endings = listed.filter((ending) => RUNNABLE.includes(ending));
  return [...new Set([...(endings.length > 0 ? endings : RUNNABLE), '.exe'])].map(
    (ending) => command + ending,
  );
}

/** Version managers such as pyenv-win put batch files on the PATH. */
export function isBatchFile(path: string): boolean {
  return process.platform === 'win32' && /\.(bat|cmd)$/i.test(path);
}

/** Runs a program or a batch file. For the latter, the arguments must need no quoting. */
export function runCommand(
  path: string,
  args: string[],
  options: SpawnSyncOptionsWithStringEncoding,
): SpawnSyncReturns<string> {
  const { spawnSync } = builtin('node:child_process');
  if (!isBatchFile(path)) return spawnSync(path, args, options);
  // The path goes in a variable, so that the prompt takes no character of it for its own syntax.
  const line = `""%CPYTHON_FFI_COMMAND%" ${args.join(' ')}"`;
  return spawnSync(variable('COMSPEC') ?? 'cmd.exe', ['/d', '/v:off', '/s', '/c', line], {
    ...options,
    env: { ...process.env, CPYTHON_FFI_COMMAND: path },
    windowsVerbatimArguments: true,
  });
}

/** For asking a command something. */
export const QUIETLY = { encoding: 'utf8', timeout: 30_000, windowsHide: true } as const;

/** What the prompt, and the Store's placeholder, end with when there is no such command. */
const NO_SUCH_COMMAND = 9009;

/**
 * Whether this is the `python.exe` that Windows itself puts on the PATH, which only points to the
 * Microsoft Store. Without an argument it would open the Store.
 */
export function isStorePlaceholder(path: string): boolean {
  return (
    /\\WindowsApps\\[^\\]+$/i.test(path) &&
    runCommand(path, ['-V'], QUIETLY).status === NO_SUCH_COMMAND
  );
}
