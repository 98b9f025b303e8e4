import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { cache, filesUnder, writeText } from '../../scripts/build/layout.ts';
import { buildTypes } from '../../scripts/build/steps.ts';
import { root } from '../support/index.ts';
import { problemsIn } from './compiler.ts';

const pages = [join(root, 'README.md'), ...filesUnder(join(root, 'docs'))]
  .filter((path) => path.endsWith('.md') && existsSync(path))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));

const fence = /^[ >]*(`{3,})(\w*)[^\n]*\n([^]*?)^[ >]*\1\s*$/gm;

/** Saves each sample as a module, on the lines that it has in its page, so errors point there. */
function saveSamples(folder: string): string[] {
  rmSync(folder, { recursive: true, force: true });
  return pages.flatMap(({ path, text }) =>
    [...text.matchAll(fence)].flatMap(({ 2: language, 3: code, index }) => {
      if (!/^([cm]?[tj]s|typescript|javascript)$/.test(language)) return [];
      const line = text.slice(0, index).split('\n').length;
      const kind = /\brequire\(/.test(code) && !code.includes('import.meta') ? 'c' : 'm';
      const ending = `${kind}${language.includes('j') ? 'js' : 'ts'}`;
      const sample = join(folder, `${relative(root, path)}.${line}.${ending}`);
      writeText(sample, '\n'.repeat(line) + code);
      return [sample];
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

function anchorsOf(text: string): string[] {
  return [...text.replace(fence, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link within the manual leads somewhere', () => {
  const broken = pages.flatMap(({ path, text }) => {
    const prose = text.replace(fence, '').replace(/`[^`\n]*`/g, 'code');
    return [...prose.matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file === '' ? path : join(path, '..', decodeURI(file));
        const page = pages.find((other) => other.path === target);
        return page && anchor ? !anchorsOf(page.text).includes(anchor) : !existsSync(target);
      })
      .map(([link]) => `${relative(root, path)}: ${link}`);
  });
  expect(broken).toEqual([]);
});
