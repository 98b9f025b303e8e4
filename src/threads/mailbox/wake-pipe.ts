/**
 * A pipe whose other end Python writes to, to wake the event loop. It is one of Node's own streams:
 * koffi's poll handles and relayed callbacks abort the process if they fire while a Worker ends.
 */
import type { Socket } from 'node:net';
import { builtin } from '../../loader/host.ts';
import { PolledPipe } from './polling.ts';

export interface WakePipe {
  /** Until as many calls of `release`, the process stays alive. */
  hold(): void;
  release(): void;
  close(): void;
}

/** How Python opens its end: it makes the pipe and gives the other descriptor, or opens a named one. */
export interface WritingEnd {
  makePipe(ofSockets: boolean): number;
  openPipe(name: string): void;
}

const errands: (() => void)[] = [];
let alert: () => void;

// A stream keeps the asynchronous context that it was made in. This function's is that of the import,
// so no caller's `scope` or `AsyncLocalStorage` leaks into every later callback.
void (async () => {
  for (;;) {
    await new Promise<void>((resolve) => (alert = resolve));
    for (const errand of errands.splice(0)) void Promise.resolve().then(errand);
  }
})();

function outsideAnyContext(errand: () => void): void {
  errands.push(errand);
  alert();
}

interface Handle {
  ref(): unknown;
  unref(): unknown;
}

interface Reader extends Handle {
  destroy(): unknown;
}

/** Calls `answer` from the event loop after each write. */
export function listen(writingEnd: WritingEnd, answer: () => void): WakePipe {
  const net = builtin('node:net');
  let keeper: Handle | undefined;
  let reader: Reader | undefined;
  let holds = 0;
  let open = true;
  const update = (): void => void (holds > 0 && open ? keeper?.ref() : keeper?.unref());
  const adopt = (opened: Reader): void => {
    keeper = reader = opened;
    update();
    if (!open) opened.destroy();
  };
  const adoptStream = (stream: Socket): void =>
    adopt(stream.on('data', answer).on('error', () => {}));
  if (process.platform === 'win32') {
    // Python's descriptors belong to another C runtime than Node's.
    const name = `\\\\.\\pipe\\cpython-ffi-${crypto.randomUUID()}`;
    const server = net.createServer((stream) => {
      server.close();
      adoptStream(stream);
    });
    keeper = server.listen({ path: name, exclusive: true }).unref();
    writingEnd.openPipe(name);
  } else {
    // Bun's streams read sockets only.
    const fd = writingEnd.makePipe('bun' in process.versions);
    outsideAnyContext(() => {
      try {
        // This spares each wake a new buffer and a stream's events. A host that ignores it emits `data`.
        const onread = { buffer: Buffer.alloc(64), callback: () => (answer(), true) };
        const options = { fd, readable: true, writable: false, onread };
        adoptStream(new net.Socket(options));
      } catch {
        // The permission model takes any stream for use of the network.
        adopt(new PolledPipe(fd, answer));
      }
    });
  }
  return {
    hold() {
      if (holds++ === 0) update();
    },
    release() {
      if (--holds === 0) update();
    },
    close() {
      open = false;
      update();
      reader?.destroy();
    },
  };
}
