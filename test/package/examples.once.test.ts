import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { dist } from '../../scripts/build/layout.ts';
import { needs, outputOf, root, run, temporaryFolder } from '../support/index.ts';

const folder = join(root, 'examples');
const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.ts')) : [];
const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;

test("the README's demo is among the examples", () => {
  expect(names).toContain('demo.ts');
});

for (const name of names) {
  const path = join(folder, name);
  const source = readFileSync(path, 'utf8');
  const packages = (['numpy', 'networkx', 'pandas'] as const).filter((word) =>
    new RegExp(`(['"]|import |from )${word}\\b`).test(source),
  );

  needs(...packages).test(`examples/${name} runs to its end and leaks nothing`, ({ python }) => {
    // What an example saves goes to a folder that is thrown away.
    const options = { python, cwd: temporaryFolder() };
    const node = (...args: string[]) =>
      outputOf(run(process.execPath, ['--import', tsx, ...args, path], options));
    expect(node()).not.toBe('');
    expect(node(join(dist, 'cli.cjs'), 'trace', '--quiet')).toMatch(
      /\n\d+ events?, no leaks, no faults\.\n$/,
    );
  });
}
