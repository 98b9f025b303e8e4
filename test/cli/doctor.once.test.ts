import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { makeVenv } from '../runtime/scripts.ts';
import { isWindows, type Outcome, python, run, temporaryFolder } from '../support/index.ts';

const COMMAND = join(import.meta.dirname, '../../dist/cli.cjs');

/** On a machine that seems to have no Python but those that the test names. */
function doctor(args: string[], env: NodeJS.ProcessEnv = {}): Outcome {
  const empty = temporaryFolder();
  const bare = { PATH: empty, HOME: empty, PYENV_ROOT: empty, XDG_DATA_HOME: empty };
  const unset = {
    VIRTUAL_ENV: undefined,
    CONDA_PREFIX: undefined,
    UV_PYTHON_INSTALL_DIR: undefined,
  };
  const options = { cwd: empty, env: { ...bare, ...unset, ...env } };
  return run(process.execPath, [COMMAND, 'doctor', ...args], options);
}

test('doctor says which Python was chosen, why, and what else there is', () => {
  const { folder, executable } = makeVenv();
  // Under Wine, the environment's program finds its DLL on the PATH.
  const path = isWindows ? { PATH: dirname(python.executable) } : {};
  const { status, stdout } = doctor([], { VIRTUAL_ENV: folder, ...path });
  expect(stdout).toMatch('It was chosen by CPYTHON_FFI_PYTHON, which comes before VIRTUAL_ENV.');
  expect(stdout).toMatch(/Executable +(.*)\n +Library +.*python/i);
  expect(stdout).toMatch('No problem was found.');
  expect(stdout).toMatch(`usable  VIRTUAL_ENV  ${executable}`);
  expect(status).toBe(0);
});

test('--json reports a failure and the usable alternatives, with status 1', () => {
  const { status, stdout } = doctor(['--json', '--python', 'no-such-python']);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    python: null,
    problems: [{ severity: 'error', code: 'ERR_PYTHON_NOT_FOUND' }],
    others: [{ executable: python.executable, foundBy: 'CPYTHON_FFI_PYTHON', problem: null }],
  });
  expect(status).toBe(1);
});

test('a module that does not import is a warning, and a failed start an error', () => {
  const PYTHONPATH = temporaryFolder({
    '_sqlite3.py': 'raise ImportError("no libsqlite3")',
    'sqlite3.py': 'import _sqlite3',
  });
  const warned = doctor([], { PYTHONPATH });
  expect(warned.stdout).toMatch(
    "Warning: `import sqlite3` fails with ImportError('no libsqlite3')",
  );
  const failed = doctor([], { PYTHONHOME: PYTHONPATH });
  expect(failed.stdout).toMatch(/Error: .*PYTHONHOME is .*Leave it out/);
  expect([warned.status, failed.status]).toEqual([0, 1]);
});

test('--help succeeds, and an unknown option is status 2', () => {
  const [help, misuse] = [doctor(['--help']), doctor(['--jsno'])];
  expect([help.status, misuse.status]).toEqual([0, 2]);
  expect(help.stdout).toMatch('--json');
  expect(misuse.stderr).toMatch('--jsno');
});
