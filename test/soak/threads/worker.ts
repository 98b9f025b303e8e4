// A Worker of the soak. It offers its own types, and does operations until it is stopped.
import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { configureThreads, Simple } from 'cpython-ffi';
import { Random } from '../random.ts';
import { Extensions } from './extensions.ts';

const { owner, blockedTimeout } = workerData as { owner: number; blockedTimeout: number };
const random = new Random(owner);
configureThreads({ blockedTimeout });
new Extensions(() => {
  if (random.oneIn(20)) throw new Error('interference');
}).offer(owner);

const state = { isWanted: true };
parentPort!.once('message', () => (state.isWanted = false));
parentPort!.postMessage('ready');
while (state.isWanted) {
  const args = [random.below(2 ** 30), 1 + random.below(20)];
  if (random.oneIn(2)) Simple.call('world', 'steps', args);
  else await Simple.callAsync('world', 'steps', args);
  await setImmediate();
}
