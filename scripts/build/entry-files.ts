/**
 * Writes the thin files that users import. Each copies its values out of a part, so that reading one
 * runs no getter, and copies the late ones again when they change.
 */
import { join } from 'node:path';
import { dist, entries, writeText } from './layout.ts';
import { COMMAND, type Division, type Part, type Shared } from './parts.ts';

/** Node scans the text of a CommonJS file that an ES module imports, so a small one stands between. */
function bridge(parts: Part[]): string {
  const loaders = parts.map(({ name }) => `exports['${name}'] = () => require('./${name}.cjs');\n`);
  return `'use strict';\n${loaders.join('')}`;
}

/** `open` gives the code that loads a part. The `$` keeps a variable apart from the exports. */
function body(
  part: Part,
  exported: [string, Shared][],
  open: (name: string) => string,
  declare: (name: string, isLate: boolean) => string,
  assign: (name: string) => string,
): string {
  const lines = [
    `const $values = ${open(part.name)}.values;`,
    'let $ = $values();',
    ...exported.map(
      ([name, { index, kind }]) => `${declare(name, kind === 'late')} = $[${index}];`,
    ),
  ];
  const late = exported.filter(([, { kind }]) => kind === 'late');
  if (late.length > 0) {
    const copies = late.map(([name, { index }]) => `  ${assign(name)} = $[${index}];`);
    lines.push(`${open('core')}.onLateValues(() => {`, '  $ = $values();', ...copies, '});');
  }
  if (part.name === 'core')
    lines.push(`${open('core')}.wireOnLoad(() => ${open('core-objects')});`);
  return `${lines.join('\n')}\n`;
}

function esModule(part: Part, exported: [string, Shared][]): string {
  const open = (name: string) => `$parts['${name}']()`;
  const declare = (name: string, isLate: boolean) => `export ${isLate ? 'let' : 'const'} ${name}`;
  return `import $parts from './parts.cjs';\n${body(part, exported, open, declare, String)}`;
}

/** V8 gives up on hidden classes at about a thousand properties. Deleting one skips the attempt. */
const AS_DICTIONARY = 'exports.$a = exports.$b = 0;\ndelete exports.$b, delete exports.$a;\n';

function commonJs(part: Part, exported: [string, Shared][]): string {
  const open = (name: string) => `require('./${name}.cjs')`;
  const property = (name: string) => `exports.${name}`;
  // With __esModule set, a compiled `import * as C` uses this object, not a copy that goes stale.
  return `'use strict';
${exported.length > 1000 ? AS_DICTIONARY : ''}Object.defineProperty(exports, '__esModule', { value: true });
${body(part, exported, open, property, property)}`;
}

function command(part: Part): string {
  const { index } = part.exports.get(COMMAND)!.get('main')!;
  return `#!/usr/bin/env node
'use strict';
const main = require('./${part.name}.cjs').values()[${index}];
Promise.resolve(main(process.argv.slice(2))).then((status) => {
  if (status !== undefined) process.exitCode = status;
});
`;
}

export function writeEntryFiles({ parts, owners }: Division): void {
  writeText(join(dist, 'parts.cjs'), bridge(parts));
  for (const { name, source } of entries) {
    const part = owners.get(source)!;
    const exported = [...part.exports.get(source)!];
    const [changing] = exported.find(([, { kind }]) => kind === 'variable') ?? [];
    if (changing)
      throw new Error(`${name} exports the variable ${changing}, whose copy would go stale.`);
    writeText(join(dist, `${name}.mjs`), esModule(part, exported));
    writeText(join(dist, `${name}.cjs`), commonJs(part, exported));
  }
  writeText(join(dist, 'cli.cjs'), command(owners.get(COMMAND)!), 0o755);
}
