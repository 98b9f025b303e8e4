import { expect, test } from 'vitest';
import { outputOf, python } from '../support/index.ts';
import { runSoak } from './launch.ts';
import type { Tally } from './soak.ts';

test('random operations with re-entrancy and collections neither crash nor leak', () => {
  const tally = JSON.parse(
    outputOf(runSoak({ part: 'wrappers', seed: python.minor, operations: 3000 })),
  ) as Tally;
  expect(tally.operations).toBeGreaterThanOrEqual(3000);
  // A soak whose operations were all refused, or never nested, would show nothing.
  expect(tally.returned).toBeGreaterThan(1000);
  expect(tally.nested).toBeGreaterThan(100);
});

test('threads, Workers and a sub-interpreter that share extensions neither hang nor lose any', () => {
  const run = { part: 'threads', seed: python.minor, operations: 1 } as const;
  const tally = JSON.parse(outputOf(runSoak(run))) as Tally;
  // Even the shortest run has a round of each kind.
  expect(tally.returned).toBeGreaterThan(1500);
  expect(tally.nested).toBeGreaterThan(0);
});
