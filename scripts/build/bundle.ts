/**
 * Has tsup bundle each part as CommonJS, with a source map. A CommonJS file runs once, whether it is
 * reached by `import` or by `require`, so there is one interpreter and one set of classes.
 */
import { join } from 'node:path';
import { type Options, build as tsup } from 'tsup';
import { restoreClassNames } from './class-names.ts';
import { importsAcrossParts } from './imports.ts';
import { dist, root, textExtensions, writeText } from './layout.ts';
import { type Division, TRACED } from './parts.ts';

const COMMON: Options = {
  config: false,
  entry: { 'traced/binaries': TRACED },
  outDir: dist,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  removeNodeProtocol: false,
  silent: true,
};

export async function bundle(division: Division): Promise<void> {
  await tsup({ ...COMMON, outExtension: () => ({ js: '.js' }) });
  writeText(join(dist, 'traced', 'package.json'), '{ "type": "commonjs" }\n');

  await tsup({
    ...COMMON,
    outExtension: () => ({ js: '.cjs' }),
    sourcemap: true,
    loader: Object.fromEntries(textExtensions.map((ending) => [ending, 'text' as const])),
    esbuildPlugins: [importsAcrossParts(division)],
    esbuildOptions(options) {
      options.absWorkingDir = root;
      // tsup takes only files as entries, and these are generated modules.
      options.entryPoints = Object.fromEntries(
        division.parts.map(({ name }) => [name, `part:${name}`]),
      );
    },
    plugins: [{ name: 'class-names', renderChunk: (code) => ({ code: restoreClassNames(code) }) }],
  });
}
