import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cache, filesUnder, writeText } from '../../scripts/build/layout.ts';
import { buildTypes } from '../../scripts/build/steps.ts';
import { brokenLinks } from '../manual/links.ts';
import {
  blocksOf,
  examplePages,
  isSample,
  manualPages,
  nameOf,
  sampleName,
} from '../manual/pages.ts';
import { root } from '../support/index.ts';
import { problemsIn } from './compiler.ts';

/** Saves each sample as a module, on the lines that it has in its page, so errors point there. */
function saveSamples(folder: string): string[] {
  rmSync(folder, { recursive: true, force: true });
  return [...manualPages(), ...examplePages()].flatMap((page) =>
    blocksOf(page)
      .filter(isSample)
      .map((block) => {
        const sample = join(folder, nameOf(page), sampleName(block));
        writeText(sample, '\n'.repeat(block.line) + block.code);
        return sample;
      }),
  );
}

test('every sample in the manual, and every example, type-checks against the build', async () => {
  await buildTypes();
  const samples = saveSamples(join(cache, 'samples'));
  expect(samples.length).toBeGreaterThan(0);
  const examples = filesUnder(join(root, 'examples')).filter((path) => path.endsWith('.ts'));
  const settings = {
    module: 'nodenext',
    lib: ['es2023'],
    types: ['node'],
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  };
  expect(problemsIn([...samples, ...examples], settings)).toEqual([]);
});

test('every link within the manual leads somewhere', () => {
  expect(brokenLinks(root, manualPages())).toEqual([]);
});
