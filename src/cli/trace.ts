/** `cpython-ffi trace`: runs a script as Node would, and reports when the process ends. */
import { endRun, pathOf } from '../debug/error-paths.ts';
import type { Ledger } from '../debug/ledger.ts';
import type { FailurePlan } from '../debug/records.ts';
import { errorPathsText, findingsText } from '../debug/text.ts';
import { startTracing, trace } from '../debug/trace.ts';
import { checkEnding, noteThrown } from '../debug/unchecked.ts';
import { builtin } from '../loader/host.ts';
import { findingsWriter, prepareErrorPaths } from './error-paths.ts';
import { FAILURE, isHelp, SUCCESS, UsageError } from './usage.ts';

const TRACE_HELP = `Usage: cpython-ffi trace <script> [options] [-- script's arguments]

Runs a script and prints the ledger of its references when it ends. Misuse throws a RefcountError.

  --html FILE       Also write the ledger as a page that steps through the events
  --quiet           Print the faults, leaks and totals, without the table
  --max-events N    Keep the newest N events (default 100000)
  --error-paths     Then run it again for each fallible call that it made, with that call failing
  --fail-call N     Run it once, with its Nth fallible call failing

The exit status is the script's own, or 1 if that is 0 and there was a leak or a fault,
on any path.
For TypeScript, set NODE_OPTIONS=--import=tsx.`;

interface Request {
  script: string;
  scriptArgs: string[];
  html?: string;
  quiet?: boolean;
  maxEvents?: number;
  errorPaths?: boolean;
  failCall?: number;
}

function readRequest(args: string[]): Request | 'help' {
  const request: Partial<Request> = {};
  const rest = [...args];
  const scriptArgs: string[] = [];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, option, attached] = /^(--[\w-]+)=([^]*)$/.exec(arg) ?? [arg, arg, undefined];
    const value = (): string => {
      const given = attached ?? rest.shift();
      if (!given || given.startsWith('--')) throw new UsageError(`${option} needs a value.`);
      return given;
    };
    if (isHelp(arg)) return 'help';
    if (arg === '--') scriptArgs.push(...rest.splice(0));
    else if (option === '--html') request.html = builtin('node:path').resolve(value());
    else if (arg === '--quiet') request.quiet = true;
    else if (option === '--max-events') request.maxEvents = wholeNumber(option, value());
    else if (arg === '--error-paths') request.errorPaths = true;
    else if (option === '--fail-call') request.failCall = wholeNumber(option, value());
    else if (!arg.startsWith('-')) scriptArgs.push(arg);
    else throw new UsageError(`trace has no option ${arg}. The script's own go after "--".`);
  }
  const script = scriptArgs.shift();
  if (script === undefined) throw new UsageError('trace needs a script to run.');
  if (request.errorPaths && request.failCall !== undefined) {
    throw new UsageError('--error-paths tries every call, so it cannot go with --fail-call.');
  }
  return { ...request, script: builtin('node:path').resolve(script), scriptArgs };
}

function wholeNumber(option: string, text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new UsageError(`${option} needs a whole number, but got ${text}.`);
}

function checkPaths({ script, html }: Request): void {
  const stat = (path: string) => builtin('node:fs').statSync(path, { throwIfNoEntry: false });
  if (!stat(script)?.isFile()) throw new UsageError(`There is no script at ${script}.`);
  if (html === undefined) return;
  if (html === script) throw new UsageError('--html would overwrite the script.');
  if (stat(html)?.isDirectory())
    throw new UsageError(`--html needs a file, but ${html} is a folder.`);
  const folder = builtin('node:path').dirname(html);
  if (!stat(folder)?.isDirectory())
    throw new UsageError(`There is no folder ${folder} for --html.`);
}

/** The command of the copy of this package that the script will load, if that is another copy. */
function otherCommand(script: string): string | undefined {
  const fromScript = builtin('node:module').createRequire(script);
  let entry: string;
  try {
    entry = fromScript.resolve('cpython-ffi/debug');
  } catch {
    return undefined;
  }
  const isThisCopy = (fromScript(entry) as { trace: unknown }).trace === trace;
  return isThisCopy ? undefined : builtin('node:path').join(entry, '..', 'cli.cjs');
}

/** At exit, a stream would drop what a slow reader has not taken yet. */
function printNow(text: string): void {
  let bytes = Buffer.from(`${text}\n`);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(builtin('node:fs').writeSync(1, bytes));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** The script's own exit listeners may release references, and Python's flushes its output. */
function aroundExitListeners(before: () => void, report: (status: number) => void): void {
  const emit = process.emit.bind(process) as (...args: unknown[]) => boolean;
  let isReported = false;
  process.emit = ((...args: unknown[]): boolean => {
    try {
      if (args[0] === 'exit' && !isReported) before();
      return emit(...args);
    } finally {
      if (args[0] === 'exit' && !isReported) {
        isReported = true;
        report(Number(process.exitCode ?? args[1]));
      }
    }
  }) as typeof process.emit;
}

/** Traces until the process ends, and then gives the ledger. */
function traceToTheEnd(
  maxEvents: number | undefined,
  plan: FailurePlan | undefined,
  report: (ledger: Ledger, status: number) => void,
): void {
  const stop = startTracing({ maxEvents }, plan);
  let hasThrown = false;
  process.on('uncaughtExceptionMonitor', (error) => {
    hasThrown = true;
    if (plan !== undefined) noteThrown(plan, error);
  });
  const endPlan = (): void => {
    if (plan === undefined) return;
    if (!hasThrown) checkEnding(plan, false);
    endRun(plan);
  };
  aroundExitListeners(endPlan, (status) => report(stop(), status));
}

/** Gives false if the page cannot be written. */
function writePage(file: string, ledger: Ledger): boolean {
  try {
    builtin('node:fs').writeFileSync(file, ledger.toHTML());
    return true;
  } catch (error) {
    console.error(`cpython-ffi: ${(error as Error).message}`);
    return false;
  }
}

export function traceScript(args: string[]): number | undefined {
  const request = readRequest(args);
  if (request === 'help') {
    console.log(TRACE_HELP);
    return SUCCESS;
  }
  checkPaths(request);
  const { script, scriptArgs, html, quiet, maxEvents, errorPaths, failCall } = request;
  const other = otherCommand(script);
  if (other !== undefined) {
    const command = [...process.execArgv, other, 'trace', ...args];
    const { spawnSync } = builtin('node:child_process');
    return spawnSync(process.execPath, command, { stdio: 'inherit' }).status ?? FAILURE;
  }
  const writeFindings = findingsWriter();
  const plan: FailurePlan | undefined =
    errorPaths || failCall !== undefined ? { target: failCall ?? 0, count: 0 } : undefined;
  // Should the script crash, this is all that the command will learn.
  if (plan && writeFindings) plan.onFailure = () => writeFindings({ path: pathOf(plan) });
  const command = [process.argv[1], 'trace', script, `--max-events=${maxEvents ?? 100_000}`];
  const tryPaths = prepareErrorPaths((target) => [
    ...command,
    `--fail-call=${target}`,
    '--',
    ...scriptArgs,
  ]);
  traceToTheEnd(maxEvents, plan, (ledger, status) => {
    if (plan && writeFindings) return writeFindings({ path: pathOf(plan, ledger), ledger });
    printNow(quiet ? findingsText(ledger) : ledger.toString());
    let isWrong = ledger.leaks.length + ledger.faults.length > 0;
    if (errorPaths && (isWrong || status !== SUCCESS)) {
      printNow('No error path was tried, since the script goes wrong with no call made to fail.');
    } else if (errorPaths) {
      ledger = tryPaths(ledger, plan!.count);
      printNow(errorPathsText(ledger.errorPaths));
      isWrong = ledger.errorPaths.some(({ problem }) => problem !== null);
    } else if (plan !== undefined && plan.failed === undefined) {
      printNow(`No call was made to fail: the script made only ${plan.count} that can.`);
    }
    if (html !== undefined && !writePage(html, ledger)) isWrong = true;
    if (isWrong && status === SUCCESS) process.exitCode = FAILURE;
  });
  process.argv = [process.execPath, script, ...scriptArgs];
  // On a stack of its own, so that what the script throws is an uncaught exception as usual.
  setImmediate(() => builtin('node:module').runMain(script));
  return undefined;
}
