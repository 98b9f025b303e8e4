import { expect, test } from 'vitest';
import type { SweepReport } from './programs/reports.ts';
import { runProgram } from './run-program.ts';

test('no wrong, disposed or null argument crashes a checked function', () => {
  const { problems, functions, calls, refused } = runProgram<SweepReport>('sweep', []);
  expect(problems).toEqual([]);
  expect(functions).toBeGreaterThan(750);
  expect(refused).toBeGreaterThan(50_000);
  expect(calls - refused).toBeGreaterThan(20_000);
}, 300_000);
