/**
 * `npm run bench [-- section... --rows=PATTERN --no-peers]`: prints the tables of docs/performance.md.
 * `--rows` keeps the rows whose names match a regular expression.
 */
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { finalize, initialize, pythonInfo } from 'cpython-ffi';
import { buildSync } from 'esbuild';
import { median } from './measure.ts';
import { buildPeer, type Peer, peerEnvironment, PEERS } from './peers.ts';
import type { BenchPython } from './python.ts';
import { startTimes } from './start.ts';
import { bulkWorkloads, callbackWorkloads, scaledWorkloads, workloads } from './workloads.ts';

const OURS = 'cpython-ffi';
const PROCESSES = 3;
/** A process that took longer than this is not repeated. */
const SLOW_MS = 4000;
/** A peer's process is stopped after this long. */
const HOPELESS_MS = 8000;
/** bench/koffi.ts covers this many workloads, from the top. */
const HAND_WRITTEN = 3;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: 'string', default: '' }, 'no-peers': { type: 'boolean' } },
});
const isChosen = (name: string): boolean => new RegExp(flags.rows, 'i').test(name);

initialize();
const { executable, version, basePrefix: prefix, library } = pythonInfo();
const python: BenchPython = { executable, version, prefix, library };
finalize();

interface Figures {
  readonly time: number;
  readonly bytes?: number;
}

/** Compiled beforehand, since a loader in the measured process would slow every import's use. */
const child = join(import.meta.dirname, '..', '.cache', 'bench-child.mjs');
buildSync({
  entryPoints: [join(import.meta.dirname, 'child.ts')],
  outfile: child,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  define: { 'import.meta.dirname': JSON.stringify(import.meta.dirname) },
});

/** Why a peer has no figures. It fails by crashing or by giving a wrong result. */
type Excuse = 'absent' | 'fails' | 'too slow';

function runChild(name: string, workload: string): Figures | Excuse {
  const args = ['--expose-gc', child, name, workload, JSON.stringify(python)];
  const { stdout, stderr, error } = spawnSync(process.execPath, args, {
    env: { ...peerEnvironment(python), CPYTHON_FFI_PYTHON: executable },
    encoding: 'utf8',
    timeout: name in PEERS && workload !== 'chained' ? HOPELESS_MS : 60_000,
    killSignal: 'SIGKILL',
  });
  const last = stdout.trimEnd().split('\n').at(-1);
  if (last?.startsWith('{')) return JSON.parse(last) as Figures;
  if (name in PEERS) return error === undefined ? 'fails' : 'too slow';
  throw new Error(`${name}, ${workload} failed:\n${stdout}${stderr}`);
}

/** Each library's median of several processes. They take turns, so that a slow moment falls on all. */
function compare(names: readonly string[], workload: string): (Figures | Excuse)[] {
  const entries = names.map((name) => ({ name, runs: [] as (Figures | Excuse)[], isDone: false }));
  for (let round = 0; round < PROCESSES; round++) {
    for (const entry of entries.filter(({ isDone }) => !isDone)) {
      const start = Date.now();
      const run = runChild(entry.name, workload);
      entry.runs.push(run);
      entry.isDone = typeof run === 'string' || Date.now() - start > SLOW_MS;
    }
  }
  return entries.map(({ runs }) => {
    const good = runs.filter((run) => typeof run !== 'string');
    if (good.length < runs.length) return runs.at(-1)!;
    return { time: median(good.map((run) => run.time)), bytes: good[0].bytes };
  });
}

/** For a library that is not a peer, and so has no excuse. */
const figures = (name: string, workload: string): Figures =>
  compare([name], workload)[0] as Figures;

/** Builds the peers, and gives those that can run. */
function available(peers: readonly Peer[]): Peer[] {
  return peers.filter((peer) => {
    const why = flags['no-peers'] ? 'it was not asked for' : buildPeer(peer, python);
    if (why !== undefined) console.log(`${peer} is absent: ${why}`);
    return why === undefined;
  });
}

function duration(nanoseconds: number): string {
  const [unit, size] =
    nanoseconds >= 1e6 ? ['ms', 1e6] : nanoseconds >= 1e4 ? ['µs', 1e3] : ['ns', 1];
  return `${(nanoseconds / size).toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`;
}

const ratio = (a: number, b: number): string => `${(a / b).toFixed(2)}x`;
const row = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);

function table(...heads: string[]): void {
  console.log();
  row(...heads);
  row(...heads.map((_, column) => (column === 0 ? '---' : '--:')));
}

function peers(): void {
  const names = Object.keys(PEERS) as Peer[];
  const present = available(names);
  table('Workload', OURS, ...names, 'Against the faster', 'Hand-written koffi');
  workloads.forEach(({ name }, position) => {
    if (!isChosen(name)) return;
    const [own, ...found] = compare([OURS, ...present], name) as [Figures, ...(Figures | Excuse)[]];
    const others = names.map((peer): Figures | Excuse => found[present.indexOf(peer)] ?? 'absent');
    const times = others.flatMap((other) => (typeof other === 'string' ? [] : other.time));
    row(
      name,
      duration(own.time),
      ...others.map((other) => (typeof other === 'string' ? other : duration(other.time))),
      times.length > 0 ? ratio(Math.min(...times), own.time) : '',
      position < HAND_WRITTEN ? duration(figures('koffi', name).time) : '',
    );
  });
}

function chained(): void {
  const names = [OURS, ...available(['pymport'])];
  table('A million chained calls', 'CPU time per call', 'Growth after the first quarter');
  compare(names, 'chained').forEach((found, at) => {
    if (typeof found === 'string') row(names[at], found, '');
    else row(names[at], duration(found.time), `${(found.bytes! / 1e6).toFixed(1)} MB`);
  });
}

function levels(): void {
  const known = new Map<string, number>();
  const timeOf = (name: string): number =>
    known.get(name) ?? known.set(name, figures(OURS, name).time).get(name)!;
  table('This', 'Takes', 'Compared with', 'Which takes', 'Ratio');
  const pairs = [
    ...['raw PyObject_IsTrue', 'Py_INCREF', 'Py_TYPE', 'PyList_Check'].map((name) => [
      name,
      'koffi PyObject_IsTrue',
    ]),
    ['wrapper call', 'raw call'],
    ['call by name', 'def'],
    ...[
      ...callbackWorkloads.map(({ name }) => name),
      'a method of defineType',
      'raw tp_getattro',
    ].map((name) => [name, 'bare koffi callback']),
    ...[
      'empty call beside an idle thread',
      'empty call beside a busy thread',
      'an empty call in each of two Workers',
    ].map((name) => [name, 'empty call alone']),
    ['view of 100 MB', 'view of 1 kB'],
    ['view of 1 GB', 'view of 100 MB'],
    ...['bytes', 'string'].flatMap((kind) =>
      ['Python', 'JavaScript'].map((side) => [`${kind} to ${side}`, 'copy']),
    ),
  ];
  for (const [name, base] of pairs.filter(([name]) => isChosen(name))) {
    row(
      name,
      duration(timeOf(name)),
      base,
      duration(timeOf(base)),
      ratio(timeOf(name), timeOf(base)),
    );
  }
}

/** The parser is `JSON.parse` for a row to JavaScript, and `marshal.loads` for one to Python. */
function sizes(): void {
  table(
    'At ten times the size of',
    'Memory per element',
    'Time per element',
    'Is then',
    "The parser's time",
    'Is then',
  );
  bulkWorkloads.forEach(({ name }, at) => {
    if (!isChosen(name)) return;
    const [small, large] = [name, scaledWorkloads[at].name].map(
      (each) => compare([OURS, 'parser'], each) as Figures[],
    );
    row(
      name,
      ratio(large[0].bytes!, small[0].bytes!),
      ...large.flatMap(({ time }, which) => [ratio(time, small[which].time), duration(time)]),
    );
  });
}

function start(): void {
  const times = startTimes(python);
  table('Process', 'Takes');
  row('`node -e 0`', duration(times.node));
  row('`python -c pass`', duration(times.python));
  row(
    'Import and `initialize()`',
    `${duration(times.start)}, ${ratio(times.start, times.node + times.python)} their sum`,
  );
  row('Importing `cpython-ffi/capi` adds', duration(times.importRaw - times.module));
}

function parallel(): void {
  const args = ['--import', 'tsx', join(import.meta.dirname, 'parallel.ts')];
  console.log();
  spawnSync(process.execPath, args, { stdio: 'inherit' });
}

const sections: Record<string, () => void> = { peers, chained, levels, sizes, start, parallel };
const chosen = positionals.length > 0 ? positionals : Object.keys(sections);
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown !== undefined) {
  console.error(`Unknown section "${unknown}". Known: ${Object.keys(sections).join(', ')}.`);
  process.exit(2);
}
console.log(
  `Python ${version}, Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`,
);
for (const name of chosen) sections[name]();
