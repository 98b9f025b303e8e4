/** `redirectOutput`. */
import { type LogRecord, PythonError, redirectOutput, Simple } from 'cpython-ffi';
import { expect, test } from 'vitest';
import { posixOnly, runNode } from '../support/index.ts';

function execute(source: string): void {
  Simple.call('builtins', 'exec', [`import logging, sys, threading\n${source}`, {}]);
}

/** Runs `work` with everything redirected, and gives what arrived. */
async function captured(work: (events: unknown[]) => unknown): Promise<unknown[]> {
  const events: unknown[] = [];
  const undo = redirectOutput({
    stdout: (text) => events.push(text),
    stderr: (text) => events.push({ stderr: text }),
    logging: (record) => events.push(record),
  });
  try {
    await work(events);
  } finally {
    undo();
    undo();
  }
  return events;
}

function child(script: string): { stdout: string; stderr: string } {
  const { status, stdout, stderr } = runNode(`
    import { redirectOutput, Simple } from 'cpython-ffi';
    import { writeSync } from 'node:fs';
    const execute = (source) => Simple.call('builtins', 'exec', [source, {}]);
    const stdout = (text) => writeSync(1, text.toUpperCase());
    ${script}`);
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

test("this thread's text and records arrive in order, before the call returns", () =>
  captured((events) => {
    execute(`
print('é🐍', end='')
logging.getLogger('a.b').warning('%s%%', 5)
sys.stderr.write('no')
sys.stdout.buffer.write(b'\\xc3')
sys.stdout.buffer.write(b'\\xa9')`);
    const record = { level: 'WARNING', levelNumber: 30, name: 'a.b', message: '5%' };
    expect(events).toStrictEqual(['é🐍', record, { stderr: 'no' }, 'é']);
  }));

test('a logged exception is a PythonError with its traceback', async () => {
  const [{ error }] = (await captured(() =>
    execute("try: 1 / 0\nexcept Exception: logging.exception('oh')"),
  )) as LogRecord[];
  expect(error).toBeInstanceOf(PythonError);
  using failure = error as PythonError;
  expect(failure.typeName).toBe('ZeroDivisionError');
  expect(failure.stack).toContain('line 2');
});

test('another thread does not wait for a blocked event loop, and undoing delivers its text', async () => {
  const events = await captured((soFar) => {
    execute(`
thread = threading.Thread(target=lambda: [sys.stdout.write(str(n)) for n in range(1000)])
thread.start()
thread.join()`);
    expect(soFar).toEqual([]);
  });
  expect(events).toEqual(Array.from({ length: 1000 }, (_, n) => String(n)));
});

test("an asynchronous call's text has arrived when its promise settles", () =>
  captured(async (events) => {
    await Simple.callAsync('builtins', 'print', ['a']);
    expect(events.join('')).toBe('a\n');
  }));

test('redirections nest, and may be undone in any order', () => {
  using before = Simple.getAttribute('sys', 'stdout', { returns: Simple.as.handle });
  const [outer, inner]: string[][] = [[], []];
  const undoOuter = redirectOutput({ stdout: (text) => outer.push(text) });
  using kept = Simple.getAttribute('sys', 'stdout', { returns: Simple.as.handle });
  const undoInner = redirectOutput({ stdout: (text) => inner.push(text) });
  Simple.call(kept, 'write', ['a']);
  undoOuter();
  Simple.call('sys', 'stdout.write', ['b']);
  undoInner();
  using after = Simple.getAttribute('sys', 'stdout', { returns: Simple.as.handle });
  expect([outer, inner, after.is(before)]).toEqual([['a'], ['b'], true]);
});

test('a wrong option is refused', () => {
  expect(() => redirectOutput({ stdot: String } as never)).toThrow('Unknown option "stdot"');
  expect(() => redirectOutput({ stdout: process.stdout } as never)).toThrow('must be a function');
});

test('basicConfig still works, and a function that throws or prints harms nothing', () => {
  const { stdout, stderr } = child(`
    const undo = redirectOutput({
      stdout(text) { stdout(text); execute('import sys; sys.stdout.write("b")'); },
      logging({ message }) { stdout(message); throw new Error('full'); },
    });
    execute('import logging; logging.basicConfig(level="INFO", handlers=[]); logging.info("i")');
    execute('print("a", end="")');
    undo();`);
  expect(stdout).toBe('IABb');
  expect(stderr).toContain('Error: full');
});

test('what threads and atexit hooks write as the process ends is delivered', () => {
  const { stdout } = child(`
    redirectOutput({ stdout });
    execute(\`
import atexit, threading
atexit.register(print, 'hook')
threading.Timer(0.1, print, ['thread']).start()\`);`);
  expect(stdout).toBe('THREAD\nHOOK\n');
});

test('when a Worker ends, its redirection ends', () => {
  const { stdout } = child(`
    import { isMainThread, Worker } from 'node:worker_threads';
    if (isMainThread) {
      execute('pass');
      const worker = new Worker(new URL(import.meta.url));
      worker.on('message', () => worker.terminate()).on('exit', () => execute('print("main")'));
    } else {
      redirectOutput({ stdout });
      execute('print("worker")');
      (await import('node:worker_threads')).parentPort.postMessage(0);
      setInterval(() => {}, 1000);
    }`);
  expect(stdout).toBe('WORKER\nmain\n');
});

posixOnly('fork').test('a forked child writes to the real streams, and repeats nothing', () => {
  const { stdout, stderr } = child(`
    redirectOutput({ stdout, logging: ({ message }) => stdout(message) });
    execute(\`
import logging, multiprocessing, threading
thread = threading.Thread(target=print, args=['queued'])
thread.start()
thread.join()
def work():
    print('child')
    logging.warning('logged')
process = multiprocessing.get_context('fork').Process(target=work)
process.start()
process.join()
print(process.exitcode)\`);`);
  expect(stdout).toBe('child\nQUEUED\n0\n');
  expect(stderr).toContain('logged');
});
