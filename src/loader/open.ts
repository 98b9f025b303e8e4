/** Bringing a libpython into the process, and finding the one that is there. */
import type { LibraryHandle } from 'koffi';
import { koffi } from './koffi.ts';
import { unsupported } from './probe.ts';
import { deepBinding, RTLD_NOW } from './symbol-binding.ts';
import { addressOf, system } from './system.ts';
import { isSupportedVersion, NEWEST_MINOR, OLDEST_MINOR } from './versions.ts';
import { windows } from './windows/api.ts';
import { loadPythonDll } from './windows/dlls.ts';

export interface Library {
  readonly handle: LibraryHandle;
  /** The shared library's file. */
  readonly path: string;
  /** As in `3.12.1` or `3.15.0rc1`. */
  readonly version: string;
  readonly minor: number;
  /** `PY_VERSION_HEX`. */
  readonly hexVersion: number;
  /** Built with `Py_REF_DEBUG`, as every debug build is. */
  readonly debug: boolean;
  /** Objects begin with the two extra pointers of `Py_TRACE_REFS`. */
  readonly traceRefs: boolean;
  /** The address of an exported function or variable. */
  symbol(name: string): bigint | null;
}

const GET_MODULE_HANDLE_EX_FLAG_PIN = 1;

/** The module's handle if it is loaded, in which case it now stays so. */
function pinOnWindows(name: string): bigint | null {
  const module = new BigUint64Array(1);
  return windows('GetModuleHandleExW')(GET_MODULE_HANDLE_EX_FLAG_PIN, name, module)
    ? module[0]
    : null;
}

/** The file of the libpython that any thread or package has made part of this process. */
export function residentPath(): string | undefined {
  if (process.platform !== 'win32') {
    const address = addressOf('Py_GetVersion');
    const info = new BigUint64Array(4);
    if (address === null || system('dladdr')(address, info) === 0) return undefined;
    return koffi().decode.string(info[0]);
  }
  for (let minor = OLDEST_MINOR; minor <= NEWEST_MINOR; minor++) {
    const module = pinOnWindows(`python3${minor}.dll`) ?? pinOnWindows(`python3${minor}_d.dll`);
    if (module === null) continue;
    const name = Buffer.alloc(2 ** 16);
    const length = windows('GetModuleFileNameW')(module, name, name.length / 2);
    return name.toString('utf16le', 0, length * 2);
  }
  return undefined;
}

/** Throws if the library is one that cannot be bound. */
function inspect(handle: LibraryHandle, module: bigint, path: string): Library {
  const symbol = (name: string): bigint | null => addressOf(name, module);
  // The table's bindings depend on the version, so they cannot ask for it.
  const banner = handle.func('Py_GetVersion', 'str', [])() as string;
  const parts = /^(\d+)\.(\d+)\.(\d+)(?:(a|b|rc)(\d+))?/.exec(banner) ?? [banner];
  const [major, minor, micro] = parts.slice(1, 4).map(Number);
  const version = parts[0];
  if (!isSupportedVersion(major, minor)) throw unsupported(path, `Python ${version}`);
  if (banner.includes('free-threading')) {
    throw unsupported(path, `a free-threaded build of Python ${version}`);
  }
  const movableStack = minor < 14 || symbol('PyUnstable_ThreadState_SetStackProtection') !== null;
  if (!movableStack && process.platform !== 'win32') {
    throw unsupported(
      path,
      `Python ${version}, which aborts on any C stack but the thread's own`,
      'Update to the latest release of that version.',
    );
  }
  const release = ({ a: 0xa0, b: 0xb0, rc: 0xc0 }[parts[4] ?? ''] ?? 0xf0) + Number(parts[5] ?? 0);
  return {
    handle,
    path,
    version,
    minor,
    hexVersion: (major << 24) | (minor << 16) | (micro << 8) | release,
    debug: symbol('_Py_NegativeRefcount') !== null,
    traceRefs: symbol('PyModule_Create2TraceRefs') !== null,
    symbol,
  };
}

const RTLD_GLOBAL = process.platform === 'darwin' ? 8 : 0x100;
const RTLD_LOCAL = process.platform === 'darwin' ? 4 : 0;

/**
 * Opens a libpython for good: koffi closes a Worker's libraries when the Worker ends, so this takes
 * a reference of its own. One that is refused is closed again, so that another can be tried.
 */
export function openShared(path: string, isResident = false): Library {
  if (process.platform === 'win32') {
    const handle = isResident ? koffi().load(path) : loadPythonDll(path);
    return inspect(handle, pinOnWindows(path)!, path);
  }
  const flags = RTLD_NOW | RTLD_LOCAL | (isResident ? 0 : deepBinding());
  // Bound first, since binding would clear the error.
  const lastError = system('dlerror');
  const module = system('dlopen')(path, flags);
  if (module === null) throw new Error(`Failed to load: ${lastError()?.replace(`${path}: `, '')}`);
  const handle = koffi().load(path);
  try {
    const library = inspect(handle, module, path);
    // Extension modules find Python's symbols in the global scope.
    system('dlopen')(path, RTLD_NOW | RTLD_GLOBAL);
    return library;
  } catch (error) {
    handle.unload();
    system('dlclose')(module);
    throw error;
  }
}
