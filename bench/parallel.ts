/**
 * How much faster two Workers run pure Python when each has an interpreter with its own GIL.
 * Run it by itself, or import `measureParallel`.
 */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { pythonInfo } from 'cpython-ffi';

const WORKERS = 2;
const STEPS = 3_000_000;
const ROUNDS = 7;

const WORKER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { Simple, SubInterpreter } = require(workerData.entry);
  const interpreter = workerData.ownGil ? SubInterpreter.create({ ownGil: true }) : undefined;
  const run = (body) => (interpreter ? interpreter.run(body) : body());
  const count = run(() => Simple.def('export = lambda steps: sum(n % 3 for n in range(steps))'));
  parentPort.on('message', (steps) => parentPort.postMessage(run(() => count(steps))));
`;

/** Median times for the Workers to do one equal piece of work each, at once. */
export interface ParallelFigures {
  readonly workers: number;
  readonly sharedGilMs: number;
  readonly ownGilMs: number;
  readonly speedUp: number;
}

async function timeRound(workers: readonly Worker[]): Promise<number> {
  const began = performance.now();
  await Promise.all(
    workers.map(async (worker) => {
      worker.postMessage(STEPS);
      assert.deepEqual(await once(worker, 'message'), [STEPS]);
    }),
  );
  return performance.now() - began;
}

async function medianTime(ownGil: boolean): Promise<number> {
  const workerData = { entry: createRequire(import.meta.url).resolve('cpython-ffi'), ownGil };
  const options = { eval: true, execArgv: [], workerData };
  const workers = Array.from({ length: WORKERS }, () => new Worker(WORKER, options));
  await timeRound(workers);
  const times: number[] = [];
  while (times.length < ROUNDS) times.push(await timeRound(workers));
  await Promise.all(workers.map((worker) => worker.terminate()));
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
}

/** The figures, or `undefined` before Python 3.12, where all interpreters share one GIL. */
export async function measureParallel(): Promise<ParallelFigures | undefined> {
  if (Number(pythonInfo().version.split('.')[1]) < 12) return undefined;
  const sharedGilMs = await medianTime(false);
  const ownGilMs = await medianTime(true);
  return { workers: WORKERS, sharedGilMs, ownGilMs, speedUp: sharedGilMs / ownGilMs };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const figures = await measureParallel();
  console.log(
    figures === undefined
      ? 'A GIL for each interpreter needs Python 3.12 or later.'
      : `${figures.workers} Workers running pure Python: ${figures.sharedGilMs.toFixed(0)} ms with one GIL, ` +
          `${figures.ownGilMs.toFixed(0)} ms with one each, ${figures.speedUp.toFixed(2)}x`,
  );
}
