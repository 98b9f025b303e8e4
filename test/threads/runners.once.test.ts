import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run, temporaryFolder } from '../support/index.ts';

const { resolve } = createRequire(import.meta.url);

/** A user's test file. It leaves a daemon thread that calls its function, and a call that never ends. */
const BODY = `
  test('uses threads', async () => {
    expect(Simple.call('builtins', 'max', [[1, 2]], { key: (n) => -n })).toBe(1);
    expect(await Simple.callAsync('functools', 'reduce', [(a, b) => a + b, [1, 2]])).toBe(3);
    expect(await Simple.callAsync('asyncio', 'wait_for', [Promise.resolve(4), 60])).toBe(4);
    const signal = AbortSignal.timeout(1);
    await expect(Simple.callAsync('time', 'sleep', [1000], {}, { signal })).rejects.toHaveProperty('name', 'TimeoutError');
    await new Promise((called) => Simple.def(\`
      import contextlib, threading, time
      def forever(f):
          with contextlib.suppress(RuntimeError):
              while True: time.sleep(0.001), f()
      export = lambda f: threading.Thread(target=forever, args=[f], daemon=True).start()
    \`)(called));
  });
`;

const LOAD = `const { Simple } = require(${JSON.stringify(join(root, 'dist', 'index.cjs'))});`;

test.each(['threads', 'forks'])("two files pass under vitest's pool of %s", (pool) => {
  const file = `import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url); ${LOAD} ${BODY}`;
  const cwd = temporaryFolder({
    'a.test.mjs': file,
    'b.test.mjs': file,
    'vitest.config.mjs': 'export default {};',
  });
  const vitest = join(dirname(resolve('vitest/package.json')), 'vitest.mjs');
  const options = [
    '--globals',
    `--pool=${pool}`,
    '--maxWorkers=2',
    '--testTimeout=50000',
    '--no-color',
  ];
  const { status, stdout, stderr } = run(process.execPath, [vitest, 'run', ...options], { cwd });
  expect([status, stdout, stderr]).toEqual([0, expect.stringMatching(/Tests +2 passed/), '']);
});

test('two files pass in one Jest process', () => {
  const cwd = temporaryFolder({ 'a.test.js': LOAD + BODY, 'b.test.js': LOAD + BODY });
  const config = JSON.stringify({ rootDir: cwd, transform: {}, testTimeout: 50_000 });
  const jest = [resolve('jest/bin/jest'), '--runInBand', '--no-color', '--config', config];
  const { status, stderr } = run(process.execPath, jest, { cwd });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/Tests: +2 passed/)]);
  expect(stderr).not.toMatch(/Error|did not exit/);
});
