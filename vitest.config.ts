import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, join } from 'node:path';
import { defaultExclude, defineConfig, type Plugin } from 'vitest/config';
import { cache, entries, textExtensions } from './scripts/build/layout.ts';
import { skipReporter } from './test/support/skip-reporter.ts';

/** Where the matrix command wants this run's counts. */
const report = process.env.CPYTHON_FFI_REPORT;

const textId = /^virtual:text:(.*)\.js$/;

/** Loads files as their text. Ending in `.js` keeps Vite from taking them for pages and style sheets. */
const filesAsText: Plugin = {
  name: 'files-as-text',
  enforce: 'pre',
  resolveId(id, importer = '') {
    if (textId.test(id)) return id;
    const isText = id.startsWith('.') && textExtensions.includes(extname(id));
    return isText ? `virtual:text:${join(importer, '..', id)}.js` : null;
  },
  load(id) {
    const path = textId.exec(id)?.[1];
    return path && `export default ${JSON.stringify(readFileSync(path, 'utf8'))}`;
  },
};

/**
 * Folders of `test` that are slow or need a large install. `npm test` leaves them out, and
 * `vitest run --mode=NAME` runs one of them alone.
 */
const separateSuites = ['wheels', 'arm64', 'deploy', 'error-paths', 'manual'];

/** The tests of tools and packaging are slow, so `--mode=runtime` leaves them out of further runs. */
const toolTests = [
  'test/**/generator.once.test.ts',
  'test/{package,released}/**',
  'test/bind/command.once.test.ts',
];

function testFiles(mode: string): { include: string[]; exclude?: string[] } {
  if (separateSuites.includes(mode)) return { include: [`test/${mode}/**/*.test.ts`] };
  const leftOut = process.platform === 'win32' ? separateSuites : [...separateSuites, 'windows'];
  const exclude = [...defaultExclude, ...leftOut.map((name) => `test/${name}/**`)];
  if (mode === 'runtime') exclude.push(...toolTests);
  return { include: ['test/**/*.test.ts'], exclude };
}

export default defineConfig(({ mode }) => ({
  cacheDir: join(cache, 'vite'),
  plugins: [filesAsText],
  // Node 20 has no `using`.
  oxc: { target: 'node20' },
  resolve: {
    alias: entries.map(({ specifier, source }) => ({
      find: new RegExp(`^${specifier}$`),
      replacement: source,
    })),
  },
  test: {
    ...testFiles(mode),
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/tracing.ts',
    reporters: ['default', skipReporter, ...(report ? ['json'] : [])],
    outputFile: report,
    // A process holds one interpreter, so test files share both.
    pool: 'forks',
    isolate: false,
    maxWorkers: Math.min(availableParallelism(), 4),
    execArgv: ['--expose-gc'],
    // The matrix would otherwise compile the same source once for each Python.
    experimental: { fsModuleCache: true, fsModuleCachePath: join(cache, 'modules') },
    // These catch hangs. No test is timed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
