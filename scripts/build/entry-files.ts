/** Writes the thin files that users import. Each copies its names' values out of the core. */
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ExportedNames } from './core.ts';
import { dist, root, writeText } from './layout.ts';

/** Some values arrive when libpython loads or `PyDateTime_IMPORT` runs, and are copied again then. */
function copying(entry: string, targets: string[]): string {
  return `const copy = (function () {
const values = core.${entry}();
${targets.map((target, index) => `${target} = values[${index}];`).join('\n')}
});
copy();
core.onLoad(copy);
core.onDateTimeImport?.(copy);
`;
}

function esModule(entry: string, names: string[]): string {
  // The prefix keeps an export from hiding a global or one of this file's own variables.
  const locals = names.map((name) => `$${name}`);
  return `import bridge from './open.cjs';
const core = bridge.open(import.meta.url);
${names.length > 0 ? `var ${locals.join(', ')};` : ''}
${copying(entry, locals)}export { ${names.map((name) => `$${name} as ${name}`).join(', ')} };
`;
}

function commonJs(entry: string, names: string[]): string {
  const properties = names.map((name) => `exports.${name}`);
  // With __esModule set, a compiled \`import * as C\` uses this object, not a copy that goes stale.
  return `'use strict';
Object.defineProperty(exports, '__esModule', { value: true });
const core = require('./open.cjs').open();
${copying(entry, properties)}`;
}

const command = `#!/usr/bin/env node
'use strict';
Promise.resolve(require('./open.cjs').open().main(process.argv.slice(2))).then((status) => {
  if (status !== undefined) process.exitCode = status;
});
`;

export function writeEntryFiles(exported: ExportedNames): void {
  copyFileSync(join(root, 'scripts', 'build', 'open.cjs'), join(dist, 'open.cjs'));
  for (const [entry, names] of exported) {
    writeText(join(dist, `${entry}.mjs`), esModule(entry, names));
    writeText(join(dist, `${entry}.cjs`), commonJs(entry, names));
  }
  writeText(join(dist, 'cli.cjs'), command, 0o755);
}
