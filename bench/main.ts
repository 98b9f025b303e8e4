/** `npm run bench [-- section...]`: prints the tables of docs/performance.md. */
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { finalize, initialize, pythonInfo } from 'cpython-ffi';
import { buildSync } from 'esbuild';
import { median } from './measure.ts';
import { buildPeer, type Peer, peerEnvironment, PEERS } from './peers.ts';
import type { BenchPython } from './python.ts';
import { startTimes } from './start.ts';
import { bulkWorkloads, scaledWorkloads, workloads } from './workloads.ts';

const OURS = 'cpython-ffi';
const PROCESSES = 3;
/** A process that took longer than this is not repeated. */
const SLOW_MS = 10_000;
/** bench/koffi.ts covers this many workloads, from the top. */
const HAND_WRITTEN = 3;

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

function runChild(...args: string[]): string | undefined {
  const { stdout, stderr } = spawnSync(process.execPath, ['--expose-gc', child, ...args], {
    env: { ...peerEnvironment(python), CPYTHON_FFI_PYTHON: executable },
    encoding: 'utf8',
    timeout: 60_000,
  });
  const last = stdout.trimEnd().split('\n').at(-1);
  if (last?.startsWith('{')) return last;
  if (args[0] in PEERS) return undefined;
  throw new Error(`${args.slice(0, 2).join(', ')} failed:\n${stdout}${stderr}`);
}

/** The median of several processes, or `undefined` if a peer crashed, took over a minute or gave a wrong result. */
function figures(name: string, workload: string): Figures | undefined {
  const runs: Figures[] = [];
  for (const start = Date.now(); runs.length < PROCESSES && Date.now() - start < SLOW_MS;) {
    const line = runChild(name, workload, JSON.stringify(python));
    if (line === undefined) return undefined;
    runs.push(JSON.parse(line) as Figures);
  }
  return { time: median(runs.map((run) => run.time)), bytes: runs[0].bytes };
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
  const absent = names.map((peer) => buildPeer(peer, python));
  names.forEach((peer, at) => absent[at] && console.log(`${peer} is absent: ${absent[at]}`));
  table('Workload', OURS, ...names, 'Against the faster', 'Hand-written koffi');
  workloads.forEach(({ name }, position) => {
    const own = figures(OURS, name)!.time;
    const others = names.map((peer, at) =>
      absent[at] ? 'absent' : (figures(peer, name)?.time ?? 'fails'),
    );
    const times = others.filter((other) => typeof other === 'number');
    row(
      name,
      duration(own),
      ...others.map((other) => (typeof other === 'number' ? duration(other) : other)),
      times.length > 0 ? ratio(Math.min(...times), own) : '',
      position < HAND_WRITTEN ? duration(figures('koffi', name)!.time) : '',
    );
  });
}

function chained(): void {
  const absent = buildPeer('pymport', python);
  if (absent) console.log(`pymport is absent: ${absent}`);
  table('A million chained calls', 'CPU time per call', 'Growth after the first quarter');
  for (const name of absent ? [OURS] : [OURS, 'pymport']) {
    const found = figures(name, 'chained');
    if (found === undefined) row(name, 'fails', '');
    else row(name, duration(found.time), `${(found.bytes! / 1e6).toFixed(1)} MB`);
  }
}

function levels(): void {
  const known = new Map<string, number>();
  const timeOf = (name: string): number =>
    known.get(name) ?? known.set(name, figures(OURS, name)!.time).get(name)!;
  table('This', 'Takes', 'Compared with', 'Which takes', 'Ratio');
  const pairs = [
    ...['raw PyObject_IsTrue', 'Py_INCREF', 'Py_TYPE', 'PyList_Check'].map((name) => [
      name,
      'koffi PyObject_IsTrue',
    ]),
    ['wrapper call', 'raw call'],
    ['call by name', 'def'],
    ['view of 100 MB', 'view of 1 kB'],
    ['view of 1 GB', 'view of 100 MB'],
    ...['bytes', 'string'].flatMap((kind) =>
      ['Python', 'JavaScript'].map((side) => [`${kind} to ${side}`, 'copy']),
    ),
  ];
  for (const [name, base] of pairs) {
    row(
      name,
      duration(timeOf(name)),
      base,
      duration(timeOf(base)),
      ratio(timeOf(name), timeOf(base)),
    );
  }
}

function sizes(): void {
  table('At ten times the size of', 'Time per element', 'Memory per element');
  bulkWorkloads.forEach(({ name }, at) => {
    const [small, large] = [name, scaledWorkloads[at].name].map((each) => figures(OURS, each)!);
    row(name, ratio(large.time, small.time), ratio(large.bytes!, small.bytes!));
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
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown !== undefined) {
  console.error(`Unknown section "${unknown}". Known: ${Object.keys(sections).join(', ')}.`);
  process.exit(2);
}
console.log(
  `Python ${version}, Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`,
);
for (const name of chosen) sections[name]();
