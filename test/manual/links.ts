/** Checks the links of Markdown pages against the files around them. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fence, type Page, readPage } from './pages.ts';

/** Matches `](file#anchor)` and `[name]: file#anchor`, unless it is an address on the web. */
const link = /(?:\]\(|^\[[^\]\n]+\]: +)(?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?/gm;

function anchorsOf({ text }: Page): string[] {
  return [...text.replace(fence, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links of `pages` that lead to no file within `folder`, or to no heading of a page. */
export function brokenLinks(folder: string, pages: Page[]): string[] {
  return pages.flatMap(({ path, text }) => {
    const prose = text.replace(fence, '').replace(/`[^`\n]*`/g, 'code');
    return [...prose.matchAll(link)]
      .filter(([, file, anchor]) => {
        const target = file === '' ? path : join(path, '..', decodeURI(file));
        if (relative(folder, target).startsWith('..') || !existsSync(target)) return true;
        return anchor && target.endsWith('.md') && !anchorsOf(readPage(target)).includes(anchor);
      })
      .map(([, file, anchor]) => `${relative(folder, path)}: ${file}${anchor ? `#${anchor}` : ''}`);
  });
}
