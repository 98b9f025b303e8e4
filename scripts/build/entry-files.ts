/** Writes the thin files that users import. Each copies its names' values out of the core. */
import { join } from 'node:path';
import { HOOKS } from './bundle.ts';
import { dist, entries, writeText } from './layout.ts';
import { type Binding, changingIn, handleOf, type Part, partsToRun } from './parts.ts';

const read = ({ part, index }: Binding): string => `${handleOf(part)}_[${index}]`;

/** Runs the parts that an entry point needs. The `$` keeps these variables apart from its exports. */
function opening(entry: Part, call: (name: string) => string): string {
  return partsToRun(entry)
    .map((part) => {
      const handle = handleOf(part);
      return `const ${handle} = ${call(part.name)}, ${handle}_ = ${handle}.values;`;
    })
    .join('\n');
}

function exportsOf(entry: Part, changes: boolean): [string, Binding][] {
  return [...entry.exports].filter(
    ([name, binding]) => !HOOKS.includes(name) && binding.changes === changes,
  );
}

/** Some values arrive when libpython loads or `PyDateTime_IMPORT` runs, and are copied again then. */
function refreshing(entry: Part, prefix: string): string {
  const changing = exportsOf(entry, true);
  if (changing.length === 0) return '';
  const parts = [...new Set(changing.map(([, binding]) => binding.part))];
  const orders = parts.map(changingIn);
  const now = (binding: Binding): string => {
    const at = parts.indexOf(binding.part);
    return `$now${at}[${orders[at].indexOf(binding)}]`;
  };
  return `function $copy() {
${parts.map((part, at) => `const $now${at} = ${handleOf(part)}.snapshot();`).join('\n')}
${changing.map(([name, binding]) => `${prefix}${name} = ${now(binding)};`).join('\n')}
}
$copy();
${HOOKS.map((hook) => `${read(entry.exports.get(hook)!)}($copy);`).join('\n')}
`;
}

const importing = (name: string): string => `$bridge.open('${name}', import.meta.url)`;
const requiring = (name: string): string => `$bridge.open('${name}')`;

function esModule(entry: Part): string {
  return `import $bridge from './open.cjs';
${opening(entry, importing)}
${exportsOf(entry, false)
  .map(([name, binding]) => `export const ${name} = ${read(binding)};\n`)
  .join('')}
${exportsOf(entry, true)
  .map(([name]) => `export let ${name};\n`)
  .join('')}
${refreshing(entry, '')}`;
}

/** V8 gives up on hidden classes at about a thousand properties. Deleting one skips the attempt. */
const AS_DICTIONARY = 'exports.$a = exports.$b = 0;\ndelete exports.$b, delete exports.$a;\n';

function commonJs(entry: Part): string {
  // With __esModule set, a compiled \`import * as C\` uses this object, not a copy that goes stale.
  return `'use strict';
${entry.exports.size > 1000 ? AS_DICTIONARY : ''}Object.defineProperty(exports, '__esModule', { value: true });
const $bridge = require('./open.cjs');
${opening(entry, requiring)}
${exportsOf(entry, false)
  .map(([name, binding]) => `exports.${name} = ${read(binding)};`)
  .join('\n')}
${refreshing(entry, 'exports.')}`;
}

function command(entry: Part): string {
  return `#!/usr/bin/env node
'use strict';
const $bridge = require('./open.cjs');
${opening(entry, requiring)}
Promise.resolve(${read(entry.exports.get('main')!)}(process.argv.slice(2))).then((status) => {
  if (status !== undefined) process.exitCode = status;
});
`;
}

/** `parts` are by the bundler's file name. */
export function writeEntryFiles(parts: ReadonlyMap<string, Part>): void {
  for (const { name } of entries) {
    writeText(join(dist, `${name}.mjs`), esModule(parts.get(`${name}.js`)!));
    writeText(join(dist, `${name}.cjs`), commonJs(parts.get(`${name}.js`)!));
  }
  writeText(join(dist, 'cli.cjs'), command(parts.get('cli.js')!), 0o755);
}
