import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run, runNode, runNodeJson, temporaryFolder } from '../support/index.ts';

const { resolve } = createRequire(import.meta.url);

const LOAD = `const { Simple, scope } = require(${JSON.stringify(join(root, 'dist', 'index.cjs'))});`;
const FAIL = `Simple.def('def look_up(): return {}["a"]\\nexport = look_up')()`;
const WHOLE = /line 1, in look_up[^]*KeyError: 'a'/;

test('an unhandled rejection prints its caller and the traceback', () => {
  const { status, stderr } = runNode(`
    import { Simple } from 'cpython-ffi';
    (function parseLater() { Simple.callAsync('json', 'loads', ['{']); })();`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/PythonError: JSONDecodeError[^]*at parseLater[^]*in raw_decode/);
});

test.each([FAIL, `await Simple.callAsync('json', 'loads', ['{'])`])(
  'an error leaves a Worker whole: %s',
  (statement) => {
    const source = `
      import { Simple } from 'cpython-ffi';
      import { isMainThread, Worker } from 'node:worker_threads';
      if (!isMainThread) ${statement};
      new Worker(new URL(import.meta.url)).on('error', (error) => {
        const { name, message, stack, typeName } = error;
        console.log(JSON.stringify([error instanceof Error, name, stack, typeName, message]));
      });`;
    const [isError, name, stack, typeName, message] = runNodeJson<string[]>(source);
    expect([isError, name]).toEqual([true, 'PythonError']);
    expect(stack).toContain(`PythonError: ${typeName}: ${message}\n    at `);
    expect(stack).toMatch(/Traceback[^]*in (look_up|raw_decode)/);
  },
);

test('pino and structuredClone keep the type and the frames', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    import pino from 'pino';
    try { ${FAIL} } catch (error) {
      pino().error({ err: error, cloned: structuredClone(error).stack, json: JSON.stringify(error) });
    }`;
  const stack = expect.stringMatching(WHOLE);
  expect(runNodeJson(source)).toMatchObject({
    err: { type: 'PythonError', message: "'a'", typeName: 'KeyError', stack },
    cloned: stack,
    json: '{"typeName":"KeyError"}',
  });
});

test('vitest shows the type and the frames', () => {
  const cwd = temporaryFolder({
    'a.test.mjs': `import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url); ${LOAD} test('fails', () => ${FAIL});`,
    'vitest.config.mjs': 'export default {};',
  });
  const vitest = join(dirname(resolve('vitest/package.json')), 'vitest.mjs');
  const { stderr } = run(process.execPath, [vitest, 'run', '--globals', '--no-color'], { cwd });
  expect(stderr).toMatch(WHOLE);
  expect(stderr).toContain('a.test.mjs:2');
});

test("Jest shows them too, and Node's own promises, maps and buffers count as such there", () => {
  const cwd = temporaryFolder({
    'a.test.js': `${LOAD}
      const C = require(${JSON.stringify(join(root, 'dist', 'capi.cjs'))});
      const { setTimeout } = require('node:timers/promises');
      test('fails', () => ${FAIL});
      test('waits', async () => {
        const lock = Simple.call('threading', 'Lock');
        const block = lock.with(() => setTimeout(1));
        let list;
        const scoped = scope(() => { list = Simple.toPy([]); return setTimeout(1); });
        expect([Simple.call(lock, 'locked'), list.disposed]).toEqual([true, false]);
        await Promise.all([block, scoped]);
        expect([Simple.call(lock, 'locked'), list.disposed]).toEqual([false, true]);
        const map = scope(() => require('node:vm').runInNewContext('new Map').set(1, Simple.toPy([])));
        expect(map.get(1).disposed).toBe(false);
        expect(C.readString(C.allocString(Buffer.from('text')))).toBe('text');
      });`,
  });
  const config = JSON.stringify({ rootDir: cwd, transform: {}, testTimeout: 50_000 });
  const jest = [resolve('jest/bin/jest'), '--runInBand', '--no-color', '--config', config];
  const { stderr } = run(process.execPath, jest, { cwd });
  expect(stderr).toMatch(WHOLE);
  expect(stderr).toMatch(/Tests: +1 failed, 1 passed/);
});
