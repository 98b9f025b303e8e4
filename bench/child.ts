/** Measures one workload on one library, in a process of its own, and prints the time per element. */
import { writeSync } from 'node:fs';
import { measure } from './measure.ts';
import type { BenchPython } from './python.ts';
import { type Library, workloads } from './workloads.ts';

const [library, name, described] = process.argv.slice(2);
const python = JSON.parse(described) as BenchPython;

async function open(): Promise<Library> {
  if (library === 'koffi') return (await import('./koffi.ts')).handWritten(python);
  const { nodeCallsPython, ours, pymport } = await import('./libraries.ts');
  if (library === 'pymport') return pymport(python);
  return library === 'node-calls-python' ? nodeCallsPython(python) : ours();
}

const workload = workloads.find((each) => each.name === name)!;
const time = await measure(workload.prepare(await open()));
writeSync(1, `\n${time / workload.elements}\n`);
// One peer keeps the process alive after a callback, and can hang in its exit handlers.
process.kill(process.pid, 'SIGKILL');
