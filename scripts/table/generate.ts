/**
 * Writes src/capi/generated and docs/coverage.md from `api/`. It needs no compiler and no Python.
 *
 *     npx tsx scripts/table/generate.ts [--check]
 *
 * With `--check` it writes nothing, and fails if any file is out of date.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { declarationFiles } from './generate/declarations.ts';
import type { Files } from './generate/text.ts';
import { projectPath } from './snapshots.ts';

const checking = process.argv.includes('--check');
const stale: string[] = [];

function save(files: Files): void {
  for (const [name, text] of files) {
    const path = projectPath(name);
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    stale.push(name);
    if (checking) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

function removeOthers(folder: string, files: Files): void {
  for (const name of readdirSync(projectPath(folder)).map((each) => `${folder}/${each}`)) {
    if (files.has(name)) continue;
    stale.push(name);
    if (!checking) rmSync(projectPath(name));
  }
}

// The rules for passing arguments read the generated typedefs, so those are written first.
save(declarationFiles());
const { publicRows } = await import('./generate/rows.ts');
const { functionFiles } = await import('./generate/functions.ts');
const { slotFiles } = await import('./generate/slots.ts');
const { valueFiles } = await import('./generate/values.ts');
const { nativeFiles } = await import('./generate/natives.ts');
const { coveragePage } = await import('./generate/coverage.ts');

const rows = publicRows();
const files = new Map([
  ...functionFiles(rows),
  ...slotFiles(),
  ...valueFiles(),
  ...nativeFiles(rows),
  ['docs/coverage.md', coveragePage(rows)],
]);
save(files);
removeOthers('src/capi/generated/chapters', files);

if (checking && stale.length > 0) {
  console.error(`Out of date; run npm run generate:\n${stale.join('\n')}`);
  process.exitCode = 1;
} else {
  console.log(`${rows.length} functions and macros; ${stale.length} files changed.`);
}
