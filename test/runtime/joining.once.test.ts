import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, runNode, runNodeJson, temporaryFolder } from '../support/index.ts';
import { script } from './scripts.ts';
import { withWorkers } from './workers.ts';

const HOOK = `py('import atexit; atexit.register(print, "hook")');`;

test.each([
  ['idle', 'initialize(); post(0); setInterval(() => {}, 1000);'],
  ['busy in JavaScript with the GIL', 'initialize(); post(0); for (;;);'],
  ['busy in Python', `initialize(); post(0); py('while True: pass');`],
  ['asleep in Python', `py('import time'); post(0); py('time.sleep(1000)');`],
])('the process exits with its code and hooks while a Worker is %s', (_, body) => {
  const main = `${HOOK} await once(worker('body'), 'message'); process.exit(9);`;
  const outcome = runNode(script(withWorkers({ body }, main)));
  expect(outcome).toMatchObject({ status: 9, stdout: 'hook\n', stderr: '' });
});

test("the main thread joins what a terminated Worker started, with that Worker's process.env", () => {
  const folder = temporaryFolder({ 'mine.py': 'x = 1' });
  const first = `process.env.PYTHONPATH = workerData; ${HOOK} py('import threading'); post(0); for (;;);`;
  const main = `
    const first = worker('first', ${JSON.stringify(folder)});
    await once(first, 'message');
    await first.terminate();
    show([isInitialized(), value('__import__("mine").x'), process.env.PYTHONPATH ?? null]);`;
  const outcome = runNode(script(withWorkers({ first }, main)), { env: { PYTHONPATH: undefined } });
  expect(outcome).toMatchObject({ status: 0, stdout: '[true,1,null]\nhook\n', stderr: '' });
});

test('a Worker that is alone can end the Python that it started, and the main thread start another', () => {
  const first = `${HOOK} py('x = 1'); finalize();`;
  const main = `await once(worker('first'), 'exit'); show([isInitialized(), value('"x" in globals()')]);`;
  const outcome = runNode(script(withWorkers({ first }, main)));
  expect(outcome).toMatchObject({ status: 0, stdout: 'hook\n[false,false]\n', stderr: '' });
});

test('a Worker that is terminated during the start leaves the lock and the GIL free', () => {
  const folder = temporaryFolder({
    'sitecustomize.py': 'import time; open("began", "w").close(); time.sleep(0.2)',
  });
  const main = `
    const { existsSync } = await import('node:fs');
    const first = worker('first');
    while (!existsSync('began')) await new Promise((resolve) => setTimeout(resolve, 2));
    await first.terminate();
    show(value('6 * 7'));`;
  const source = script(withWorkers({ first: 'initialize()' }, main));
  expect(runNodeJson(source, { cwd: folder, env: { PYTHONPATH: folder } })).toBe(42);
});

test('two copies of the package on one thread take turns within a tick, and end together', () => {
  const source = `
    const fresh = () => {
      for (const file in require.cache) if (!file.endsWith('.node')) delete require.cache[file];
      return require('cpython-ffi');
    };
    const [a, b] = [fresh(), fresh()];
    const apply = a.Simple.def('export = lambda f: f() + 1');
    a.Simple.setAttribute('sys', 'shared', 1);
    const seen = [a === b, b.isInitialized(), b.Simple.getAttribute('sys', 'shared')];
    seen.push(apply(() => b.Simple.call('math', 'floor', [2.5])));
    setImmediate(() => {
      seen.push(b.Simple.call('math', 'floor', [4.5]), apply(() => 4));
      b.finalize();
      seen.push(a.isInitialized(), a.Simple.call('math', 'floor', [6.5]));
      b.Simple.def('import atexit; atexit.register(print, "hook"); export = id');
      console.log(JSON.stringify(seen));
    });`;
  expect(runNode(source, { commonjs: true })).toMatchObject({
    status: 0,
    stdout: '[false,true,1,3,4,5,false,6]\nhook\n',
    stderr: '',
  });
});

const VISIT = `
import atexit, os, sys
def export(callback):
    if not hasattr(sys, "visits"):
        atexit.register(lambda: print("visits", sys.visits))
    sys.visits = getattr(sys, "visits", 0) + 1
    return [callback(1), os.environ["SET_UNDER_JEST"]]
`;

test('two Jest files in one process share the interpreter, and its hooks run once', () => {
  const file = `
    const { initialize, Simple } = require(${JSON.stringify(createRequire(import.meta.url).resolve('cpython-ffi'))});
    process.env.SET_UNDER_JEST = 'seen';
    test('uses Python', () => {
      initialize({ warnings: ['ignore'] });
      const visit = Simple.def(${JSON.stringify(VISIT)});
      expect(visit((n) => n + 1)).toEqual([2, 'seen']);
    });`;
  const cwd = temporaryFolder({ 'package.json': '{}', 'a.test.js': file, 'b.test.js': file });
  const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
  const config = JSON.stringify({ transform: {}, cacheDirectory: join(cwd, 'cache') });
  const outcome = run(process.execPath, [jest, '--runInBand', '--config', config], { cwd });
  expect(outcome.stderr).toMatch('2 passed, 2 total');
  expect(outcome.stderr).not.toMatch(/could not end|torn down/);
  expect(outcome).toMatchObject({ status: 0, stdout: 'visits 2\n' });
});
