/**
 * `cpython-ffi trace --error-paths`. A script cannot be run twice in one process, so each path gets a
 * process of its own, which runs the command with `--fail-call` and leaves its findings in a file.
 */
import type { ErrorPath, LedgerData } from '../debug/events.ts';
import { Ledger } from '../debug/ledger.ts';
import { builtin } from '../loader/host.ts';

/** Names the file in which such a process leaves its findings. */
const FINDINGS = 'CPYTHON_FFI_TRACE_FINDINGS';

/** A path may take this long, and ten times as long as the first run, before it counts as hung. */
const PATIENCE = 30_000;

interface Findings {
  readonly path?: ErrorPath;
  /** Absent until the script has ended. */
  readonly ledger?: LedgerData;
}

/** In a process that tries one path, gives the function that reports to the command. */
export function findingsWriter(): ((findings: Findings) => void) | undefined {
  const file = process.env[FINDINGS];
  // The script's own children must not write there.
  delete process.env[FINDINGS];
  if (file === undefined) return undefined;
  return (findings) => builtin('node:fs').writeFileSync(file, JSON.stringify(findings));
}

function tryPath(command: readonly string[], file: string, start: Start): Findings {
  const fs = builtin('node:fs');
  fs.writeFileSync(file, '{}');
  const { status, signal, error } = builtin('node:child_process').spawnSync(
    process.execPath,
    [...process.execArgv, ...command],
    {
      cwd: start.cwd,
      env: { ...start.env, [FINDINGS]: file },
      stdio: 'ignore',
      timeout: start.timeout,
      killSignal: 'SIGKILL',
    },
  );
  const { path, ledger } = JSON.parse(fs.readFileSync(file, 'utf8')) as Findings;
  if (ledger !== undefined) return { path, ledger };
  const ending = error ? 'did not end' : `crashed, with ${signal ?? `status ${status}`}`;
  const call = path ?? { function: 'a call that was not reached', via: null, site: null };
  return { path: { ...call, problem: `The script ${ending}.` } };
}

interface Start {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly timeout: number;
}

/**
 * Call this before the script runs, and what it returns once it has ended with `count` fallible calls.
 * That gives the ledger of the first wrong path, or else `clean`, with the `errorPaths` filled in.
 */
export function prepareErrorPaths(
  commandFor: (target: number) => string[],
): (clean: Ledger, count: number) => Ledger {
  // The script may change these, and each path must start as it did.
  const [cwd, env, began] = [process.cwd(), { ...process.env }, Date.now()];
  return (clean, count) => {
    const [fs, { join }] = [builtin('node:fs'), builtin('node:path')];
    const start = { cwd, env, timeout: PATIENCE + 10 * (Date.now() - began) };
    const folder = fs.mkdtempSync(join(builtin('node:os').tmpdir(), 'cpython-ffi-'));
    const errorPaths: ErrorPath[] = [];
    let firstWrong: LedgerData | undefined;
    try {
      for (let target = 1; target <= count; target++) {
        const { path, ledger } = tryPath(commandFor(target), join(folder, 'findings.json'), start);
        if (path === undefined) break;
        errorPaths.push(path);
        if (path.problem !== null) firstWrong ??= ledger;
      }
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
    return Object.assign(new Ledger(), firstWrong ?? clean, { errorPaths });
  };
}
