/** Runs the tests on several Pythons. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../build/layout.ts';
import { describePython, installedPythons, label, type Python } from './pythons.ts';

const usage = `Usage: npm run matrix -- [options] [PYTHON...]

Runs the tests on each PYTHON (a path, a command or an environment's folder), or on every
supported Python on the PATH, in pyenv and in uv. The *.once.test.ts files run on the first only,
and on each that is given a Node of its own, where the tests of tools and packaging are left out.

  --list          print the Pythons and stop
  --filter TEXT   run only the test files whose path contains TEXT (may be repeated)
  --node PATH     run the first PYTHON on this Node; repeat it for the second, and so on
  --skip-once     leave out the *.once.test.ts files altogether
  --jobs N        test N Pythons at a time (default: one per core)`;

interface Run {
  python: Python;
  /** Node's executable. */
  node: string;
  /** Such as `3.12.1 on Node 24.1.0`. */
  name: string;
  /** Whether it includes the *.once.test.ts files. */
  isWhole: boolean;
}

interface Result {
  name: string;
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
        node: { type: 'string', multiple: true, default: [] },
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

function planRun(python: Python, index: number): Run {
  const node = resolve(options.node[index] ?? process.execPath);
  const { status, stdout } = spawnSync(node, ['-p', 'process.versions.node'], { encoding: 'utf8' });
  if (status !== 0) refuse(`Could not run ${node} as Node.`);
  const isWhole = !options['skip-once'] && index < Math.max(1, options.node.length);
  return { python, node, name: `${label(python)} on Node ${stdout.trim()}`, isWhole };
}

/** Prints a run's output when it ends, so that runs side by side do not mingle. */
async function runTests({ python, node, name, isWhole }: Run): Promise<Result> {
  const mode = options.node.length > 0 ? ['--mode=runtime'] : [];
  const args = [...mode, ...(isWhole ? [] : ['--exclude=**/*.once.test.ts']), ...options.filter];
  const folder = mkdtempSync(join(tmpdir(), 'cpython-ffi-matrix-'));
  const report = join(folder, 'report.json');
  const started = Date.now();
  const child = spawn(
    node,
    [join(root, 'node_modules', 'vitest', 'vitest.mjs'), 'run', '--maxWorkers=1', ...args],
    {
      cwd: root,
      env: {
        ...process.env,
        // npm and the commands that it runs take the first Node on the PATH.
        PATH: `${dirname(node)}${delimiter}${process.env.PATH}`,
        CPYTHON_FFI_PYTHON: python.executable,
        CPYTHON_FFI_REPORT: report,
      },
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  );
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (part) => output.push(part));
  const [status] = await once(child, 'close');
  console.log(`\n===== Python ${name} =====\n${Buffer.concat(output)}`);

  const counts = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  return {
    name,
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
if (options.node.length > pythons.length) refuse('There are more Nodes than Pythons.');
const runs = pythons.map(planRun);
for (const { name, python } of runs) console.log(`${name.padEnd(30)} ${python.executable}`);
if (options.list) process.exit(0);

const results: Result[] = [];
const queue = runs.entries();
await Promise.all(
  runs.slice(0, jobs).map(async () => {
    for (const [index, run] of queue) results[index] = await runTests(run);
  }),
);

for (const result of results) {
  const verdict = result.ok ? 'ok    ' : 'FAILED';
  console.log(`${verdict} ${result.name.padEnd(30)} ${tally([result])} in ${result.seconds} s`);
}
console.log(`\nmatrix: ${tally(results)}`);
process.exitCode = results.every((result) => result.ok) ? 0 : 1;
