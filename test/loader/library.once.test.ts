import { copyFileSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { library } from '../../src/loader/library.ts';
import type { PythonInfo } from '../../src/runtime/public.ts';
import { type Failure, makeVenv, quoted, script } from '../runtime/scripts.ts';
import { python, runNodeJson, runPython, temporaryFolder } from '../support/index.ts';

const INFO = script('show(pythonInfo())');

function program(text: string): string {
  const path = join(temporaryFolder(), 'python');
  writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return path;
}

/** A copy of the interpreter under a new prefix, so that the paths from its build are stale. */
function relocate(name: string): { prefix: string; executable: string; library: string } {
  const prefix = join(temporaryFolder(), 'moved thé');
  const standard = runPython('import os; print(os.path.dirname(os.__file__))').trim();
  const libraries = join(prefix, basename(dirname(standard)));
  for (const folder of [join(prefix, 'bin'), libraries]) mkdirSync(folder, { recursive: true });
  symlinkSync(standard, join(libraries, basename(standard)));
  const executable = join(prefix, 'bin', name);
  copyFileSync(python.executable, executable);
  return { prefix, executable, library: join(libraries, basename(library().path)) };
}

test('importing loads nothing, and the usual layout is found without running anything', () => {
  const seen = runNodeJson(
    script(`
      const loaded = () => process.report.getReport().sharedObjects.filter((file) => /koffi|python/i.test(file.split(/[\\\\/]/).pop())).length;
      const counts = [loaded()];
      isInitialized();
      counts.push(loaded());
      const children = (await import('node:child_process')).default;
      if (process.platform === 'linux') children.spawnSync = null;
      C.load();
      show([...counts, loaded(), isInitialized()]);`),
  );
  expect(seen).toEqual([0, 1, 2, false]);
});

test('bad options and a missing Python are errors, after which a good choice works', () => {
  const { folder, executable } = makeVenv('copied', ['--copies']);
  const [errors, running, other] = runNodeJson<[Failure[], string, Failure]>(
    script(`
      const bad = ['python3', { python: '' }, { path: [] }, { argv: 'a' }, { argv: ['a\\0'] },
        { paths: [, 'a'] }, { warnings: ['\\ud800'] }, { isolated: 1 }, { python: 'no-such-python' }];
      const errors = bad.map((options) => failure(() => initialize(options)));
      C.load();
      initialize({ python: ${JSON.stringify(folder)} });
      const other = failure(() => initialize({ python: process.env.CPYTHON_FFI_PYTHON }));
      show([errors, pythonInfo().executable, other]);`),
  );
  expect(errors.map(({ name }) => name)).toEqual([
    ...Array<string>(8).fill('TypeError'),
    'StartError',
  ]);
  expect(errors[2].message).toMatch('There is no option `path`. There are: python, argv, paths');
  expect(errors[8].code).toBe('ERR_PYTHON_NOT_FOUND');
  expect(running).toBe(executable);
  expect(other.message).toMatch(`Python is already running as ${executable}, not`);
});

test('another package may use koffi first, and Python still gets its large stack', () => {
  const recurse = quoted(`
    def s(_): return sorted([1], key=s)
    try: s(1)
    except RecursionError: survived = True`);
  const seen = runNodeJson(
    script(`
      const koffi = (await import('koffi')).default;
      const abs = koffi.load(process.platform === 'win32' ? 'ucrtbase.dll' : null).func('int abs(int)');
      py(${recurse});
      const twice = Simple.def('export = lambda f: f(f(-3))');
      show([value('survived'), twice((n) => abs(n) * 2), koffi.config().sync_stack_size < 2 ** 24]);`),
  );
  expect(seen).toEqual([true, 12, true]);
});

if (process.platform === 'linux') {
  test('a wrapper script is asked which interpreter it runs, whatever else it prints', () => {
    const cwd = temporaryFolder({ 'json.py': 'raise SystemExit(1)' });
    const wrapper = program(`echo Welcome\nexec "${python.executable}" "$@"`);
    const info = runNodeJson<PythonInfo>(INFO, { python: wrapper, cwd });
    expect(info.executable).toBe(python.executable);
  });

  test('a program that is not Python is an error that quotes it', () => {
    const broken = program('echo "version not installed" >&2; exit 127');
    const error = runNodeJson<Failure>(script('show(failure(initialize))'), { python: broken });
    expect(error.code).toBe('ERR_PYTHON_NOT_FOUND');
    expect(error.message).toMatch(/does not run as a Python.*status 127\.\nversion not installed/);
  });

  test.each(['its usual name', 'another name'])(
    'a moved installation under %s uses its own library',
    (kind) => {
      const moved = relocate(
        kind === 'another name' ? 'snake' : basename(realpathSync(python.executable)),
      );
      copyFileSync(library().path, moved.library);
      const [info, conflict] = runNodeJson<[PythonInfo, Failure]>(
        script(
          `show([pythonInfo(), failure(() => C.load({ python: ${JSON.stringify(python.executable)} }))])`,
        ),
        { python: moved.executable },
      );
      expect(info).toMatchObject(moved);
      expect(conflict.message).toMatch(`is already loaded, from ${moved.library}`);
    },
  );

  test('without a usable library the error names the interpreter, the paths and a remedy', () => {
    const moved = relocate('snake');
    writeFileSync(moved.library, 'not a library');
    // As after a real move, where the folder of the build is gone.
    const staleBuild = `import sysconfig; sysconfig.get_config_vars()['LIBDIR'] = '/gone'`;
    const wrapper = program(`exec "${moved.executable}" "$1" "$2" "${staleBuild}\n$3"`);
    const error = runNodeJson<Failure>(script('show(failure(initialize))'), { python: wrapper });
    expect(error.code).toBe('ERR_PYTHON_NO_LIBRARY');
    expect(error.message).toMatch(
      `${wrapper} (chosen by CPYTHON_FFI_PYTHON) has no usable shared library`,
    );
    expect(error.message).toMatch(`${moved.library}: Failed to load`);
    expect(error.message).toMatch(/\/gone\/libpython.*: no such file\n[^]*--enable-shared/);
  });
}
