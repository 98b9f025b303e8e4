/**
 * Has tsup bundle each part as CommonJS, with a source map. A CommonJS file runs once, whether it is
 * reached by `import` or by `require`, so there is one interpreter and one set of classes.
 */
import { build as tsup } from 'tsup';
import { restoreClassNames } from './class-names.ts';
import { importsAcrossParts } from './imports.ts';
import { dist, root, textExtensions } from './layout.ts';
import type { Division } from './parts.ts';

export async function bundle(division: Division): Promise<void> {
  await tsup({
    config: false,
    entry: [import.meta.filename.replaceAll('\\', '/')],
    outDir: dist,
    format: 'cjs',
    outExtension: () => ({ js: '.cjs' }),
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    removeNodeProtocol: false,
    silent: true,
    loader: Object.fromEntries(textExtensions.map((ending) => [ending, 'text' as const])),
    esbuildPlugins: [importsAcrossParts(division)],
    esbuildOptions(options) {
      options.absWorkingDir = root;
      options.entryPoints = Object.fromEntries(
        division.parts.map(({ name }) => [name, `part:${name}`]),
      );
    },
    plugins: [{ name: 'class-names', renderChunk: (code) => ({ code: restoreClassNames(code) }) }],
  });
}
