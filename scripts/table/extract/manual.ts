/** Reads names, pages and parameter names from the HTML of the C API manual. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DocumentedKind, Manual } from '../../../api/snapshot-types.ts';
import { splitAtCommas } from '../../../src/capi/c-types.ts';

const KINDS: Record<string, DocumentedKind | undefined> = {
  function: 'function',
  macro: 'macro',
  enumerator: 'macro',
  var: 'variable',
  member: 'variable',
  type: 'type',
  struct: 'type',
  enum: 'type',
};

/** The name that a parameter declaration gives, or an empty string. */
function parameterName(declaration: string, kind: DocumentedKind): string {
  const pattern = kind === 'macro' ? /(\w+)$/ : /[ *](\w+)(?:\[\d*\])?$/;
  return (/\(\*(\w+)\)/.exec(declaration) ?? pattern.exec(declaration))?.[1] ?? '';
}

export function readManual(html: string): Manual['names'] {
  const names: Record<string, Manual['names'][string]> = {};
  /** Names that have an anchor in the text, perhaps with no entry of their own. */
  const mentioned: typeof names = {};
  const folder = join(html, 'c-api');
  for (const file of readdirSync(folder).sort()) {
    if (!file.endsWith('.html')) continue;
    const page = file.slice(0, -'.html'.length);
    const text = readFileSync(join(folder, file), 'utf8');
    let kind: DocumentedKind | undefined;
    const entries = /<dl class="c (\w+)"|<dt class="sig[^"]*" id="c\.([\w.]+)">(.*?)<\/dt>/gs;
    for (const [, role, path, markup] of text.matchAll(entries)) {
      if (role) kind = KINDS[role];
      // A dotted name is a struct's member, or else something described under another entry.
      const name = path?.split('.').at(-1);
      if (!name || !kind || (name !== path && (kind === 'variable' || /^[a-z]/.test(name))))
        continue;
      const signature = markup.replace(/<[^>]*>/g, '');
      const list = new RegExp(`\\b${name}\\((.*)\\)`, 's').exec(signature)?.[1];
      const parameters = splitAtCommas(list ?? '')
        .filter((each) => each !== 'void' && each !== '...')
        .map((each) => parameterName(each, kind!));
      names[name] ??= list === undefined ? [kind, page] : [kind, page, parameters];
    }
    for (const [, name] of text.matchAll(/ id="c\.(\w+)"/g)) mentioned[name] ??= ['anchor', page];
  }
  return { ...mentioned, ...names };
}
