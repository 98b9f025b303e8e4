import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { choosePython, programsInFolder } from '../../src/loader/choose.ts';
import { behindPyenvShim } from '../../src/loader/pyenv.ts';
import { isWindows, temporaryFolder } from '../support/index.ts';

const home = process.cwd();

afterEach(() => {
  vi.unstubAllEnvs();
  process.chdir(home);
});

/** Enters a folder of empty programs, with nothing in the environment that names a Python. */
function enter(programs: string[], files: Record<string, string> = {}): string {
  const folder = temporaryFolder({
    ...Object.fromEntries(programs.map((path) => [path, ''])),
    ...files,
  });
  for (const path of programs) chmodSync(join(folder, path), 0o755);
  process.chdir(folder);
  for (const name of [
    'CPYTHON_FFI_PYTHON',
    'VIRTUAL_ENV',
    'CONDA_PREFIX',
    'PYENV_VERSION',
    'PYENV_DIR',
  ]) {
    vi.stubEnv(name, '');
  }
  vi.stubEnv('PATH', ['early', 'late'].map((name) => join(folder, name)).join(delimiter));
  return folder;
}

const inside = (folder: string): string => programsInFolder(folder)[0];
const command = (path: string): string => (process.platform === 'win32' ? `${path}.exe` : path);

test('each source outranks those after it', () => {
  const environments = ['conda', 'venv', 'named', 'option'].map(inside);
  const folder = enter([
    ...['early/python', 'late/python3'].map(command),
    ...environments,
    inside('project/.venv'),
  ]);
  const chosen = (source: string, path: string): object => ({
    source,
    executable: join(folder, path),
  });
  expect(choosePython()).toEqual(
    chosen('PATH', command(isWindows ? 'early/python' : 'late/python3')),
  );
  process.chdir('project');
  expect(choosePython()).toEqual(chosen('.venv', inside('project/.venv')));
  ['CONDA_PREFIX', 'VIRTUAL_ENV', 'CPYTHON_FFI_PYTHON'].forEach((name, index) => {
    vi.stubEnv(name, join(folder, ['conda', 'venv', 'named'][index]));
    expect(choosePython()).toEqual(chosen(name, environments[index]));
  });
  expect(choosePython('../option')).toEqual(chosen('option', inside('option')));
});

test('a choice is a path, a command name or a folder', () => {
  const folder = enter([command('late/python3.12'), inside('env'), command('é x/py')]);
  const found = ['python3.12', 'env', 'é x/py'].map((value) => choosePython(value).executable);
  const expected = [command('late/python3.12'), inside('env'), command('é x/py')];
  expect(found).toEqual(expected.map((path) => join(folder, path)));
});

test.each(['CPYTHON_FFI_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX'])(
  'a %s that names nothing is an error, though the PATH has a Python',
  (name) => {
    const gone = join(enter([command('early/python3')]), 'gone');
    vi.stubEnv(name, gone);
    expect(choosePython).toThrow(`No Python was found at "${gone}", chosen by ${name}.`);
  },
);

test('an empty .venv and an empty PATH are errors that say what was tried', () => {
  const folder = enter([], { 'project/.venv/pyvenv.cfg': '' });
  // Windows goes on to its registry, for which test/windows has the same check.
  if (!isWindows)
    expect(choosePython).toThrow(/neither python3 nor python is on the PATH \(.*early/);
  process.chdir('project');
  expect(choosePython).toThrow(join(folder, inside('project/.venv')));
});

test('Windows environments keep the interpreter in Scripts, and conda at the top', () => {
  expect(programsInFolder('C:\\my env', 'win32')).toEqual([
    'C:\\my env\\Scripts\\python.exe',
    'C:\\my env\\python.exe',
  ]);
});

if (process.platform !== 'win32') {
  test("a pyenv shim is read in pyenv's order, and left to run when in doubt", () => {
    const program = (version: string): string => `pyenv/versions/${version}/bin/python3`;
    const folder = enter(['3.9.1', '3.10.1', '3.11.1'].map(program), {
      'pyenv/version': '3.9.1\n',
      'project/.python-version': '# pinned\r\n3.10.1\r\n3.9.1\r\n',
      'project/deep/file': '',
    });
    const root = join(folder, 'pyenv');
    const script = `export PYENV_ROOT="${root}"\nexec "${root}/libexec/pyenv" exec "$program" "$@"`;
    const behind = (): string | undefined => behindPyenvShim(join(root, 'shims/python3'), script);
    expect(behind()).toBe(join(folder, program('3.9.1')));
    process.chdir('project/deep');
    expect(behind()).toBe(join(folder, program('3.10.1')));
    vi.stubEnv('PYENV_VERSION', '3.11.1:3.9.1');
    expect(behind()).toBe(join(folder, program('3.11.1')));
    for (const unclear of ['3.11', 'system', '../versions/3.9.1']) {
      vi.stubEnv('PYENV_VERSION', unclear);
      expect(behind()).toBeUndefined();
    }
  });
}
