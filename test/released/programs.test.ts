/** Runs the programs that were written against the release. Each checks its own results. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/index.ts';

const folder = join(import.meta.dirname, 'programs');

test.for(readdirSync(folder))('%s still works', (name) => {
  const commonjs = name.endsWith('.cjs');
  const source = readFileSync(join(folder, name), 'utf8');
  expect(outputOf(runNode(source, { commonjs, typescript: !commonjs })).trim()).toBe('done');
});
