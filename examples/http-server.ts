/** An HTTP server on localhost that answers from Python, and a burst of requests to it. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Worker } from 'node:worker_threads';
import { configureThreads, PythonError, Simple } from 'cpython-ffi';

const CLIENTS = 16;
const REQUESTS = 160;

configureThreads({ maxThreads: 4 });

// hashlib gives up the GIL while it works, so these calls overlap.
const deriveKey = Simple.defAsync<[string], string>(
  `
  import hashlib

  def export(text):
      if not text:
          raise ValueError('text is empty')
      return hashlib.pbkdf2_hmac('sha256', text.encode(), b'example', 10_000).hex()
  `,
  { returns: Simple.as.string },
);

async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
  // Work that a client no longer waits for is dropped.
  const abandoned = new AbortController();
  response.on('close', () => abandoned.abort());
  response.setHeader('content-type', 'text/plain');
  try {
    const text = new URL(request.url ?? '/', 'http://localhost').searchParams.get('text') ?? '';
    response.end(await deriveKey.withSignal(abandoned.signal)(text));
  } catch (error) {
    const isBadInput = error instanceof PythonError && error.matches('ValueError');
    response.writeHead(isBadInput ? 400 : 500).end(isBadInput ? error.message : 'Internal error');
  }
}

const server = createServer((request, response) => void answer(request, response));
await once(server.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

for (const text of ['hello', '']) {
  const response = await fetch(`${origin}/?text=${text}`);
  console.log(response.status, await response.text());
}

// The clients have a thread of their own, so that the delay is the server's alone.
const clients = new Worker(
  `
  const { parentPort, workerData } = require('node:worker_threads');
  let [sent, good] = [0, 0];
  async function client() {
    while (sent < workerData.requests) {
      const response = await fetch(workerData.origin + '/?text=' + sent++);
      if ((await response.text()).length === 64) good++;
    }
  }
  Promise.all(Array.from({ length: workerData.clients }, client)).then(() => parentPort.postMessage(good));
  `,
  { eval: true, execArgv: [], workerData: { origin, clients: CLIENTS, requests: REQUESTS } },
);

const delay = monitorEventLoopDelay({ resolution: 1 });
const began = performance.now();
delay.enable();
const [good] = (await once(clients, 'message')) as [number];
delay.disable();
server.close();
server.closeAllConnections();

const delayAt = (percent: number): string => (delay.percentile(percent) / 1e6).toFixed(1);
console.log(`${good} of ${REQUESTS} answered in ${Math.round(performance.now() - began)} ms`);
console.log(`Event-loop delay: median ${delayAt(50)} ms, 99th percentile ${delayAt(99)} ms`);
if (good !== REQUESTS) process.exitCode = 1;
