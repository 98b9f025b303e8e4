/** The tutorial's listings and output are the real ones. `vitest -u` writes them into the page. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root } from '../../scripts/build/layout.ts';
import { outputOf, python, runNode } from '../support/index.ts';

const folder = join(root, 'examples', 'tutorial');
const page = join(root, 'docs', 'tutorial.md');

/** Replaces the text of a section's block, the first or the last in that language. */
function filled(section: string, language: string, text: string, last = false): string {
  const fence = `\`\`\`${language}\n`;
  const start = (last ? section.lastIndexOf(fence) : section.indexOf(fence)) + fence.length;
  return section.slice(0, start) + text + section.slice(section.indexOf('```', start));
}

test('each lesson runs, and the page shows its source and what it prints', async () => {
  const lessons = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
  const imports = lessons.map((path) => `await import('${pathToFileURL(path).href}');`);
  const script = imports.join(`process.stdout.write('\\0');`);
  const outputs = outputOf(runNode(script, { nodeArgs: ['--import=tsx'] }))
    .replaceAll('examples\\tutorial\\', 'examples/tutorial/')
    .split('\0');
  const [introduction, ...sections] = readFileSync(page, 'utf8').split(/^(?=## )/m);
  expect(sections).toHaveLength(lessons.length);
  const refreshed = sections.map((section, index) => {
    const listed = filled(section, 'ts', readFileSync(lessons[index], 'utf8'));
    return filled(listed, 'text', outputs[index], python.minor >= 12);
  });
  await expect([introduction, ...refreshed].join('')).toMatchFileSnapshot(page);
});
