import { expect, test } from 'vitest';
import { runNode } from '../support/index.ts';
import { STRESS } from './stress.ts';
import { PRELUDE } from './support.ts';

const seeds = Array.from(
  { length: Number(process.env.CPYTHON_FFI_STRESS_RUNS ?? 1) },
  (_, run) => 10 * run + 1,
);

test.each(seeds)(
  'threads, tasks, Workers and sub-interpreters run together, with seed %i',
  (seed) => {
    const outcome = runNode(PRELUDE + STRESS, { args: [String(seed)] });
    expect(outcome).toMatchObject({ status: 0, stdout: 'true\n', stderr: '' });
  },
);
