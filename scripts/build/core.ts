/** Bundles every entry point into `dist/core.cjs`: one scope, so one interpreter and one set of classes. */
import { build as esbuild } from 'esbuild';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build as tsup } from 'tsup';
import { cache, dist, entries, root, textExtensions, writeText } from './layout.ts';

/** The run-time names of each entry point, in the order in which the core hands out their values. */
export type ExportedNames = Map<string, string[]>;

const loader = Object.fromEntries(textExtensions.map((ending) => [ending, 'text' as const]));

export async function exportedNames(): Promise<ExportedNames> {
  const { metafile } = await esbuild({
    entryPoints: entries.map((entry) => entry.source),
    outdir: dist,
    absWorkingDir: root,
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    loader,
    logLevel: 'silent',
  });
  return new Map(
    Object.values(metafile.outputs).flatMap(({ entryPoint, exports }) =>
      entryPoint?.startsWith('src/entries/') ? [[basename(entryPoint, '.ts'), exports]] : [],
    ),
  );
}

/**
 * Naming each export lets the bundler resolve it to a variable. A namespace object would cost a
 * getter per name at import.
 */
function coreEntry(names: ExportedNames): string {
  const lines = [...names].flatMap(([entry, exported]) => [
    `import * as ${entry} from '../src/entries/${entry}.ts';`,
    `shared.${entry} = () => [${exported.map((name) => `${entry}.${name}`).join(', ')}];`,
  ]);
  for (const [name, file] of [
    ['onLoad', 'src/loader/library.ts'],
    ['onDateTimeImport', 'src/capi/macros/datetime-api.ts'],
    ['main', 'src/cli/main.ts'],
  ]) {
    if (!existsSync(join(root, file))) continue;
    lines.push(`import { ${name} } from '../${file}';`, `shared.${name} = ${name};`);
  }
  return lines.join('\n');
}

/**
 * esbuild writes `var A = class _A` for a class that mentions itself, and `_A` would then show in
 * stack traces and `constructor.name`. Its `keepNames` would cost a call per function at import.
 */
function restoreClassNames(code: string): string {
  return code.replace(/^var (\w+) = class _\1\b[^]*?^};$/gm, (text, name: string) =>
    text.replace(new RegExp(`(?<![\\w"'\`$]|[^.]\\.)_${name}\\b`, 'g'), name),
  );
}

export async function buildCore(names: ExportedNames): Promise<void> {
  const entry = join(cache, 'core.js');
  writeText(entry, coreEntry(names));
  await tsup({
    config: false,
    entry: { core: entry.replaceAll('\\', '/') },
    outDir: dist,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    external: ['koffi'],
    removeNodeProtocol: false,
    silent: true,
    loader,
    define: { 'import.meta.url': 'hostLocation' },
    // A user's bundler leaves this `require` alone, since it is a parameter. The parentheses make
    // V8 compile the function at once instead of parsing it twice.
    banner: { js: 'module.exports = (function (require, hostLocation, shared) {' },
    footer: { js: 'return shared;\n});' },
    plugins: [{ name: 'class-names', renderChunk: (code) => ({ code: restoreClassNames(code) }) }],
  });
}
