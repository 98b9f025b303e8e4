import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runNodeJson } from '../../support/index.ts';

const source = readFileSync(new URL('fuzz.ts', import.meta.url), 'utf8');

test('random formats and values are refused or answered, and never crash', () => {
  const runs = process.env.CPYTHON_FFI_FUZZ_RUNS ?? '500';
  const tally = runNodeJson<Record<string, number>>(source, {
    typescript: true,
    args: [runs, '1'],
    env: { PYTHONMALLOC: 'debug' },
    timeout: 110_000,
  });
  expect(Math.min(tally.refused, tally.failed, tally.succeeded)).toBeGreaterThan(300);
});
