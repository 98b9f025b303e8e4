import { expect, test } from 'vitest';
import { runNode } from '../support/index.ts';
import { PRELUDE } from './support.ts';
import { DAEMONS, PENDING, WORKER } from './busy.ts';

test.each([
  ['a natural end under a live Worker', `${DAEMONS} ${WORKER}`, 0],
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
