import { expect } from 'vitest';
import { posixOnly, runNodeJson, temporaryFolder } from '../support/index.ts';
import { launch, quoted, script } from './scripts.ts';

const BUSY = quoted('print("busy")\nwhile True: pass');

/** What libraries do: it fails where Python knows the handler as None. */
const SAVE_AND_RESTORE = quoted(`
  import signal
  for number in (signal.SIGINT, signal.SIGTERM):
      assert signal.getsignal(number) is not None
  signal.signal(signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))`);

const signals = posixOnly('signal that one process can send another');

signals.test('Ctrl-C ends a program that is busy in Python', async () => {
  const { child, ended, printed } = launch(script(`py(${SAVE_AND_RESTORE}); py(${BUSY});`));
  await printed('busy\n');
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
});

signals.test(
  'with a listener, Ctrl-C interrupts a busy call, and reaches the listener each time',
  async () => {
    const { child, ended, printed } = launch(
      script(`
        const alive = setInterval(() => {}, 1000);
        const heard = () => new Promise((resolve) => (wake = resolve));
        let wake;
        const listener = () => wake();
        py(${SAVE_AND_RESTORE});
        process.on('SIGINT', listener);
        py(${SAVE_AND_RESTORE});
        await new Promise(setImmediate);
        try { py(${BUSY}); } catch (error) { console.log(error.typeName); }
        await heard();
        console.log('idle');
        await heard();
        console.log(value('"undisturbed"'));
        finalize();
        console.log('finalized');
        await heard();
        initialize();
        process.off('SIGINT', listener);
        py('print("unheard")\\nwhile True: pass');`),
    );
    for (const line of ['busy', 'idle', 'finalized', 'unheard']) {
      await printed(`${line}\n`);
      child.kill('SIGINT');
    }
    expect(await ended).toMatchObject({
      signal: 'SIGINT',
      stdout: 'busy\nKeyboardInterrupt\nidle\nundisturbed\nfinalized\nunheard\n',
    });
  },
);

signals.test("multiprocessing works by every method, and a child's signals are its own", () => {
  const cwd = temporaryFolder({ 'work.py': 'def square(x): return x * x' });
  const source = quoted(`
      import multiprocessing, time, work
      results = {}
      for method in ("fork", "spawn", "forkserver"):
          with multiprocessing.get_context(method).Pool(1) as pool:
              results[method] = pool.map(work.square, [2, 3])
      context = multiprocessing.get_context("fork")
      began = context.Event()
      sleeper = context.Process(target=lambda: (began.set(), time.sleep(100)))
      sleeper.start()
      began.wait()
      sleeper.terminate()
      sleeper.join()
      results["terminated"] = sleeper.exitcode`);
  const results = runNodeJson(
    script(`
        let heard = 0;
        process.on('SIGTERM', () => heard++);
        py(${source});
        await new Promise((resolve) => setTimeout(resolve, 20));
        show({ ...value('results'), heard });`),
    { cwd },
  );
  const squares = [4, 9];
  expect(results).toEqual({
    fork: squares,
    spawn: squares,
    forkserver: squares,
    terminated: -15,
    heard: 0,
  });
});
