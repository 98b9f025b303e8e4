/** Makes the virtual environment of real PyPI libraries that `test/wheels` runs in. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { root } from '../build/layout.ts';
import { installedPythons, type Python } from '../matrix/pythons.ts';

const UV_VERSION = '0.13.15';

/** The version of Python that the list is pinned for. */
const MINOR = 12;

/** Holds large downloads, which all checkouts share. */
export const sharedCache = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  'cpython-ffi',
);

function basePython(): Python {
  for (const python of installedPythons()) {
    if (python.minor === MINOR && !python.debug) return python;
  }
  throw new Error(`The wheels need Python 3.${MINOR} on the PATH, in pyenv or in uv.`);
}

function execute(command: string, ...args: string[]): void {
  execFileSync(command, args, { stdio: 'inherit' });
}

/** Installs whatever the environment lacks, uv included, and returns its folder. */
export function wheelsEnvironment(): string {
  const { executable, version } = basePython();
  const tools = join(sharedCache, `uv-${UV_VERSION}`);
  const uv = join(tools, 'bin', process.platform === 'win32' ? 'uv.exe' : 'uv');
  if (!existsSync(uv)) {
    execute(executable, '-m', 'pip', 'install', '--quiet', '--target', tools, `uv==${UV_VERSION}`);
  }
  const folder = join(sharedCache, `wheels-${version}`);
  if (!existsSync(folder)) execute(uv, 'venv', '--quiet', '--python', executable, folder);
  const list = join(root, 'test', 'wheels', 'requirements.txt');
  execute(uv, 'pip', 'install', '--quiet', '--only-binary=:all:', '--python', folder, '-r', list);
  return folder;
}
