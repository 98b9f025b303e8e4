/** No signal is lost to Python, and none of the library's disturbs a wait. */
import { expect } from 'vitest';
import { posixOnly, runNodeJson } from '../support/index.ts';
import { reportOf } from '../threads/support.ts';
import { launch, quoted, script } from './scripts.ts';

const { test } = posixOnly('signals');

const HEARS = `
  const hears = (name) => new Promise((resolve) => {
    const alive = setTimeout(resolve, 30_000, false);
    heard = (got) => (clearTimeout(alive), resolve(got === name));
    process.kill(process.pid, name);
  });
  let heard;
  const listen = (name) => process.on(name, (got) => heard(got));`;

test("restoring a handler brings Node's back, for every signal and however it is done", () => {
  const names = ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGUSR2', 'SIGPIPE', 'SIGWINCH'];
  const lost = runNodeJson(
    script(`${HEARS}
      const names = ${JSON.stringify(names)};
      names.slice(0, 3).forEach(listen);
      py('import asyncio, signal');
      names.slice(3).forEach(listen);
      const ways = {
        once: 'signal.signal(n, signal.signal(n, print))',
        nested: 'a = signal.signal(n, print); b = signal.signal(n, signal.SIG_IGN); signal.signal(n, b); signal.signal(n, a)',
        read: 'a = signal.getsignal(n); signal.signal(n, print); signal.signal(n, a)',
      };
      const lost = [];
      for (const name of names) {
        for (const [way, source] of Object.entries(ways)) {
          py('n = signal.' + name + '; ' + source);
          if (!(await hears(name))) lost.push([name, way]);
        }
      }
      for (const name of ['SIGTERM', 'SIGINT']) {
        py('n = signal.' + name + '; loop = asyncio.new_event_loop(); loop.add_signal_handler(n, print); loop.close()');
        if (!(await hears(name))) lost.push([name, 'asyncio']);
      }
      py('old = signal.signal(signal.SIGALRM, print)');
      listen('SIGALRM');
      py('signal.signal(signal.SIGALRM, old)');
      if (!(await hears('SIGALRM'))) lost.push('a listener that was added meanwhile');
      py('signal.signal(signal.SIGTERM, print)');
      finalize();
      if (!(await hears('SIGTERM'))) lost.push('finalize');
      show(lost);`),
  );
  expect(lost).toEqual([]);
});

test("Python's own handler runs until it is restored, and a signal with no listener then ends Node", async () => {
  const { ended } = launch(
    script(
      `py(${quoted(`
        import os, signal, time
        old = signal.signal(signal.SIGTERM, lambda *_: print("handled"))
        signal.raise_signal(signal.SIGTERM)
        signal.signal(signal.SIGTERM, old)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(30)`)})`,
    ),
  );
  expect(await ended).toMatchObject({ signal: 'SIGTERM', stdout: 'handled\n' });
});

test("a SIGURG listener hears that signal, and none of the library's", () => {
  expect(
    reportOf(`${HEARS}
      py.initialize();
      let count = 0;
      listen('SIGURG').on('SIGURG', () => count++);
      const served = Simple.def(\`
        from concurrent.futures import ThreadPoolExecutor
        export = lambda f: ThreadPoolExecutor(1).submit(f).result()\`)(() => 7);
      report([served, await hears('SIGURG'), count]);`),
  ).toEqual([7, true, 1]);
});

test("a thread's callback cuts short no wait in a C library", () => {
  expect(
    reportOf(`
      configureThreads({ blockedTimeout: 60_000 });
      const wait = Simple.def(\`
        import ctypes, threading
        libc = ctypes.CDLL(None)
        def call(f, go):
            go.acquire()
            f()
        def export(f, name, args):
            go = threading.Lock()
            go.acquire()
            thread = threading.Thread(target=call, args=[f, go])
            thread.start()
            go.release()
            status = getattr(libc, name)(*args)
            thread.join()
            return status\`);
      let calls = 0;
      const count = () => void calls++;
      report([wait(count, 'usleep', [200_000]), wait(count, 'poll', [null, 0, 200]), calls]);`),
  ).toEqual([0, 0, 2]);
});

test('a wait of an unknown kind is interrupted once it is overdue, and at once from then on', () => {
  expect(
    reportOf(`
      configureThreads({ blockedTimeout: 100 });
      report(Simple.def(\`
        import os, threading
        def export(f):
            source, sink = os.pipe()
            threading.Thread(target=lambda: os.write(sink, bytes(f(n) for n in range(5)))).start()
            return list(os.read(source, 5))\`)((n) => n * n));`),
  ).toEqual([0, 1, 4, 9, 16]);
});

test("in Node's REPL, Ctrl-C stops Python and JavaScript alike", async () => {
  const { child, printed } = launch(
    script(`
      globalThis.py = py;
      globalThis.say = (await import('node:fs')).writeSync.bind(null, 1);
      (await import('node:repl')).start({ breakEvalOnSigint: true, useGlobal: true, terminal: false });`),
  );
  const lines = {
    first: [`py('print("fir" "st")\\nwhile True: pass')`, 'KeyboardInterrupt'],
    again: [
      `try { py('print("ag" "ain")\\nimport time; time.sleep(60)') } catch (e) { e.typeName + '!' }`,
      'KeyboardInterrupt!',
    ],
    looping: [`py('pass'); say('loop' + 'ing'); for (;;);`, 'interrupted'],
  };
  for (const [mark, [line, answer]] of Object.entries(lines)) {
    child.stdin.write(`${line}\n`);
    await printed(mark);
    child.kill('SIGINT');
    await printed(answer);
  }
  child.stdin.write(`py('print(6 * 7000)')\n`);
  await expect(printed('42000')).resolves.toBeUndefined();
});
