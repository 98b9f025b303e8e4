import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { canSpawnCalls } from '../../src/runtime/exit-calls.ts';
import { runNode, skipOnWindows, temporaryFolder } from '../support/index.ts';
import { quoted, script } from './scripts.ts';
import { withWorkers } from './workers.ts';

test('Workers that start at once share one interpreter, which outlives them and ends with the process', (context) => {
  const cwd = temporaryFolder();
  const arrive = quoted(`
    import atexit, threading
    if globals().setdefault("first", threading.get_ident()) == threading.get_ident():
        first = None
        atexit.register(lambda: print("arrivals", len(arrivals)))
        unclosed = open("unclosed.txt", "w")
        unclosed.write("kept")
    globals().setdefault("arrivals", []).append(1)
    def s(_): return sorted([1], key=s)
    try: s(1)
    except RecursionError: pass`);
  const racer = `
    Atomics.add(workerData, 0, 1);
    while (Atomics.load(workerData, 0) < 3) Atomics.wait(workerData, 1, 0, 1);
    initialize({ warnings: ['ignore'] });
    py(${arrive});`;
  // The main thread never loads the package.
  const main = `
    const gate = new Int32Array(new SharedArrayBuffer(8));
    await Promise.all([1, 2, 3].map(() => once(worker('racer', gate), 'exit')));
    await once(worker('racer', gate), 'exit');
    process.exitCode = 3;`;
  const outcome = runNode(withWorkers({ racer }, main), { cwd });
  expect(outcome).toMatchObject({ status: 3, stderr: '' });
  skipOnWindows(context, 'way to call Python as a process ends whose main thread never used it');
  expect(outcome.stdout).toBe('arrivals 4\n');
  expect(readFileSync(join(cwd, 'unclosed.txt'), 'utf8')).toBe('kept');
});

test('a Worker that is terminated with the GIL, or finalizes, leaves Python running', () => {
  const bodies = {
    hog: `py('x += 1'); C.PyErr_SetString(C.PyExc_ValueError, 'left'); post(0); for (;;);`,
    polite: `const before = isInitialized(); py('x += 1'); finalize(); post([before, isInitialized()]);`,
  };
  const main = `
    py('x = 0');
    const hog = worker('hog');
    await once(hog, 'message');
    await hog.terminate();
    const polite = worker('polite');
    const [[seen]] = await Promise.all([once(polite, 'message'), once(polite, 'exit')]);
    const states = value('len(__import__("sys")._current_frames())');
    const x = value('x');
    finalize();
    show({ seen, states, x, running: isInitialized() });`;
  // The main thread's, and on some systems that of the spare thread in posix-exit.ts.
  const states = canSpawnCalls() ? 1 : 2;
  expect(runNode(script(withWorkers(bodies, main)))).toMatchObject({
    status: 0,
    stdout: `{"seen":[true,true],"states":${states},"x":2,"running":false}\n`,
    stderr: '',
  });
});
