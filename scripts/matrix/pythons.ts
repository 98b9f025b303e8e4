/**
 * Finds the machine's Pythons for the matrix and the tests. It does not use the library's loader,
 * so that tests can hold the loader's answers against it.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, isAbsolute, join } from 'node:path';
import { root } from '../build/layout.ts';

/** An interpreter, in its own words. */
export interface Python {
  /** `sys.executable`. */
  executable: string;
  /** Such as `3.12.1`. */
  version: string;
  /** 12 for 3.12. */
  minor: number;
  /** Whether it has `sys.gettotalrefcount`. */
  debug: boolean;
  prefix: string;
  /** The folder of `Python.h`, where the headers are installed. */
  include: string | null;
  /** Whether it is a CPython in the supported range, with the GIL and a shared library. */
  supported: boolean;
}

const inEnvironment = ['bin/python3', 'bin/python', 'Scripts/python.exe', 'python.exe'];
const searchPath = (process.env.PATH ?? '').split(delimiter).filter(Boolean);

/** Asks a path, a command name or an environment's folder about itself. Null if it cannot answer. */
export function describePython(choice: string): Python | null {
  const command = statSync(choice, { throwIfNoEntry: false })?.isDirectory()
    ? inEnvironment.map((path) => join(choice, path)).find((path) => existsSync(path))
    : choice;
  if (command === undefined) return null;
  const { status, stdout } = spawnSync(command, [join(root, 'scripts', 'matrix', 'describe.py')], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  return status === 0 ? (JSON.parse(stdout) as Python) : null;
}

/** The Python that the library would choose by default. */
export function defaultPython(): Python {
  const { CPYTHON_FFI_PYTHON, VIRTUAL_ENV, CONDA_PREFIX } = process.env;
  const chosen =
    CPYTHON_FFI_PYTHON || VIRTUAL_ENV || CONDA_PREFIX || (existsSync('.venv') && '.venv');
  const choices = chosen ? [chosen] : ['python3', 'python'];
  for (const choice of choices) {
    const python = describePython(choice);
    if (python !== null) return python;
  }
  throw new Error(
    `Could not run ${choices.join(' or ')}. Set CPYTHON_FFI_PYTHON to a Python 3.9 to 3.15.`,
  );
}

/** The path of a command, given as an absolute path or as a name on the PATH, or null. */
export function findProgram(name: string): string | null {
  if (isAbsolute(name)) return existsSync(name) ? name : null;
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return searchPath.map((folder) => join(folder, file)).find((path) => existsSync(path)) ?? null;
}

function children(folder: string, pattern: RegExp): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
}

function candidates(): string[] {
  const { PYENV_ROOT, UV_PYTHON_INSTALL_DIR } = process.env;
  const paths = [
    // A pyenv shim only leads to one of the installs below, slowly.
    ...searchPath
      .filter((folder) => basename(folder) !== 'shims')
      .flatMap((folder) => children(folder, /^python(3(\.\d+)?(-dbg)?|\.exe)$/)),
    ...children(join(PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions'), /^3\.(9|1\d)/),
    ...children(UV_PYTHON_INSTALL_DIR ?? join(homedir(), '.local/share/uv/python'), /^cpython-/),
  ].filter((path) => existsSync(path));
  const targets = paths.map((path) => realpathSync(path));
  return paths.filter((_, index) => targets.indexOf(targets[index]) === index);
}

const described = new Map<string, Python | null>();

/** Every supported Python on the PATH, in pyenv and in uv. Each is run only when it is reached. */
export function* installedPythons(): Generator<Python> {
  const seen = new Set<string>();
  for (const path of candidates()) {
    if (!described.has(path)) described.set(path, describePython(path));
    const python = described.get(path);
    if (!python?.supported) continue;
    const identity = realpathSync(python.executable);
    if (!seen.has(identity)) yield python;
    seen.add(identity);
  }
}

/** Such as `3.11.2 debug`. */
export function label(python: Python): string {
  return python.debug ? `${python.version} debug` : python.version;
}
