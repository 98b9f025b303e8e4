/** Asking an interpreter about itself. It costs a process, so it is the second resort. */
import { type Choice, SOURCE_NAMES } from './choose.ts';
import source from './probe.py';
import { StartError } from './start-error.ts';
import { isSupportedVersion, NEWEST_MINOR, OLDEST_MINOR } from './versions.ts';
import { isBatchFile, runCommand } from './windows/commands.ts';

/** What probe.py prints. */
export interface Facts {
  readonly implementation: string;
  readonly version: readonly [major: number, minor: number, micro: number];
  readonly executable: string;
  readonly basePrefix: string;
  readonly bits: number;
  readonly debug: boolean;
  readonly freeThreaded: boolean;
  readonly abiFlags: string;
  readonly libraryFolder: string;
  readonly libraryNames: readonly string[];
  readonly multiarch: string;
  readonly frameworkPrefix: string;
}

const TIMEOUT_SECONDS = 30;

/** An interpreter and what chose it, for messages. */
export function describeChoice({ executable, source }: Choice): string {
  return `${executable} (chosen by ${SOURCE_NAMES[source]})`;
}

export function probe(choice: Choice): Facts {
  // A batch file cannot pass on an argument of several lines.
  const input = isBatchFile(choice.executable) ? source : undefined;
  // A mistake in PYTHONHOME or PYTHONPATH is for the start to report, and the options may void it.
  const run = runCommand(choice.executable, input ? ['-Es', '-'] : ['-Es', '-c', source], {
    encoding: 'utf8',
    env: process.env,
    input,
    timeout: TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  const answer = run.error ? undefined : /^cpython-ffi:(\{.*\})\r?$/m.exec(run.stdout)?.[1];
  if (answer !== undefined) return JSON.parse(answer) as Facts;
  const ending = run.signal ? `signal ${run.signal}` : `status ${run.status}`;
  const detail = run.error?.message ?? `It ended with ${ending}.\n${run.stderr.slice(-2000)}`;
  throw new StartError(
    'ERR_PYTHON_NOT_FOUND',
    `${describeChoice(choice)} does not run as a Python interpreter. ${detail}`.trimEnd(),
  );
}

const SUPPORTED =
  `It needs a 64-bit CPython 3.${OLDEST_MINOR} to 3.${NEWEST_MINOR} with the GIL. ` +
  'Name one in CPYTHON_FFI_PYTHON.';

/** The refusal of something that cannot be bound. */
export function unsupported(subject: string, what: string, advice = SUPPORTED): StartError {
  const message = `cpython-ffi cannot use ${subject}: it is ${what}. ${advice}`;
  return new StartError('ERR_PYTHON_UNSUPPORTED', message);
}

/** Throws unless the table describes this kind of interpreter. */
export function requireSupported(choice: Choice, facts: Facts): void {
  const version = facts.version.join('.');
  const refuse = (what: string): never => {
    throw unsupported(describeChoice(choice), what);
  };
  if (facts.implementation !== 'CPython') refuse(`${facts.implementation} ${version}`);
  if (!isSupportedVersion(facts.version[0], facts.version[1])) refuse(`Python ${version}`);
  if (facts.freeThreaded) refuse(`a free-threaded build of Python ${version}`);
  if (facts.bits !== 64) refuse(`a ${facts.bits}-bit build of Python ${version}`);
}
