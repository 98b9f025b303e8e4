/** A million chained calls through proxies, ours or pymport's. Prints CPU time and memory as JSON. */
import assert from 'node:assert/strict';
import { requirePeer } from './libraries.ts';
import type { BenchPython } from './python.ts';

const CALLS = 1_000_000;
/** Finalizers get a turn after this many calls, since pymport frees nothing without one. */
const CALLS_PER_TURN = 10_000;

interface Link {
  step(by: number): Link;
  count: unknown;
}

type Import = (name: string) => {
  path: { append(folder: string): void };
  Link(count: number): Link;
};

async function importer(library: string, python: BenchPython): Promise<Import> {
  if (library !== 'pymport') return (await import('cpython-ffi/proxy')).pyimport as never;
  const peer = requirePeer<{ pymport: Import; proxify<Of>(object: Of): Of }>('pymport', python);
  return (name) => peer.proxify(peer.pymport(name));
}

export async function chainedCalls(library: string, python: BenchPython) {
  const load = await importer(library, python);
  load('sys').path.append(import.meta.dirname);
  let link = load('chained').Link(0);
  let early = 0;
  const start = process.cpuUsage();
  for (let done = 0; done < CALLS; done += CALLS_PER_TURN) {
    for (let i = 0; i < CALLS_PER_TURN / 2; i++) link = link.step(1).step(1);
    await new Promise(setImmediate);
    if (done < CALLS / 4) early = process.resourceUsage().maxRSS;
  }
  const { user, system } = process.cpuUsage(start);
  assert.equal(String(link.count), String(CALLS));
  const bytes = 1024 * (process.resourceUsage().maxRSS - early);
  return { time: (1000 * (user + system)) / CALLS, bytes };
}
