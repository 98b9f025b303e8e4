/**
 * Counts how often `worker.terminate()` aborts the process while the Worker starts. Each run is a new
 * process, which terminates its Worker at a random moment before the Worker's first call returns.
 *
 *     npx tsx bench/terminate.ts [RUNS] [CHECKOUT...]
 */
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { root } from '../scripts/build/layout.ts';
import { defaultPython } from '../scripts/matrix/pythons.ts';

const WORKER = `
  const [entry, ready] = require('node:worker_threads').workerData;
  require(entry).Simple.call('math', 'factorial', [5]);
  Atomics.store(ready, 0, 1);
  Atomics.notify(ready, 0);`;

/** It prints how long the start took, if that was less than the delay. */
const PROCESS = `
  const { Worker } = require('node:worker_threads');
  const ready = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(${JSON.stringify(WORKER)}, { eval: true, workerData: [process.argv[1], ready] });
  const start = performance.now();
  if (Atomics.wait(ready, 0, 0, Number(process.argv[2])) !== 'timed-out') console.log(performance.now() - start);
  worker.terminate();`;

const env = { ...process.env, CPYTHON_FFI_PYTHON: defaultPython().executable };

function attempt(checkout: string, delay: number): { took: number; outcome: string } {
  const args = ['-e', PROCESS, join(resolve(checkout), 'dist', 'index.cjs'), String(delay)];
  const options = { env, encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' } as const;
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, options);
  const place = stderr.includes('napi_module_register')
    ? 'as koffi loads'
    : 'after koffi has loaded';
  const failure = stderr.includes('FATAL ERROR')
    ? `aborted ${place}`
    : `${signal ?? status} ${stderr.slice(0, 200)}`;
  return { took: Number(stdout), outcome: status === 0 ? 'ended well' : failure };
}

const [runs = '500', ...named] = process.argv.slice(2);
const tallies = (named.length > 0 ? named : [root]).map((checkout) => ({
  checkout,
  startTime: attempt(checkout, 30_000).took,
  outcomes: {} as Record<string, number>,
}));

// The checkouts take turns, so that a busy machine treats them alike.
for (let run = 0; run < Number(runs); run++) {
  for (const tally of tallies) {
    for (;;) {
      // Delays reach past the usual start, so that its end is covered. One that comes too late is not counted.
      const { took, outcome } = attempt(tally.checkout, Math.random() * 1.3 * tally.startTime);
      if (took > 0 && outcome === 'ended well') {
        tally.startTime = 1.1 * (0.7 * tally.startTime + 0.3 * took);
        continue;
      }
      tally.outcomes[outcome] = (tally.outcomes[outcome] ?? 0) + 1;
      break;
    }
  }
}
for (const { checkout, outcomes } of tallies) console.log(checkout, outcomes);
