import { expect, test } from 'vitest';
import { runNode, servingWhileBlocked } from '../support/index.ts';
import { PRELUDE } from './support.ts';
import { DAEMONS, PENDING, WORKER } from './busy.ts';

test.each([
  ['a natural end under daemon threads', `${DAEMONS} process.exitCode = 3;`, 3],
  [
    'process.exit() under those, pending calls and a Worker',
    `${DAEMONS} ${PENDING} ${WORKER} process.exit(4);`,
    4,
  ],
])('%s is quiet and has its code', (_, script, status) => {
  // On Windows the daemons' calls wait through the exit, which a loaded machine draws out.
  const patient = 'configureThreads({ blockedTimeout: 50_000 });';
  expect(runNode(PRELUDE + patient + script)).toMatchObject({
    status,
    stdout: 'atexit\n',
    stderr: '',
  });
});

servingWhileBlocked.test('a thread that the exit waits for can still call JavaScript', () => {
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
