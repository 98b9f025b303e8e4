/** Runs the tests on several Pythons. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/layout.ts';
import { describePython, installedPythons, label, type Python } from './pythons.ts';

const usage = `Usage: npm run matrix -- [options] [PYTHON...]

Runs the tests on each PYTHON (a path, a command or an environment's folder), or on every
supported Python on the PATH, in pyenv and in uv. The *.once.test.ts files run on the first only.

  --list          print the Pythons and stop
  --filter TEXT   run only the test files whose path contains TEXT (may be repeated)
  --skip-once     leave out the *.once.test.ts files altogether
  --jobs N        test N Pythons at a time (default: one per core)`;

interface Result {
  python: Python;
  ok: boolean;
  passed: number;
  failed: number;
  skipped: number;
  seconds: number;
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function parseCommandLine() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        help: { type: 'boolean', short: 'h' },
        list: { type: 'boolean' },
        filter: { type: 'string', multiple: true, default: [] },
        'skip-once': { type: 'boolean' },
        jobs: { type: 'string', default: String(availableParallelism()) },
      },
    });
  } catch (error) {
    return refuse(`${(error as Error).message}\n\n${usage}`);
  }
}

function choose(given: string[]): Python[] {
  if (given.length === 0) return [...installedPythons()].sort((a, b) => a.minor - b.minor);
  return given.map((choice) => {
    const python = describePython(choice) ?? refuse(`Could not run ${choice} as a Python 3.`);
    if (python.supported) return python;
    return refuse(`${choice} is not a CPython 3.9 to 3.15 with the GIL and a shared library.`);
  });
}

/** Prints a run's output when it ends, so that runs side by side do not mingle. */
async function runTests(python: Python, args: string[]): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'cpython-ffi-matrix-'));
  const report = join(folder, 'report.json');
  const started = Date.now();
  const child = spawn(
    process.execPath,
    [join(root, 'node_modules', 'vitest', 'vitest.mjs'), 'run', '--maxWorkers=1', ...args],
    {
      cwd: root,
      env: { ...process.env, CPYTHON_FFI_PYTHON: python.executable, CPYTHON_FFI_REPORT: report },
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  );
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (part) => output.push(part));
  const [status] = await once(child, 'close');
  console.log(`\n===== Python ${label(python)} =====\n${Buffer.concat(output)}`);

  const counts = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  return {
    python,
    ok: status === 0,
    passed: counts.numPassedTests ?? 0,
    failed: counts.numFailedTests ?? 0,
    skipped: counts.numPendingTests ?? 0,
    seconds: Math.round((Date.now() - started) / 1000),
  };
}

function tally(results: Result[]): string {
  return (['passed', 'failed', 'skipped'] as const)
    .map((kind) => `${results.reduce((sum, result) => sum + result[kind], 0)} ${kind}`)
    .join(', ');
}

const { values: options, positionals } = parseCommandLine();
if (options.help) {
  console.log(usage);
  process.exit(0);
}
const jobs = Number(options.jobs);
if (!Number.isInteger(jobs) || jobs < 1) refuse('--jobs takes a whole number, 1 or more.');
const pythons = choose(positionals);
if (pythons.length === 0) refuse(`Found no supported Python.\n\n${usage}`);
for (const python of pythons) console.log(`${label(python).padEnd(14)} ${python.executable}`);
if (options.list) process.exit(0);

const results: Result[] = [];
const queue = pythons.entries();
await Promise.all(
  pythons.slice(0, jobs).map(async () => {
    for (const [index, python] of queue) {
      const exclusion = index > 0 || options['skip-once'] ? ['--exclude=**/*.once.test.ts'] : [];
      results[index] = await runTests(python, [...exclusion, ...options.filter]);
    }
  }),
);

for (const result of results) {
  const verdict = result.ok ? 'ok    ' : 'FAILED';
  const name = label(result.python).padEnd(14);
  console.log(`${verdict} ${name} ${tally([result])} in ${result.seconds} s`);
}
console.log(`\nmatrix: ${tally(results)}`);
process.exitCode = results.every((result) => result.ok) ? 0 : 1;
