/** Starting Python on Windows: where DLLs are found, the encoding of output, and the environment. */
import { cpSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { quoted, script } from '../runtime/scripts.ts';
import { outputOf, python, runNode, runNodeJson, temporaryFolder } from '../support/index.ts';

/** A second installation, which shares the standard library through PYTHONPATH. */
function copyOfPython(): { folder: string; env: NodeJS.ProcessEnv } {
  const [home, folder] = [dirname(python.executable), temporaryFolder({ 'Lib/os.py': '' })];
  for (const name of readdirSync(home).filter((each) => /^DLLs$|\.(exe|dll)$/.test(each))) {
    cpSync(join(home, name), join(folder, name), { recursive: true });
  }
  return { folder, env: { CPYTHON_FFI_PYTHON: folder, PYTHONPATH: join(home, 'Lib') } };
}

test('an extension finds a DLL beside python.exe, and where conda keeps them', () => {
  const { folder, env } = copyOfPython();
  const source = script(`show(failure(() => py('import sqlite3'))?.message ?? 'imported')`);
  let place = join(folder, 'DLLs');
  const outcomes = ['', 'Library\\bin', 'elsewhere'].map((part) => {
    mkdirSync(join(folder, part), { recursive: true });
    renameSync(join(place, 'sqlite3.dll'), join((place = join(folder, part)), 'sqlite3.dll'));
    return runNodeJson(source, { env });
  });
  expect(outcomes).toEqual(['imported', 'imported', expect.stringMatching('DLL load failed')]);
});

test('redirected streams are in UTF-8, as Node has them', () => {
  const source = script(
    `console.log('é'); py('import sys; print(input(), "😀"); print("ж", file=sys.stderr)')`,
  );
  expect(runNode(source, { input: '日本\n' })).toMatchObject({
    stdout: 'é\n日本 😀\n',
    stderr: 'ж\n',
  });
});

test.each([
  [{ PYTHONIOENCODING: 'cp850' }, {}, 'cp850 strict'],
  [{ PYTHONIOENCODING: ':replace' }, {}, 'utf-8 replace'],
  [{ PYTHONIOENCODING: 'cp850' }, { isolated: true }, 'utf-8 surrogateescape'],
  [{ PYTHONUTF8: '0' }, {}, expect.stringMatching(/^cp\d+ /)],
])('with %j and %j, output is in %s', (env, options, expected) => {
  const source = script(`
    initialize(${JSON.stringify(options)});
    py('import sys; print(sys.stdout.encoding, sys.stdout.errors, end="")');`);
  expect(outputOf(runNode(source, { env }))).toEqual(expected);
});

test('Python sees what Node set and deleted after the C runtime was loaded', () => {
  const source = script(`
    C.load();
    process.env.ADDED = 'é😀';
    delete process.env.DELETED;
    show(value('[__import__("os").environ.get(name) for name in ("ADDED", "DELETED")]'));`);
  expect(runNodeJson(source, { env: { DELETED: 'old' } })).toEqual(['é😀', null]);
});

test("Python's children write to the standard streams, and Node's do not keep them open", () => {
  const cwd = temporaryFolder({ 'work.py': 'def square(x): return x * x' });
  const source = quoted(`
    import multiprocessing, os, sys, work
    os.system("echo system")
    os.spawnl(os.P_WAIT, sys.executable, "python", "-Sc", "print('spawn')")
    with multiprocessing.Pool(1) as pool:
        print(pool.map(work.square, [2, 3]), pool.map(os.system, ["exit 3"]))
    print([os.get_inheritable(descriptor) for descriptor in range(3)])`);
  expect(outputOf(runNode(script(`py(${source})`), { cwd }))).toBe(
    'system\nspawn\n[4, 9] [3]\n[False, False, False]\n',
  );
});
