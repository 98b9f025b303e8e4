import { expect } from 'vitest';
import { needs } from '../support/index.ts';
import type { ExperimentReport } from './programs/reports.ts';
import { runProgram } from './run-program.ts';

needs('debug').test('the counts that a debug build shows are those of the table', ({ python }) => {
  const report = runProgram<ExperimentReport>('experiment', [], { python });
  expect(report.disagreed).toEqual([]);
  expect(report.agreed.length - report.unobserved.length).toBeGreaterThan(800);
  expect(Object.values(report.controls).map(Math.sign)).toEqual([1, 1, 1]);
});
