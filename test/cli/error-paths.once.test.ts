import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cache } from '../../scripts/build/layout.ts';
import { type Outcome, root, run, writeScript } from '../support/index.ts';

const script = writeScript(`import * as C from 'cpython-ffi/capi';
  C.Py_Initialize();
  const list = C.PyList_New(0);
  if (list !== null && C.PyList_Append(list, C.Py_None) === 0) C.Py_DECREF(list);
  console.log(process.argv[2]);`);

const command = (...args: string[]): Outcome =>
  run(process.execPath, [join(root, 'dist', 'cli.cjs'), 'trace', script, ...args, '--', 'ran']);

test('--error-paths tries each path in a process of its own, and writes the wrong one’s page', () => {
  const page = join(cache, 'error-paths.html');
  const { status, stdout } = command('--error-paths', '--quiet', '--html', page);
  expect(stdout).toMatch(
    /^ran\n.*no leaks.*\n2 error paths tried, 1 wrong.\nWhen PyList_Append at .*:4 fails/,
  );
  expect(stdout).toMatch(/from PyList_New at .*:3/);
  expect(status).toBe(1);
  expect(readFileSync(page, 'utf8')).toContain('made to fail, with MemoryError');
});

test('--fail-call runs one path, and prints its ledger', () => {
  const { status, stdout } = command('--fail-call=1');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/failed +PyList_New/)]);
});
