import { expect, test } from 'vitest';
import { runNode } from '../support/index.ts';
import { PRELUDE } from './support.ts';

const DAEMONS = `
  let calls = 0;
  Simple.def(\`
    import atexit, threading
    def forever(f):
        while True: f()
    def export(f, last):
        atexit.register(last)
        for _ in range(3): threading.Thread(target=forever, args=[f], daemon=True).start()
  \`)(() => calls++, () => console.log('atexit'));
  while (calls < 20) await sleep(1);
`;

const PENDING = `
  void Simple.callAsync('time', 'sleep', [1000]);
  void Simple.callAsync('asyncio', 'sleep', [1000]);
  void Simple.defAsync('def export():\\n  while True: pass')();
  await Simple.callAsync('asyncio', 'sleep', [0.01]);
`;

const WORKER = `
  const worker = inWorker(async () => {
    void Simple.defAsync('def export(f):\\n  while True: f()')(() => {});
  });
  await answerOf(worker);
  worker.unref();
`;

test.each([
  ['a natural end under daemon threads', `${DAEMONS} process.exitCode = 3;`, 3],
  ['a natural end under a live Worker', `${DAEMONS} ${WORKER}`, 0],
  ['process.exit() under all of them', `${DAEMONS} ${PENDING} ${WORKER} process.exit(4);`, 4],
  [
    'process.exit() in a callback',
    `${DAEMONS} await Simple.callAsync('builtins', 'sorted', [[1]], { key: () => process.exit(5) });`,
    5,
  ],
])('%s is quiet and has its code', (_, script, status) => {
  expect(runNode(PRELUDE + script)).toMatchObject({ status, stdout: 'atexit\n', stderr: '' });
});

test('an uncaught error ends the process under pending calls', () => {
  const { status, stderr } = runNode(
    `${PRELUDE} ${PENDING} await Simple.callAsync('math', 'sqrt', [-1]);`,
  );
  expect(stderr).toContain('ValueError');
  expect(status).toBe(1);
});

test('a thread that the exit waits for can still call JavaScript', () => {
  const outcome = runNode(`${PRELUDE}
    Simple.call(Simple.call('threading', 'Timer', [0.05, () => console.log('late')]), 'start');
  `);
  expect(outcome).toMatchObject({ status: 0, stdout: 'late\n', stderr: '' });
});

test('finalize rejects pending calls, and the next interpreter has its own threads', () => {
  const outcome = runNode(`${PRELUDE}
    const pending = Simple.defAsync('def export(f):\\n  while True: f()')(() => {});
    await sleep(10);
    py.finalize();
    await assert.rejects(pending, /interpreter ended/);
    console.log(await Simple.callAsync('functools', 'reduce', [(a, b) => a + b, [1, 2]]));
  `);
  expect(outcome).toMatchObject({ status: 0, stdout: '3\n', stderr: '' });
});
