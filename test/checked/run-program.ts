import { buildSync } from 'esbuild';
import { basename, join } from 'node:path';
import { cache, root } from '../../scripts/build/layout.ts';
import { isWindows, run, type RunOptions } from '../support/index.ts';
import { rmSync } from 'node:fs';

/** Bundles a program with the source that it imports, and returns the new file's path. */
export function bundleProgram(source: string): string {
  const outfile = join(cache, 'programs', `${basename(source, '.ts')}-${process.pid}.mjs`);
  buildSync({
    entryPoints: [source],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    loader: { '.py': 'text' },
  });
  return outfile;
}

/**
 * Runs one of `programs/` in a child process and returns its report. They are bundled from the
 * source, since they watch the table and the dispatch of raw calls, which the package keeps private.
 */
export function runProgram<Report>(name: string, args: string[], options: RunOptions = {}): Report {
  const outfile = bundleProgram(join(root, 'test', 'checked', 'programs', `${name}.ts`));
  try {
    const { status, signal, stdout, stderr } = run(process.execPath, [outfile, ...args], {
      timeout: 300_000,
      ...options,
    });
    // On Windows, what the calls wrote through C's own buffer follows the report.
    const lines = stdout.trimEnd().split('\n');
    const report = isWindows ? lines.findLast((line) => line.startsWith('{"')) : lines.at(-1);
    if (status === 0) return JSON.parse(report!) as Report;
    throw new Error(
      `The ${name} ended with ${signal ?? status}. Its last lines:\n${stderr.slice(-2000)}`,
    );
  } finally {
    rmSync(outfile);
  }
}
