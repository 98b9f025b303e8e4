/** Runs `cpython-ffi bind` as a user would. */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { cache, dist } from '../../scripts/build/layout.ts';
import { writeFiles } from '../support/folders.ts';
import { type Outcome, run } from '../support/index.ts';

/** A folder in which `cpython-ffi` resolves, holding `files`. It is removed when the test ends. */
export function project(files: Record<string, string> = {}): string {
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'bind-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function bind(cwd: string, ...args: string[]): Outcome {
  return run(process.execPath, [join(dist, 'cli.cjs'), 'bind', ...args], { cwd });
}

/** Runs a TypeScript script, from a folder other than its own. */
export function runScript(path: string): Outcome {
  return run(process.execPath, ['--import', 'tsx', path]);
}
