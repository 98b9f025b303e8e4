/** Wakes the event loop when a socket has something to read. */
import { koffi } from '../loader/koffi.ts';

// Kept from the start, since fake timers replace it.
const soon = globalThis.setImmediate;

type Receive = (socket: number, buffer: Uint8Array, length: number, flags: number) => number;
let receive: Receive | undefined;

export interface Doorbell {
  /** Until as many calls of `release`, the process stays alive. */
  hold(): void;
  release(): void;
  close(): void;
}

/** Calls `answer` on a turn of the event loop after each ring. The socket must not block. */
export function listen(socket: number, answer: () => void): Doorbell {
  // Python's own `recv` would give up the GIL, and a busy thread would then keep it for a while.
  const read = (receive ??= koffi()
    .load(process.platform === 'win32' ? 'ws2_32.dll' : null)
    .func('recv', 'int', ['intptr_t', 'void *', 'size_t', 'int']));
  const rings = new Uint8Array(64);
  let holds = 0;
  let open = true;
  const close = (): void => {
    if (open) poll.close();
    open = false;
  };
  const poll = koffi().node.poll(socket, { readable: true }, () => {
    if (read(socket, rings, rings.length, 0) === 0) close();
    // Node runs neither ticks nor microtasks after a callback of koffi's.
    else soon(() => open && answer());
  });
  poll.unref();
  return {
    hold: () => void (holds++ === 0 && open && poll.ref()),
    release: () => void (--holds === 0 && open && poll.unref()),
    close,
  };
}
