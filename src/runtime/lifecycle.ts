/** The public functions that start, stop and describe Python. */
import { hasNative, native } from '../capi/binder.ts';
import type { PythonSource } from '../loader/choose.ts';
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { thread } from '../state/thread.ts';
import { operation } from './operation.ts';
import { checkOptions, type InitializeOptions } from './options.ts';
import { isRunning, start, withHelper } from './start.ts';
import { stop } from './stop.ts';

/**
 * Starts Python. Wrappers and `Simple` do so on first use, so this is needed only for options.
 *
 * When Python is running, whichever thread started it, this thread joins it: `argv` and `paths` are
 * applied, and any other option must agree with how it was started.
 *
 * @throws StartError when Python cannot be found, loaded or started, or runs with other options.
 *
 * @example
 * ```ts
 * import { initialize, Simple } from 'cpython-ffi';
 *
 * initialize({ paths: ['./python'], argv: ['report', '--brief'] });
 * Simple.getAttribute('sys', 'argv'); // ['report', '--brief']
 * ```
 */
export function initialize(options: InitializeOptions = {}): void {
  operation(() => {
    start(checkOptions(options));
  });
}

/**
 * Ends Python: waits for its threads, runs its `atexit` hooks and frees its objects. Wrappers made
 * before throw from then on. The process does this as it exits, so few programs need to.
 *
 * Where another thread started Python or still uses it, only this thread's use of it ends. A later
 * use starts Python afresh, which some extension modules, numpy among them, do not survive.
 *
 * @throws Error inside a callback from Python, or if buffered output could not be written.
 */
export function finalize(): void {
  if (stop() < 0) throw new Error('Python has ended, but could not write all of its output.');
}

/** Whether Python is running in this process. It starts nothing. */
export function isInitialized(): boolean {
  return thread.session.alive || isRunning();
}

/** The running Python, and how it was found. */
export interface PythonInfo {
  /** As in `3.12.1` or `3.15.0rc1`. */
  readonly version: string;
  readonly major: number;
  readonly minor: number;
  readonly micro: number;
  /** `sys.hexversion`. */
  readonly hexVersion: number;
  /** Whether it is a debug build. */
  readonly debug: boolean;
  /** `sys.executable`. */
  readonly executable: string;
  /** The file of the shared library. */
  readonly library: string;
  /** What chose it. */
  readonly source: PythonSource;
  /** `sys.prefix`: in a virtual environment, its folder. */
  readonly prefix: string;
  /** `sys.exec_prefix`. */
  readonly execPrefix: string;
  /** `sys.base_prefix`: the installation, even in a virtual environment. */
  readonly basePrefix: string;
  /** `sys.path`, as it is now. */
  readonly path: readonly string[];
  /** `sys.argv`, as it is now. */
  readonly argv: readonly string[];
  /** The `programName` option, or by default the executable. */
  readonly programName: string;
  /** The `home` option or `PYTHONHOME`, if either was used. */
  readonly home: string | null;
  /** `sys.platform`. */
  readonly platform: string;
  /** `Py_GetCompiler()`, as in `[GCC 12.2.0]`. */
  readonly compiler: string;
  /** `Py_GetBuildInfo()`: the branch and the time of the build. */
  readonly buildInfo: string;
  /** `sys.copyright`. */
  readonly copyright: string;
}

/** A string of the configuration, by the way that this version has of asking. */
function configured(
  option: string,
  olderGetter: 'Py_GetProgramName' | 'Py_GetPythonHome',
): string | null {
  if (!hasNative('PyConfig_Get')) return native(olderGetter)();
  const value = native('PyConfig_Get')(option);
  const isSet = value !== null && native('PyObject_IsTrue')(value) === 1;
  const bytes: bigint | null = isSet ? native('PyUnicode_EncodeFSDefault')(value) : null;
  const text = bytes === null ? null : koffi().decode.string(native('PyBytes_AsString')(bytes));
  for (const owned of [bytes, value]) native('Py_DecRef')(owned);
  return text;
}

/**
 * Describes the running Python, which it starts if need be.
 *
 * @example
 * ```ts
 * import { pythonInfo } from 'cpython-ffi';
 *
 * const { version, executable } = pythonInfo();
 * console.log(`Python ${version} at ${executable}`);
 * ```
 */
export function pythonInfo(): PythonInfo {
  return operation(() => {
    start();
    const { version, minor, hexVersion, debug, path } = library();
    return withHelper((helper) => {
      const read = (name: string): string[] => helper.ask('read_sys', name);
      const [source = 'process'] = helper.ask('note', 'source') as PythonSource[];
      return {
        version,
        major: hexVersion >> 24,
        minor,
        micro: (hexVersion >> 8) & 0xff,
        hexVersion,
        debug,
        executable: read('executable')[0],
        library: path,
        source,
        prefix: read('prefix')[0],
        execPrefix: read('exec_prefix')[0],
        basePrefix: read('base_prefix')[0],
        path: read('path'),
        argv: read('argv'),
        programName: configured('program_name', 'Py_GetProgramName') ?? '',
        home: configured('home', 'Py_GetPythonHome'),
        platform: native('Py_GetPlatform')(),
        compiler: native('Py_GetCompiler')().trim(),
        buildInfo: native('Py_GetBuildInfo')(),
        copyright: native('Py_GetCopyright')(),
      };
    });
  });
}
