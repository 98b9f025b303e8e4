/**
 * Bundles the entry points into ES modules that share their common code. Compiling is most of what
 * an import costs, so an entry point should bring in only the layers that it needs.
 */
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build as tsup } from 'tsup';
import { cache, entries, textExtensions, writeText } from './layout.ts';

/** The names under which each entry point also exports what its thin files need. */
export const HOOKS = ['$onLateValues'];

/**
 * Every entry point starts with the whole of the raw and the object layers. That keeps the
 * bundler from cutting inside either.
 */
function entrySource(path: string): string {
  return `export { onLateValues as $onLateValues } from '../../src/capi/late-values.ts';
import '../../src/entries/capi.ts';
import '../../src/entries/index.ts';
export * from '../../${path}';
`;
}

/** The text of each module by file name. An entry point's is `NAME.js`, and the command's `cli.js`. */
export async function bundle(): Promise<Map<string, string>> {
  const sources = entries.map(({ name }) => [name, `src/entries/${name}.ts`]);
  sources.push(['cli', 'src/cli/main.ts']);
  const entry: Record<string, string> = {};
  for (const [name, path] of sources) {
    entry[name] = join(cache, 'entries', `${name}.ts`).replaceAll('\\', '/');
    writeText(entry[name], entrySource(path));
  }
  const outDir = join(cache, 'bundle');
  rmSync(outDir, { recursive: true, force: true });
  await tsup({
    config: false,
    entry,
    outDir,
    format: 'esm',
    splitting: true,
    outExtension: () => ({ js: '.js' }),
    platform: 'node',
    target: 'node20',
    external: ['koffi'],
    removeNodeProtocol: false,
    silent: true,
    loader: Object.fromEntries(textExtensions.map((ending) => [ending, 'text' as const])),
    define: { 'import.meta.url': 'hostLocation' },
    // Whatever package.json says of side effects, layers register with each other as they load.
    esbuildOptions: (options) => void (options.ignoreAnnotations = true),
  });
  return new Map(
    readdirSync(outDir).map((file) => [file, readFileSync(join(outDir, file), 'utf8')]),
  );
}
