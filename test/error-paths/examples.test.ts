/** The examples that use the raw API are models of C code, so they must handle every failure. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run, writeScript } from '../support/index.ts';

const names = readdirSync(join(root, 'examples')).filter((name) => /^(raw-|demo)/.test(name));

test.each(names)('%s', { timeout: 600_000 }, (name) => {
  const script = writeScript(readFileSync(join(root, 'examples', name), 'utf8'), {
    typescript: true,
  });
  const command = [join(root, 'dist', 'cli.cjs'), 'trace', script, '--error-paths', '--quiet'];
  const { status, stdout } = run(process.execPath, command, { timeout: 600_000 });
  expect(stdout).toMatch(/\d\d* error paths tried, none wrong\.\n$/);
  expect(status).toBe(0);
});
