import { runNodeJson } from '../support/index.ts';

/** What the scripts of these tests start with. `inWorker(fn, data)` runs a function in a Worker. */
export const PRELUDE = `
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import * as py from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
const { Simple, SubInterpreter, configureThreads } = py;

const inWorker = (fn, workerData) => new Worker(new URL('data:text/javascript,' + encodeURIComponent(\`
  import assert from 'node:assert/strict';
  import { parentPort, workerData } from 'node:worker_threads';
  import * as py from '\${import.meta.resolve('cpython-ffi')}';
  const { Simple, SubInterpreter, configureThreads } = py;
  parentPort.postMessage(await (\${fn})(workerData));\`)), { workerData });
const answerOf = async (worker) => (await once(worker, 'message'))[0];
const report = (value) => console.log(JSON.stringify(value));
`;

/** Runs a script in a child process, and gives what it passed to `report`. */
export function reportOf<Value = unknown>(source: string): Value {
  return runNodeJson<Value>(PRELUDE + source);
}

/** Lets the event loop and the garbage collector run until `condition` holds. */
export async function eventually(condition: () => boolean): Promise<void> {
  for (let turn = 0; turn < 2000; turn++) {
    if (condition()) return;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  throw new Error(`It never came true that ${String(condition)}`);
}
