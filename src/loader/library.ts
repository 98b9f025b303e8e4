/** The one libpython of this process. */
import { hooks, runSteps } from '../state/hooks.ts';
import { type Choice, choosePython } from './choose.ts';
import { realPath } from './files.ts';
import { findInstallation, type Installation } from './locate.ts';
import { type Library, openShared, residentPath } from './open.ts';
import { describeChoice, unsupported } from './probe.ts';
import { withProcessLock } from './process-lock.ts';
import { StartError } from './start-error.ts';

export type { Library };

/** Which Python to load. */
export interface LoadOptions {
  /**
   * An interpreter's path, a command name or an environment's folder. The default is the first of
   * `CPYTHON_FFI_PYTHON`, `VIRTUAL_ENV`, `CONDA_PREFIX`, `./.venv`, and the PATH's `python3` or `python`.
   */
  readonly python?: string | undefined;
}

let loaded: Library | undefined;
let chosen: Installation | undefined;

function announce(library: Library): Library {
  loaded = library;
  runSteps(hooks.libraryLoaded);
  return library;
}

/** The library, if any thread or package has opened one. It searches for none. */
export function residentLibrary(): Library | undefined {
  if (loaded !== undefined) return loaded;
  const path = residentPath();
  return path === undefined ? undefined : announce(openShared(path, true));
}

/** The installation behind a choice, which must be the one whose library is open. */
export function matchInstallation(choice: Choice, { path, version }: Library): Installation {
  const installation = findInstallation(choice, () => {});
  if (realPath(installation.library) === realPath(path)) return installation;
  throw new StartError(
    'ERR_PYTHON_CONFLICT',
    `Cannot load ${describeChoice(choice)}: Python ${version} is already loaded, from ${path}. ` +
      'A process can hold one Python only, so make the choice before its first use.',
  );
}

/** Checks the `python` option. */
export function pythonOption(options: LoadOptions): string | undefined {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError("The options must be an object, as in { python: 'python3.12' }.");
  }
  const { python } = options;
  if (python !== undefined && (typeof python !== 'string' || !/^[^\0]+$/.test(python))) {
    throw new TypeError('The `python` option must be a path, a command name or a folder.');
  }
  return python;
}

/** Opens libpython, unless it is open. It does not start Python. */
export function openLibrary(options: LoadOptions = {}): Library {
  const python = pythonOption(options);
  if (!/64$/.test(process.arch)) throw unsupported('this Node', `a build for ${process.arch}`);
  let opened: Library | undefined;
  if (residentLibrary() === undefined) {
    withProcessLock(() => {
      if (residentPath() !== undefined) return;
      chosen = findInstallation(choosePython(python), (file) => (opened = openShared(file)));
    });
  }
  if (opened !== undefined) return announce(opened);
  const resident = residentLibrary()!;
  if (python !== undefined) chosen = matchInstallation(choosePython(python), resident);
  return resident;
}

/** The interpreter that a start would use: the latest that was asked for. */
export function chosenInstallation(): Installation {
  const open = library();
  return (chosen ??= matchInstallation(choosePython(), open));
}

/** The library, opened with the defaults if need be. */
export function library(): Library {
  return loaded ?? openLibrary();
}

/**
 * Opens Python's shared library without starting Python, for those who configure and start it by
 * hand. Data symbols and version-dependent constants have their values from here on.
 *
 * @throws StartError when no usable Python is found, or a different one is already loaded.
 */
export function load(options?: LoadOptions): void {
  openLibrary(options);
}
