/** `cpython-ffi doctor`: which Python would be used and why, and what is wrong. */
import * as C from '../capi/index.ts';
import { choosePython, requests, SOURCE_NAMES } from '../loader/choose.ts';
import { runtimeRemedy } from '../loader/cxx-runtime.ts';
import { builtin } from '../loader/host.ts';
import { koffi } from '../loader/koffi.ts';
import { StartError, type StartErrorCode } from '../loader/start-error.ts';
import { type Sighting, surveyPythons } from '../loader/survey.ts';
import { isDeepBindingOff } from '../loader/symbol-binding.ts';
import { glibcVersion } from '../loader/system.ts';
import { initialize, type PythonInfo, pythonInfo } from '../runtime/lifecycle.ts';
import { takeErrorText } from '../runtime/process-helper.ts';

const USAGE = `Usage: cpython-ffi doctor [--json] [--python <path, command or folder>]

Starts the Python that a program would get in this folder. Says why it was chosen, what else is
installed, what is wrong and how to mend it. The exit status is 1 if Python does not start.`;

interface Problem {
  /** An error keeps Python from starting. A warning does not. */
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
}

interface Report {
  readonly ok: boolean;
  readonly host: { node: string; platform: string; arch: string; koffi: string | null };
  readonly python: PythonInfo | null;
  readonly reason: string | null;
  readonly problems: readonly Problem[];
  readonly others: readonly Sighting[];
}

/** Modules that a build silently lacks when a library's headers were missing. */
const OPTIONAL_MODULES = { ssl: 'OpenSSL', zlib: 'zlib', sqlite3: 'SQLite', ctypes: 'libffi' };

function warning(code: string, message: string): Problem {
  return { severity: 'warning', code, message };
}

function missingModules(): Problem[] {
  return Object.entries(OPTIONAL_MODULES).flatMap(([name, needed]) => {
    const module = C.PyImport_ImportModule(name);
    C.Py_DecRef(module);
    if (module !== null) return [];
    const message =
      `\`import ${name}\` fails with ${takeErrorText()}.\nIf it fails under this Python's own ` +
      `command too, install ${needed} with its headers and install Python again.`;
    return [warning('MISSING_MODULE', message)];
  });
}

function warnings(python: PythonInfo): Problem[] {
  const found = missingModules();
  if (python.home !== null) {
    const message = `PYTHONHOME is set to ${python.home}. It is not needed: Python finds its own.`;
    found.push(warning('PYTHONHOME', message));
  }
  if (process.platform === 'linux' && glibcVersion() === undefined) {
    const message =
      "This system has no glibc, so Python's modules may bind to Node's own OpenSSL and zlib.\n" +
      "Use the system's package of Node, which shares those libraries.";
    found.push(warning('NO_DEEP_BINDING', message));
  } else if (process.platform === 'linux' && isDeepBindingOff()) {
    const message =
      "CPYTHON_FFI_DEEP_BINDING is 0, so Python's modules may bind to Node's own OpenSSL and zlib.";
    found.push(warning('NO_DEEP_BINDING', message));
  }
  const remedy = runtimeRemedy([python.prefix, python.basePrefix].map((each) => `${each}/lib`));
  if (remedy !== undefined) {
    found.push(
      warning('OLD_CXX_RUNTIME', `Packages written in C++ may fail to import.\n${remedy}`),
    );
  }
  return found;
}

function reasonFor({ source }: PythonInfo, option: string | undefined): string {
  const outranked = requests(option).slice(1);
  if (source === 'PATH') {
    return (
      'It is first on the PATH. CPYTHON_FFI_PYTHON, VIRTUAL_ENV and CONDA_PREFIX are not set, ' +
      'and the working folder has no .venv.'
    );
  }
  if (source === 'py' || source === 'registry') {
    return `The PATH has no Python, and this is the first usable one that ${SOURCE_NAMES[source]} gives.`;
  }
  const name = source === 'option' ? '--python' : SOURCE_NAMES[source];
  const others = outranked.map((request) => SOURCE_NAMES[request.source]).join(' and ');
  return `It was chosen by ${name}${others && `, which comes before ${others}`}.`;
}

function attempted(option: string | undefined): string | undefined {
  try {
    return choosePython(option).executable;
  } catch {
    return undefined;
  }
}

function examine(option: string | undefined): Report {
  const problems: Problem[] = [];
  let koffiVersion: string | null = null;
  let python: PythonInfo | null = null;
  try {
    koffiVersion = koffi().version;
    initialize({ python: option });
    python = pythonInfo();
    problems.push(...warnings(python));
  } catch (error) {
    const { message } = error as Error;
    if (koffiVersion === null) {
      const advice = 'Install the package again on this system, with its optional dependencies.';
      problems.push({ severity: 'error', code: 'NO_KOFFI', message: `${message}\n${advice}` });
    } else if (error instanceof StartError) {
      problems.push({ severity: 'error', code: error.code, message });
    } else throw error;
  }
  const { platform, arch, versions } = process;
  return {
    ok: python !== null,
    host: { node: versions.node, platform, arch, koffi: koffiVersion },
    python,
    reason: python && reasonFor(python, option),
    problems,
    others: surveyPythons(python?.executable ?? attempted(option)),
  };
}

const VERDICTS: Partial<Record<StartErrorCode, string>> = {
  ERR_PYTHON_NOT_FOUND: 'does not run',
  ERR_PYTHON_UNSUPPORTED: 'not supported',
  ERR_PYTHON_NO_LIBRARY: 'no shared library',
};

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    `  ${row.map((cell, at) => cell.padEnd(widths[at])).join('  ')}`.trimEnd(),
  );
}

function render({ host, python, reason, problems, others }: Report): string {
  const lines = [
    `Node ${host.node} on ${host.platform} ${host.arch}, koffi ${host.koffi ?? 'absent'}`,
  ];
  if (python !== null) {
    const environment = python.prefix === python.basePrefix ? 'none' : python.prefix;
    lines.push(
      '',
      `Python ${python.version}${python.debug ? ' (debug build)' : ''} starts. ${reason}`,
    );
    lines.push(
      ...table([
        ['Executable', python.executable],
        ['Library', python.library],
        ['Installation', python.basePrefix],
        ['Virtual environment', environment],
      ]),
    );
  }
  for (const { severity, message } of problems) {
    lines.push('', `${severity === 'error' ? 'Error' : 'Warning'}: ${message}`);
  }
  if (problems.length === 0) lines.push('', 'No problem was found.');
  lines.push('', others.length === 0 ? 'No other Python was found.' : 'Also found:');
  const rows = others.map(({ version, problem, foundBy, executable }) => {
    return [
      version ?? '?',
      problem ? (VERDICTS[problem.code] ?? '') : 'usable',
      foundBy,
      executable,
    ];
  });
  if (rows.length > 0) lines.push(...table(rows));
  if (others.some(({ problem }) => problem === null)) {
    lines.push('To use one of these, set CPYTHON_FFI_PYTHON to its path.');
  }
  return lines.join('\n');
}

function parse(args: string[]): { json?: boolean; help?: boolean; python?: string } {
  const { values } = builtin('node:util').parseArgs({
    args,
    options: {
      json: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
      python: { type: 'string' },
    },
  });
  if (values.python === '') throw new Error('--python needs a path, a command name or a folder.');
  return values;
}

/** Runs the command. The result is its exit status: 0, 1 if Python does not start, 2 for misuse. */
export function doctor(args: string[]): number {
  let options: ReturnType<typeof parse>;
  try {
    options = parse(args);
  } catch (error) {
    console.error(`cpython-ffi doctor: ${(error as Error).message}\n\n${USAGE}`);
    return 2;
  }
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const report = examine(options.python);
  console.log(options.json ? JSON.stringify(report, null, 2) : render(report));
  return report.ok ? 0 : 1;
}
