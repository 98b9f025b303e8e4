/**
 * Node's side of sharing the standard streams. Node makes a pipe non-blocking and queues what does
 * not fit, so Python's output could overtake it. From the start of Python it blocks instead, as it
 * always does on a terminal or a file. Python's side is `Output` in process.py.
 */
import { builtin } from '../loader/host.ts';
import { system } from '../loader/system.ts';
import { realProcess } from '../loader/thread.ts';
import type { ProcessHelper } from './process-helper.ts';

interface Handle {
  reading?: boolean;
  setBlocking?(blocking: boolean): void;
  readStart(): number;
}

function handleOf(stream: object): Handle | undefined {
  return (stream as { _handle?: Handle | null })._handle ?? undefined;
}

const F_GETFL = 3;

/** Merely importing `node:process` opens stdin, after which Python would take a pause for its end. */
function blockIdleInput(): void {
  const { O_NONBLOCK } = builtin('node:fs').constants;
  if (process.platform === 'win32' || (system('fcntl')(0, F_GETFL) & O_NONBLOCK) === 0) return;
  const handle = handleOf(realProcess().stdin);
  if (handle?.setBlocking === undefined || handle.reading) return;
  handle.setBlocking(true);
  handle.readStart = () => {
    delete (handle as Partial<Handle>).readStart;
    handle.setBlocking?.(false);
    return handle.readStart();
  };
}

/** Ends the sharing. At an exit Node drops its queue, so Python's part of it is written directly. */
export type StopSharing = (isExiting: boolean) => void;

/** Sends Python's output through Node's stream until what was queued there has gone. */
function followBacklog(
  stream: NodeJS.WriteStream & { fd: number; writableBuffer?: { chunk: object }[] },
  helper: ProcessHelper,
  holdGil: () => void,
): StopSharing {
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
  const fromPython = new WeakSet<object>();
  let following = true;
  const forward = (then: 'go on' | 'stop'): void => {
    holdGil();
    for (const bytes of helper.call('take_diverted', stream.fd, then)) {
      fromPython.add(bytes);
      if (bytes.length > 0) write(bytes);
    }
  };
  const stop: StopSharing = (isExiting) => {
    if (following) forward('stop');
    following = false;
    try {
      for (const { chunk } of (isExiting && stream.writableBuffer) || []) {
        if (fromPython.has(chunk)) builtin('node:fs').writeFileSync(stream.fd, chunk as Buffer);
      }
    } catch {
      // The reader has gone.
    }
  };
  const check = (): void => {
    if (!following || stream.writableLength === 0 || stream.errored) stop(false);
    else write('', check);
  };
  helper.call('divert', stream.fd);
  stream.write = (...args: unknown[]) => {
    if (following) forward('go on');
    return write(...args);
  };
  write('', check);
  return stop;
}

/** For the main thread. The result must be called before it leaves Python. */
export function shareStreams(helper: ProcessHelper, holdGil: () => void): StopSharing {
  const stops: StopSharing[] = [];
  for (const stream of [realProcess().stdout, realProcess().stderr]) {
    handleOf(stream)?.setBlocking?.(true);
    if (stream.writableLength > 0) stops.push(followBacklog(stream, helper, holdGil));
  }
  blockIdleInput();
  return (isExiting) => stops.forEach((stop) => stop(isExiting));
}
