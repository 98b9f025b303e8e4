/** Finding Python on Windows: the PATH as the prompt reads it, the registry and the launcher. */
import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { choosePython } from '../../src/loader/choose.ts';
import { koffi } from '../../src/loader/koffi.ts';
import { findInstallation } from '../../src/loader/locate.ts';
import { surveyPythons } from '../../src/loader/survey.ts';
import { parseListing } from '../../src/loader/windows/launcher.ts';
import { script } from '../runtime/scripts.ts';
import { python, runNodeJson, temporaryFolder, writeFiles } from '../support/index.ts';

const [HKCU, HKLM] = [-0x7fffffffn, -0x7ffffffen];
const UNSET = ['CPYTHON_FFI_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX', 'PATH'];
const home = dirname(python.executable);
const dll = `python3${python.minor}.dll`;

const advapi = (declaration: string) => koffi().load('advapi32.dll').func(`int ${declaration}`);

/** Gives this process an empty hive until the test ends, and returns a way to fill it. */
function emptyHive(hive: bigint): (path: string, name: string, text: string) => void {
  const [parent, key] = [new BigInt64Array(1), new BigInt64Array(1)];
  const name = `cpython-ffi-test-${crypto.randomUUID()}`;
  const create = advapi('RegCreateKeyW(int64_t, str16, void *)');
  const override = advapi('RegOverridePredefKey(int64_t, int64_t)');
  create(HKCU, 'Software', parent);
  create(parent[0], name, key);
  override(hive, key[0]);
  onTestFinished(() => {
    override(hive, 0n);
    advapi('RegDeleteTreeW(int64_t, str16)')(parent[0], name);
  });
  const set = advapi('RegSetKeyValueW(int64_t, str16, str16, uint32_t, str16, uint32_t)');
  return (path, value, text) =>
    void set(hive, `Software\\Python\\${path}`, value, 1, text, 2 * text.length + 2);
}

/** The files by which an installation is recognised. `dllName` gives it another version. */
function installation(dllName = dll): string {
  const folder = temporaryFolder();
  copyFileSync(python.executable, join(folder, 'python.exe'));
  copyFileSync(join(home, dll), join(folder, dllName));
  return join(folder, 'python.exe');
}

beforeEach(() => UNSET.forEach((name) => vi.stubEnv(name, '')));
afterEach(() => void vi.unstubAllEnvs());

test("with no Python on the PATH, the installer's record is used", () => {
  const found = runNodeJson(script(`show([pythonInfo().source, value('6 * 7')])`));
  expect(found).toEqual(['registry', 42]);
});

test("the registry's newest usable Python is chosen, python.org's first", () => {
  const [machine, user] = [emptyHive(HKLM), emptyHive(HKCU)];
  expect(choosePython).toThrow('neither the py launcher nor the registry knows one');
  const chosen = (): string => choosePython().executable;

  const tooOld = installation('python38.dll');
  user('PythonCore\\3.8\\InstallPath', 'ExecutablePath', tooOld);
  user('PyLauncher\\3.13\\InstallPath', 'ExecutablePath', installation());
  user('PythonCore\\3.14\\InstallPath', '', join(temporaryFolder(), 'uninstalled'));
  expect(choosePython()).toEqual({ source: 'registry', executable: tooOld });

  const [other, older, newer] = [installation(), installation(), installation()];
  user('Ünïcode\\Any tag\\InstallPath', 'ExecutablePath', other);
  user('Ünïcode\\Any tag', 'SysVersion', '3.13');
  expect(chosen()).toBe(other);
  user('PythonCore\\3.9\\InstallPath', '', dirname(older));
  expect(chosen()).toBe(older);
  machine('PythonCore\\3.10\\InstallPath', '', `${dirname(newer)}\\`);
  expect(chosen()).toBe(newer);
});

test("the launcher's default comes before the registry, and the survey lists both", () => {
  const [listed, registered] = [installation(), installation()];
  emptyHive(HKLM);
  emptyHive(HKCU)('PythonCore\\3.13\\InstallPath', 'ExecutablePath', registered);
  // The launcher itself is not to be had under Wine, so this prints what it does.
  const listing = `@echo  -V:3.14   ${listed}\r\n@echo  -V:3.13 * ${python.executable}\r\n`;
  vi.stubEnv('PATH', temporaryFolder({ 'py.cmd': listing }));
  expect(choosePython()).toEqual({ source: 'py', executable: python.executable });
  expect(surveyPythons(undefined).slice(0, 3)).toMatchObject([
    { foundBy: 'py', executable: python.executable, problem: null },
    { foundBy: 'registry', executable: registered },
    { foundBy: 'py', executable: listed },
  ]);
});

test("both of the launcher's formats are read", () => {
  const old =
    'Installed Pythons found by py Launcher for Windows\r\n -3.9-64   C:\\A b\\python.exe *';
  const recent = ' -V:3.13t   C:\\P\\python3.13t.exe\r\n -V:Co/3.12 *  \\\\host\\é\\python.exe\r\n';
  expect(parseListing(`${old}\r\n${recent}`)).toEqual([
    { executable: 'C:\\A b\\python.exe', isDefault: true },
    { executable: 'C:\\P\\python3.13t.exe', isDefault: false },
    { executable: '\\\\host\\é\\python.exe', isDefault: true },
  ]);
});

test.each(['python.bat', 'python.cmd'])('a %s on the PATH leads to its Python', (name) => {
  const folder = join(temporaryFolder(), 'é & (a;b) ^');
  writeFiles(folder, { [name]: `@"${python.executable}" %*\r\n`, python: '#!/bin/sh' });
  vi.stubEnv('PATH', `"${folder}";${dirname(installation())}`);
  expect(findInstallation(choosePython(), () => {})).toEqual({
    source: 'PATH',
    executable: python.executable,
    library: join(home, dll),
  });
});

test("the Store's placeholder is passed over, and a working alias is not", () => {
  const folder = join(temporaryFolder(), 'WindowsApps');
  vi.stubEnv('PATH', `${folder};${home}`);
  writeFiles(folder, { 'python.cmd': '@exit 9009\r\n' });
  expect(choosePython().executable).toBe(python.executable);
  writeFiles(folder, { 'python.cmd': `@"${python.executable}" %*\r\n` });
  expect(choosePython().executable).toBe(join(folder, 'python.cmd'));
});

test('a Worker finds the PATH by any spelling of its name', () => {
  const source = `
    import { isMainThread, Worker } from 'node:worker_threads';
    import { pythonInfo } from 'cpython-ffi';
    const env = { ...process.env, Path: ${JSON.stringify(home)} };
    delete env.PATH;
    if (isMainThread) new Worker(new URL(import.meta.url), { env });
    else console.log(JSON.stringify(pythonInfo().source));`;
  expect(runNodeJson(source)).toBe('PATH');
});
