/** The one libpython of this process. */
import type { LibraryHandle } from 'koffi';
import { choosePython, type PythonSource } from './choose.ts';
import { isFile } from './files.ts';
import { koffi } from './koffi.ts';
import { type Installation, libraryPaths, locateByLayout, noLibrary } from './locate.ts';
import { probe, requireSupported } from './probe.ts';

/** Which Python to load. */
export interface LoadOptions {
  /**
   * An interpreter's path, a command name or an environment's folder. The default is the first of
   * `CPYTHON_FFI_PYTHON`, `VIRTUAL_ENV`, `CONDA_PREFIX`, `./.venv`, and the PATH's `python3` or `python`.
   */
  readonly python?: string | undefined;
}

export interface Library {
  readonly handle: LibraryHandle;
  /** The shared library's file. */
  readonly path: string;
  /** The interpreter that it was loaded for, and what chose that. */
  readonly executable: string;
  readonly source: PythonSource;
  /** As in `3.12.1` or `3.15.0rc1`. */
  readonly version: string;
  readonly minor: number;
  /** `PY_VERSION_HEX`. */
  readonly hexVersion: number;
  /** Built with `Py_REF_DEBUG`, as every debug build is. */
  readonly debug: boolean;
  /** Built with `Py_TRACE_REFS`. */
  readonly traceRefs: boolean;
  /** The address of an exported function or variable. */
  symbol(name: string): bigint | null;
}

let loaded: Library | undefined;
const listeners: ((library: Library) => void)[] = [];

function open({ library: path, executable, source }: Installation): Library {
  const handle = koffi().load(path, { global: true });
  const symbol = (name: string): bigint | null => {
    try {
      return handle.symbol(name) as bigint;
    } catch {
      return null;
    }
  };
  const banner = handle.func('Py_GetVersion', 'str', [])() as string;
  const [version, major, minor, micro, level, serial] =
    /^(\d+)\.(\d+)\.(\d+)(?:(a|b|rc)(\d+))?/.exec(banner)!;
  const release = ({ a: 0xa0, b: 0xb0, rc: 0xc0 }[level] ?? 0xf0) + Number(serial ?? 0);
  return {
    handle,
    path,
    executable,
    source,
    version,
    minor: Number(minor),
    hexVersion: (Number(major) << 24) | (Number(minor) << 16) | (Number(micro) << 8) | release,
    debug: symbol('_Py_NegativeRefcount') !== null,
    traceRefs: symbol('PyModule_Create2TraceRefs') !== null,
    symbol,
  };
}

/** Opens libpython, unless it is open. It does not start Python. */
export function openLibrary(options: LoadOptions = {}): Library {
  if (loaded !== undefined) return loaded;
  const choice = choosePython(options.python);
  let installation = locateByLayout(choice);
  if (installation === undefined) {
    const facts = probe(choice);
    requireSupported(choice, facts);
    const path = libraryPaths(facts).find(isFile);
    if (path === undefined) throw noLibrary(choice, facts, libraryPaths(facts));
    installation = { source: choice.source, executable: facts.executable, library: path };
  }
  loaded = open(installation);
  for (const listener of listeners.splice(0)) listener(loaded);
  return loaded;
}

/** The library, opened with the defaults if need be. */
export function library(): Library {
  return loaded ?? openLibrary();
}

/** The library if this copy of the package has opened it. */
export function loadedLibrary(): Library | undefined {
  return loaded;
}

/** Runs `listener` once the library is open: at once, if it is. */
export function onLoad(listener: (library: Library) => void): void {
  if (loaded === undefined) listeners.push(listener);
  else listener(loaded);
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
