/** Which interpreter to use. */
import { isFile, isFolder, isProgram } from './files.ts';
import { builtin } from './host.ts';
import { StartError } from './start-error.ts';
import { isStorePlaceholder, windowsPathFolders, windowsSpellings } from './windows/commands.ts';
import { askLauncher } from './windows/launcher.ts';
import { dllBeside } from './windows/layout.ts';
import { registeredPythons } from './windows/registry.ts';

/**
 * What chose the interpreter. `py` is Windows's launcher, and `registry` its list of installations.
 * `process` means that this process had already loaded it.
 */
export type PythonSource =
  | 'option'
  | 'CPYTHON_FFI_PYTHON'
  | 'VIRTUAL_ENV'
  | 'CONDA_PREFIX'
  | '.venv'
  | 'PATH'
  | 'py'
  | 'registry'
  | 'process';

/** One way of naming an interpreter: a path, a command name or an environment's folder. */
export interface Request {
  readonly source: PythonSource;
  readonly value: string;
}

export interface Choice {
  readonly source: PythonSource;
  /** Absolute, with its links kept: a link's place is what makes it a virtual environment's. */
  readonly executable: string;
}

/** How messages name each source. */
export const SOURCE_NAMES: Readonly<Record<PythonSource, string>> = {
  option: 'the `python` option',
  CPYTHON_FFI_PYTHON: 'CPYTHON_FFI_PYTHON',
  VIRTUAL_ENV: 'VIRTUAL_ENV',
  CONDA_PREFIX: 'CONDA_PREFIX',
  '.venv': 'the .venv in the working folder',
  PATH: 'the PATH',
  py: 'the py launcher',
  registry: 'the registry',
  process: 'an earlier load in this process',
};

/** Windows's installers make a `python` only, so a `python3` there is some other program's. */
const COMMANDS = process.platform === 'win32' ? ['python', 'python3'] : ['python3', 'python'];

/** Every request that is in force, strongest first. The PATH is asked when there is none. */
export function requests(python?: string): Request[] {
  const found: Request[] = python === undefined ? [] : [{ source: 'option', value: python }];
  for (const source of ['CPYTHON_FFI_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX'] as const) {
    const value = process.env[source];
    if (value) found.push({ source, value });
  }
  if (isFolder('.venv')) found.push({ source: '.venv', value: '.venv' });
  return found;
}

/** Where an environment or an installation keeps its interpreter. */
export function programsInFolder(folder: string, platform = process.platform): string[] {
  const path = builtin('node:path');
  return platform === 'win32'
    ? ['Scripts', ''].map((part) => path.win32.join(folder, part, 'python.exe'))
    : ['python', 'python3'].map((name) => path.posix.join(folder, 'bin', name));
}

/** The folders of the PATH. */
export function pathFolders(): string[] {
  if (process.platform === 'win32') return windowsPathFolders();
  return (process.env.PATH ?? '').split(':').filter((folder) => folder !== '');
}

function spellings(path: string): string[] {
  return process.platform === 'win32' ? windowsSpellings(path) : [path];
}

function onPath(command: string): string[] {
  const { join } = builtin('node:path');
  return pathFolders().flatMap((folder) => spellings(join(folder, command)));
}

/** The interpreter that a request names. Throws when there is none. */
export function resolveRequest({ source, value }: Request): Choice {
  const path = builtin('node:path');
  const mayBeProgram = source === 'option' || source === 'CPYTHON_FFI_PYTHON';
  const isCommand = mayBeProgram && path.basename(value) === value && !value.startsWith('.');
  const places = mayBeProgram && !isFolder(value) ? spellings(value) : programsInFolder(value);
  const found = [...(isCommand ? onPath(value) : []), ...places].find(isProgram);
  if (found !== undefined) return { source, executable: path.resolve(found) };
  const tried = places.map((place) => {
    return `\n  ${path.resolve(place)}${isFile(place) ? ' (not executable)' : ''}`;
  });
  throw new StartError(
    'ERR_PYTHON_NOT_FOUND',
    `No Python was found at "${value}", chosen by ${SOURCE_NAMES[source]}. Tried:` +
      `${isCommand ? '\n  each folder of the PATH' : ''}${tried.join('')}\n` +
      (mayBeProgram
        ? "Give an interpreter's path, a command name or an environment's folder."
        : 'Make the environment again, or name another Python in CPYTHON_FFI_PYTHON.'),
  );
}

/**
 * What Windows knows of beyond the PATH, best first: the launcher's default, the registry's
 * entries, and the rest of the launcher's. An entry may have outlived its files, and is left out.
 */
export function installedOnWindows(): Choice[] {
  if (process.platform !== 'win32') return [];
  const launcher = onPath('py').find(isProgram);
  const listed = launcher === undefined ? [] : askLauncher(launcher);
  const byLauncher = (isDefault: boolean): Choice[] =>
    listed
      .filter((each) => each.isDefault === isDefault)
      .map(({ executable }) => ({ source: 'py', executable }));
  return [
    ...byLauncher(true),
    ...registeredPythons().map((executable): Choice => ({ source: 'registry', executable })),
    ...byLauncher(false),
  ].filter(({ executable }) => isProgram(executable));
}

/** The interpreter to use. A request that names none is an error, never a reason to try the next. */
export function choosePython(python?: string): Choice {
  const request = requests(python).at(0);
  if (request !== undefined) return resolveRequest(request);
  const found = COMMANDS.flatMap(onPath).find(
    (path) => isProgram(path) && !isStorePlaceholder(path),
  );
  if (found !== undefined) {
    return { source: 'PATH', executable: builtin('node:path').resolve(found) };
  }
  const installed = installedOnWindows();
  // If none can be used, the refusal of the first says why.
  const best = installed.find(({ executable }) => dllBeside(executable)) ?? installed.at(0);
  if (best !== undefined) return best;
  const path = pathFolders().join(builtin('node:path').delimiter);
  const elsewhere =
    process.platform === 'win32' ? ', and neither the py launcher nor the registry knows one' : '';
  throw new StartError(
    'ERR_PYTHON_NOT_FOUND',
    `No Python was found: neither python3 nor python is on the PATH (${path})${elsewhere}.\n` +
      'Install CPython 3.9 to 3.15, or name one in CPYTHON_FFI_PYTHON.',
  );
}
