/** Measures one workload on one library, in a process of its own, and prints its figures as JSON. */
import { writeSync } from 'node:fs';
import { type Loop, measure } from './measure.ts';
import type { BenchPython } from './python.ts';
import { type Library, scaledWorkloads, workloads } from './workloads.ts';

const [library, name, described] = process.argv.slice(2);
const python = JSON.parse(described) as BenchPython;

async function open(): Promise<Library> {
  if (library === 'koffi') return (await import('./koffi.ts')).handWritten(python);
  const { nodeCallsPython, ours, pymport } = await import('./libraries.ts');
  if (library === 'pymport') return pymport(python);
  return library === 'node-calls-python' ? nodeCallsPython(python) : ours();
}

async function figures(): Promise<{ time: number; bytes: number | undefined }> {
  if (name === 'chained') return (await import('./chained.ts')).chainedCalls(library, python);
  if (name === 'bare koffi callback') {
    return {
      time: await measure((await import('./koffi.ts')).bareCallback(python)),
      bytes: undefined,
    };
  }
  const opened = await open();
  const workload = [...workloads, ...scaledWorkloads].find((each) => each.name === name);
  const way = library === 'parser' ? 'parser' : 'prepare';
  const loop: Loop =
    workload?.[way]?.(opened) ?? (await (await import('./own.ts')).ownLoops[name](python));
  const elements = workload?.elements ?? 1;
  const time = (await measure(loop)) / elements;
  const bytes = way === 'prepare' ? workload?.footprint?.(opened) : undefined;
  return { time, bytes: bytes && bytes / elements };
}

writeSync(1, `\n${JSON.stringify(await figures())}\n`);
// One peer keeps the process alive after a callback, and can hang in its exit handlers.
process.kill(process.pid, 'SIGKILL');
