import { expect } from 'vitest';
import { needs } from '../support/index.ts';
import type { SweepReport } from './programs/reports.ts';
import { runProgram } from './run-program.ts';

needs('debug').test(
  'checked calls leave the total count flat, whether they succeed, fail or are refused',
  ({ python }) => {
    const env = { SWEEP_MIXTURES: '0' };
    const { problems, functions } = runProgram<SweepReport>('sweep', ['', 'counts'], {
      python,
      env,
    });
    expect(problems).toEqual([]);
    expect(functions).toBeGreaterThan(750);
  },
  300_000,
);
