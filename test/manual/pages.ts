/** Reads the manual's pages and the source's `@example` blocks, and finds the code in them. */
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { filesUnder, root } from '../../scripts/build/layout.ts';

export interface Page {
  path: string;
  text: string;
}

/** A fenced block of code. */
export interface Block {
  language: string;
  code: string;
  /** The line of its opening fence. */
  line: number;
  /** The file that a comment on its first line names. */
  file: string | undefined;
  /** The text of the HTML comment just above it. */
  note: string | undefined;
}

/** Matches a fenced block, and the HTML comment above it if there is one. */
export const fence =
  /(?:<!-- (?<note>(?:(?!-->)[^])*) -->\s*)?^(?<margin>[ >]*)(?<ticks>`{3,})(?<language>\w*)[^\n]*\n(?<code>[^]*?)^[ >]*\k<ticks> *$/dgm;

export function readPage(path: string): Page {
  return { path, text: readFileSync(path, 'utf8') };
}

/** The README, the changelog and every page of `docs`. */
export function manualPages(): Page[] {
  return [join(root, 'README.md'), join(root, 'CHANGELOG.md'), ...filesUnder(join(root, 'docs'))]
    .filter((path) => path.endsWith('.md') && existsSync(path))
    .map(readPage);
}

/** The source files that have examples, with all else blanked so that each line keeps its number. */
export function examplePages(): Page[] {
  const exampleOrLine = /(@example\b[^]*?```[^]*?```)|[^\n]/g;
  return filesUnder(join(root, 'src'))
    .filter((path) => path.endsWith('.ts'))
    .map(readPage)
    .filter(({ text }) => text.includes('@example'))
    .map(({ path, text }) => ({
      path,
      text: text.replace(exampleOrLine, '$1').replace(/^ *\* ?/gm, ''),
    }));
}

export function nameOf({ path }: Page): string {
  return relative(root, path);
}

export function blocksOf({ text }: Page): Block[] {
  return [...text.matchAll(fence)].map((match) => {
    const { note, margin, language, code } = match.groups!;
    const plain = code.replace(new RegExp(`^[ >]{0,${margin.length}}`, 'gm'), '');
    return {
      language,
      code: plain,
      line: text.slice(0, match.indices!.groups!.ticks[0]).split('\n').length,
      file: /^(?:#|\/\/) ([\w./-]+\.[a-z]+)(?:[,:] .*)?\n/.exec(plain)?.[1],
      note,
    };
  });
}

/** The files that a page shows, by their names. */
export function filesOf(page: Page): Record<string, string> {
  return Object.fromEntries(
    blocksOf(page).flatMap(({ file, code }) => (file ? [[file, code]] : [])),
  );
}

/** The files that a page of `docs/recipes` shows. */
export function recipeFiles(name: string): Record<string, string> {
  return filesOf(readPage(join(root, 'docs', 'recipes', `${name}.md`)));
}

export function isSample({ language }: Block): boolean {
  return /^([cm]?[tj]s|typescript|javascript)$/.test(language);
}

/** A sample's file name: its own, or else one that tells Node and TypeScript what kind it is. */
export function sampleName({ file, language, code, line }: Block): string {
  const kind = /\brequire\(/.test(code) && !code.includes('import.meta') ? 'c' : 'm';
  return file ?? `line-${line}.${kind}${language.includes('j') ? 'js' : 'ts'}`;
}
