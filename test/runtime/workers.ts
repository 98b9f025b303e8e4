import { writeScript } from '../support/index.ts';
import { script } from './scripts.ts';

/**
 * A script in which `worker(name, data?, options?)` starts a Worker with the body of that name.
 * Bodies have `post(message)` and `workerData`. `once` is from `node:events`.
 */
export function withWorkers(bodies: Record<string, string>, main: string): string {
  const files = Object.entries(bodies).map(([name, body]) => {
    const head = `import { parentPort, workerData } from 'node:worker_threads';
      const post = (message) => parentPort.postMessage(message);`;
    return [name, writeScript(script(head + body))];
  });
  return `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    const worker = (name, workerData, options) =>
      new Worker(${JSON.stringify(Object.fromEntries(files))}[name], { workerData, ...options });
    ${main}`;
}
