/**
 * Writes the core: CommonJS files that each run once, whichever entry point and module kind asks, so
 * that there is one interpreter and one set of classes. A part copies the values that it imports
 * into variables of its own, which cost nothing to read; only those that change go through a getter.
 */
import { transformSync } from 'esbuild';
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { dist, filesUnder, root, writeText } from './layout.ts';
import {
  type Binding,
  changingIn,
  handleOf,
  hasCode,
  type Part,
  partsToRun,
  specifiers,
} from './parts.ts';

/**
 * esbuild writes `var A = class _A` for a class that mentions itself, and `_A` would then show in
 * stack traces and `constructor.name`. Its `keepNames` would cost a call per function at import.
 */
function restoreClassNames(code: string): string {
  return code.replace(/^var (\w+) = class _\1\b[^]*?^};$/gm, (text, name: string) =>
    text.replace(new RegExp(`(?<![\\w"'\`$]|[^.]\\.)_${name}\\b`, 'g'), name),
  );
}

function requireBuiltins(code: string): string {
  const statement = /^import (?:\{([^}]*)\}|(?:\* as )?(\w+)) from ("node:[\w/]+");$/gm;
  return code.replace(statement, (_, list?: string, whole?: string, id?: string) => {
    const names = specifiers(list).map(([from, to]) => `${from}: ${to}`);
    return `var ${whole ?? `{ ${names.join(', ')} }`} = require(${id});`;
  });
}

/**
 * A user's bundler leaves this `require` alone, since it is a parameter. The parentheses make V8
 * compile the function at once instead of parsing it twice.
 */
function writePart(name: string, body: string): void {
  const text = `module.exports = (function (require, hostLocation, $open) {\n'use strict';\n${body}\n});\n`;
  writeText(join(dist, `${name}.cjs`), text);
}

const wordsOf = (code: string): Set<string> => new Set(code.match(/[\w$]+/g));

/** `tables` receives the generated tables, which are read from their own file at first use. */
function bodyOf(part: Part, tables: string[], readElsewhere: ReadonlySet<Binding>): string {
  const define: Record<string, string> = {};
  const code = part.code.replace(/^var (\w+_ROWS) = (`[^`]*`);$/gm, (_, name: string, text) => {
    tables.push(`${name}: ${text}`);
    define[name] = `$tables.text.${name}`;
    return '';
  });
  const head = partsToRun(part)
    .filter((other) => other !== part)
    .map((other) => `const ${handleOf(other)} = $open('${other.name}');`);
  if (code !== part.code)
    head.push(`const $tables = { get text() { return $open('core-tables'); } };`);

  const words = wordsOf(code);
  for (const [local, { part: from, local: theirs, index, changes }] of part.imports) {
    if (changes) define[local] = `${handleOf(from)}.live.${theirs}`;
    else if (words.has(local)) head.push(`const ${local} = ${handleOf(from)}.values[${index}];`);
  }
  const changing = changingIn(part);
  // Every function costs time at import, so entry files get theirs from one snapshot.
  const snapshot = `() => [${changing.map(({ local }) => local).join(', ')}]`;
  const getters = changing
    .filter((binding) => readElsewhere.has(binding))
    .map(({ local }) => `  get ${local}() { return ${local}; }\n`);
  // V8 inlines the getters of a class, and keeps those of an object literal in a hash table.
  const tail = `var $part = { values: [${part.provides.join(', ')}], snapshot: ${snapshot}, live: new (class {\n${getters.join('')}})() };`;
  // With no module syntax left, esbuild only rewrites the names that nothing declares.
  const body = transformSync(`${requireBuiltins(code)}\n${tail}`, { define }).code;
  return `${head.join('\n')}\n${restoreClassNames(body)}return $part;`;
}

export function writeCore(parts: Iterable<Part>): void {
  for (const path of filesUnder(dist)) if (/^core.*\.cjs$/.test(basename(path))) rmSync(path);
  const tables: string[] = [];
  const withCode = [...parts].filter(hasCode);
  const readElsewhere = new Set(
    withCode.flatMap(({ code, imports }) => {
      const words = wordsOf(code);
      return [...imports].filter(([local]) => words.has(local)).map(([, binding]) => binding);
    }),
  );
  const names = withCode.map((part) => {
    writePart(part.name, bodyOf(part, tables, readElsewhere));
    return part.name;
  });
  writePart('core-tables', `return {\n${tables.join(',\n')}\n};`);

  // Each path is written out, so that a user's bundler finds the files.
  const loaders = [...names, 'core-tables'].map(
    (name) => `  '${name}': () => require('./${name}.cjs'),\n`,
  );
  const opener = readFileSync(join(root, 'scripts', 'build', 'open.cjs'), 'utf8');
  writeText(
    join(dist, 'open.cjs'),
    opener.replace('files = {}', `files = {\n${loaders.join('')}}`),
  );
}
