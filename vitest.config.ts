import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, join } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';
import { cache, entries, textExtensions } from './scripts/build/layout.ts';
import { skipReporter } from './test/support/skip-reporter.ts';

/** Where the matrix command wants this run's counts. */
const report = process.env.CPYTHON_FFI_REPORT;

const textSuffix = '.as-text.js';

/** Loads files as their text. The suffix keeps Vite from treating them as pages and style sheets. */
const filesAsText: Plugin = {
  name: 'files-as-text',
  enforce: 'pre',
  resolveId: (id, importer) =>
    importer !== undefined && id.startsWith('.') && textExtensions.includes(extname(id))
      ? join(importer, '..', id) + textSuffix
      : null,
  load: (id) =>
    id.endsWith(textSuffix)
      ? `export default ${JSON.stringify(readFileSync(id.slice(0, -textSuffix.length), 'utf8'))}`
      : null,
};

export default defineConfig({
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
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    reporters: ['default', skipReporter, ...(report ? ['json'] : [])],
    outputFile: report,
    // A process holds one interpreter, so test files share both.
    pool: 'forks',
    isolate: false,
    maxWorkers: Math.min(availableParallelism(), 4),
    execArgv: ['--expose-gc'],
    // These catch hangs. No test is timed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
