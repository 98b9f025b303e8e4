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

const F_SETFD = 2;
const F_GETFL = 3;
const NAMES = ['stdin', 'stdout', 'stderr'] as const;

/** On a pipe or a terminal, this shows that Node's stream exists. */
function isNonBlocking(descriptor: number): boolean {
  return (system('fcntl')(descriptor, F_GETFL) & builtin('node:fs').constants.O_NONBLOCK) !== 0;
}

/** Node marks the standard files close-on-exec, which would leave Python's subprocesses with none. */
function letChildrenInherit(descriptor: number): void {
  system('fcntl')(descriptor, F_SETFD, 'int', 0);
}

/** Node opens each stream at its first use, which is slow enough to be worth not causing. */
function whenOpened(name: (typeof NAMES)[number], action: (stream: object) => void): void {
  const host = realProcess();
  const original = Object.getOwnPropertyDescriptor(host, name);
  if (original?.get === undefined || !original.configurable) return action(host[name]);
  Object.defineProperty(host, name, {
    ...original,
    get() {
      const stream = Object.defineProperty(host, name, original)[name];
      action(stream);
      return stream;
    },
  });
}

/** Merely importing `node:process` opens stdin, after which Python would take a pause for its end. */
function blockIdleInput(): void {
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

function block(stream: object): void {
  handleOf(stream)?.setBlocking?.(true);
}

/** For any thread, as it attaches. windows.py does the same for Windows. */
export function shareWithChildren(): void {
  if (process.platform === 'win32') return;
  NAMES.forEach((_, descriptor) => letChildrenInherit(descriptor));
}

/** For the main thread. The result must be called before it leaves Python. */
export function shareStreams(helper: ProcessHelper, holdGil: () => void): StopSharing {
  const stops: StopSharing[] = [];
  // On Windows, Node's pipes block already.
  if (process.platform === 'win32') return () => {};
  // All are looked at first, since two may be one pipe.
  const isOpen = NAMES.map((_, descriptor) => isNonBlocking(descriptor));
  for (const [descriptor, name] of NAMES.entries()) {
    if (!isOpen[descriptor]) {
      whenOpened(name, (stream) => {
        if (name === 'stdin') blockIdleInput();
        else block(stream);
        // Node opens a terminal anew.
        letChildrenInherit(descriptor);
      });
    } else if (name === 'stdin') blockIdleInput();
    else {
      const stream = realProcess()[name];
      block(stream);
      if (stream.writableLength > 0) stops.push(followBacklog(stream, helper, holdGil));
    }
  }
  return (isExiting) => stops.forEach((stop) => stop(isExiting));
}
