/** The `PyConfig` that starts Python as its own command would. */
import { native } from '../capi/binder.ts';
import type { PyStatus } from '../capi/pointers.ts';
import { offsetOf, sizeOf } from '../capi/structs/layout.ts';
import { isFile, listFolder } from '../loader/files.ts';
import { builtin } from '../loader/host.ts';
import { library } from '../loader/library.ts';
import { readInt32, readPointer, writeInt32 } from '../loader/memory.ts';
import { StartError } from '../loader/start-error.ts';
import { system } from '../loader/system.ts';
import type { InitializeOptions } from './options.ts';

/** The address of a field. */
export function fieldOf(config: bigint, name: string): bigint {
  return config + BigInt(offsetOf('PyConfig', name));
}

export function startFailure(executable: string, reason: string): StartError {
  return new StartError(
    'ERR_PYTHON_START',
    `Python ${library().version} at ${executable} failed to start: ${reason}`,
  );
}

export function throwIfFailed(status: PyStatus, executable: string, detail = ''): void {
  if (status._type === 0) return;
  const reason = status.err_msg ?? `it asked to exit with status ${status.exitcode}`;
  const settings = Object.keys(process.env).filter((name) => name.startsWith('PYTHON'));
  const hint = settings.length === 0 ? '' : ` These variables are set: ${settings.join(', ')}.`;
  throw startFailure(executable, `${reason}${detail && ` (${detail})`}.${hint}`);
}

/** Paths reach Python as the bytes that a shell would pass, except on Windows, which has none. */
const IS_WINDOWS = process.platform === 'win32';
const SET_STRING = IS_WINDOWS ? 'PyConfig_SetString' : 'PyConfig_SetBytesString';
const SET_ARGV = IS_WINDOWS ? 'PyConfig_SetArgv' : 'PyConfig_SetBytesArgv';

export function setPath(config: bigint, field: string, path: string): PyStatus {
  return native(SET_STRING)(config, fieldOf(config, field), path);
}

/** Whether Python would look for itself on the PATH, where it may find another. */
export function namesNoProgram(config: bigint): boolean {
  return ['executable', 'program_name'].every((name) => !readPointer(fieldOf(config, name)));
}

/** The variables that C programs set before `Py_Initialize`, and the switch that each stands for. */
const LEGACY_FLAGS = {
  Py_BytesWarningFlag: '-b',
  Py_DontWriteBytecodeFlag: '-B',
  Py_IgnoreEnvironmentFlag: '-E',
  Py_IsolatedFlag: '-I',
  Py_NoSiteFlag: '-S',
  Py_NoUserSiteDirectory: '-s',
  Py_OptimizeFlag: '-O',
  Py_UnbufferedStdioFlag: '-u',
  Py_VerboseFlag: '-v',
};

function legacySwitches(): string[] {
  return Object.entries(LEGACY_FLAGS).flatMap(([name, letter]) => {
    const flag = library().symbol(name);
    const level = flag === null ? 0 : Math.max(0, Math.min(2, readInt32(flag)));
    return new Array<string>(level).fill(letter);
  });
}

/** Python keeps its paths and flags after it ends, where the next start would inherit them. */
export function forgetConfiguration(): void {
  const { symbol, handle } = library();
  for (const flag of Object.keys(LEGACY_FLAGS).map(symbol)) if (flag) writeInt32(flag, 0, 0);
  // Later headers drop it, but the stable ABI keeps it exported.
  if (symbol('Py_SetPath')) handle.func('Py_SetPath', 'void', ['void *'])(null);
}

/** A wrong home is the usual cause of a failed start, and Python cannot start again after it. */
function checkHome(
  options: InitializeOptions,
  executable: string,
  readsEnvironment: boolean,
): void {
  const home = options.home ?? (readsEnvironment ? process.env.PYTHONHOME : undefined);
  const { delimiter, join } = builtin('node:path');
  const prefix = home?.split(delimiter)[0];
  if (!prefix) return;
  const { minor } = library();
  const libraries = listFolder(prefix).filter((name) => /^lib/i.test(name));
  const places = [
    ...['', ...libraries].map((folder) => join(prefix, folder, `python3${minor}.zip`)),
    ...[
      join(prefix, 'Lib'),
      ...libraries.map((folder) => join(prefix, folder, `python3.${minor}`)),
      ...((readsEnvironment && process.env.PYTHONPATH?.split(delimiter)) || []),
    ].flatMap((folder) => [folder, join(folder, 'os.py'), join(folder, 'os.pyc')]),
  ];
  if (places.some(isFile)) return;
  throw startFailure(
    executable,
    `${options.home === undefined ? 'PYTHONHOME' : 'the `home` option'} is ${home}, which holds ` +
      `no standard library for Python 3.${minor}. Leave it out, and Python finds its own.`,
  );
}

/** Whether the environment says how the standard streams are encoded. */
function choosesEncoding(): boolean {
  const { PYTHONIOENCODING, PYTHONUTF8, PYTHONLEGACYWINDOWSSTDIO } = process.env;
  return Boolean(PYTHONIOENCODING?.split(':')[0] || PYTHONUTF8 || PYTHONLEGACYWINDOWSSTDIO);
}

/** Runs `start` with a configuration that lives as long as the call. */
export function withConfiguration(
  options: InitializeOptions,
  executable: string,
  start: (config: bigint) => void,
): void {
  const switches = [
    ...legacySwitches(),
    ...(options.isolated ? ['-I'] : []),
    ...(options.warnings ?? []).flatMap((filter) => ['-W', filter]),
  ];
  const readsEnvironment = !switches.includes('-I') && !switches.includes('-E');
  checkHome(options, executable, readsEnvironment);
  // Twice the size, in case a later patch release has added fields.
  const config = system('calloc')(2, sizeOf('PyConfig'))!;
  native('PyConfig_InitPythonConfig')(config);
  try {
    writeInt32(fieldOf(config, 'install_signal_handlers'), 0, 0);
    // A command line reaches the pre-configuration too, so it must come before any other string.
    const argv = [options.programName ?? executable, ...switches];
    throwIfFailed(native(SET_ARGV)(config, argv.length, argv), executable);
    throwIfFailed(setPath(config, 'executable', executable), executable);
    if (options.home) throwIfFailed(setPath(config, 'home', options.home), executable);
    if (IS_WINDOWS && !(readsEnvironment && choosesEncoding())) {
      // Python would use the system's code page in a file or a pipe, where Node writes UTF-8.
      const status = native('PyConfig_SetString')(
        config,
        fieldOf(config, 'stdio_encoding'),
        'utf-8',
      );
      throwIfFailed(status, executable);
    }
    start(config);
  } finally {
    native('PyConfig_Clear')(config);
    system('free')(config);
  }
}
