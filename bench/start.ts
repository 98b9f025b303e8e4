/** The time from starting a process to its end. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { median } from './measure.ts';
import type { BenchPython } from './python.ts';

const RUNS = 31;

/** Medians in nanoseconds. The commands take turns, so that a slow moment falls on all alike. */
export function startTimes({ executable }: BenchPython) {
  const node = (source: string): string[] => [
    process.execPath,
    '--input-type=module',
    '-e',
    source,
  ];
  const commands = {
    node: [process.execPath, '-e', '0'],
    module: node('0'),
    python: [executable, '-c', 'pass'],
    importRaw: node("import 'cpython-ffi/capi'"),
    start: node("import { initialize } from 'cpython-ffi'; initialize()"),
  };
  const options = {
    cwd: join(import.meta.dirname, '..'),
    env: { ...process.env, CPYTHON_FFI_PYTHON: executable },
  };
  const rounds = Array.from({ length: RUNS }, () =>
    Object.values(commands).map(([command, ...args]) => {
      const start = process.hrtime.bigint();
      assert.equal(spawnSync(command, args, options).status, 0);
      return Number(process.hrtime.bigint() - start);
    }),
  );
  const medians = Object.keys(commands).map((name, at) => [
    name,
    median(rounds.map((round) => round[at])),
  ]);
  return Object.fromEntries(medians) as Record<keyof typeof commands, number>;
}
