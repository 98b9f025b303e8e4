import { expect, test } from 'vitest';
import { libraryPaths, remedy } from '../../src/loader/locate.ts';
import { type Facts, probe, requireSupported } from '../../src/loader/probe.ts';
import { python } from '../support/index.ts';

const choice = { source: 'option', executable: python.executable } as const;

function facts(changes: Partial<Facts>): Facts {
  return {
    implementation: 'CPython',
    version: [3, 12, 4],
    executable: '',
    basePrefix: '/usr',
    bits: 64,
    debug: false,
    freeThreaded: false,
    abiFlags: '',
    libraryFolder: '',
    libraryNames: [],
    multiarch: '',
    frameworkPrefix: '',
    ...changes,
  };
}

test('the probe describes the interpreter under test', () => {
  const found = probe(choice);
  expect(found).toMatchObject({ implementation: 'CPython', bits: 64, debug: python.debug });
  expect(found.version[1]).toBe(python.minor);
  expect(() => requireSupported(choice, found)).not.toThrow();
});

test.each<[Partial<Facts>, string]>([
  [{ version: [2, 7, 18] }, 'it is Python 2.7.18'],
  [{ version: [3, 8, 20] }, 'it is Python 3.8.20'],
  [{ version: [3, 16, 0] }, 'it is Python 3.16.0'],
  [{ implementation: 'PyPy' }, 'it is PyPy 3.12.4'],
  [{ freeThreaded: true }, 'it is a free-threaded build'],
  [{ bits: 32 }, 'it is a 32-bit build'],
])('%j is refused', (changes, reason) => {
  expect(() => requireSupported(choice, facts(changes))).toThrow(reason);
});

test.each<[string, string, Partial<Facts>, string]>([
  [
    'Debian',
    'linux',
    { multiarch: 'aarch64-linux-gnu', abiFlags: 'd' },
    '/usr/lib/aarch64-linux-gnu/libpython3.12d.so.1.0',
  ],
  ['Fedora', 'linux', {}, '/usr/lib64/libpython3.12.so.1.0'],
  [
    'conda, whose settings name the archive',
    'linux',
    { basePrefix: '/c', libraryFolder: '/c/lib', libraryNames: ['libpython3.12.a'] },
    '/c/lib/libpython3.12.so',
  ],
  [
    'a separate LIBDIR',
    'linux',
    { libraryFolder: '/x', libraryNames: ['libpython3.12.so'] },
    '/x/libpython3.12.so',
  ],
  [
    'a framework',
    'darwin',
    { basePrefix: '/F/Python.framework/Versions/3.12' },
    '/F/Python.framework/Versions/3.12/Python',
  ],
  [
    'uv on macOS',
    'darwin',
    { basePrefix: '/u', libraryFolder: '/install/lib' },
    '/u/lib/libpython3.12.dylib',
  ],
  [
    'Windows',
    'win32',
    { basePrefix: 'C:\\Program Files\\Py' },
    'C:\\Program Files\\Py\\python312.dll',
  ],
  [
    'a Windows debug build',
    'win32',
    { basePrefix: 'C:\\Py', debug: true },
    'C:\\Py\\python312_d.dll',
  ],
])('the paths tried cover %s', (_, platform, changes, expected) => {
  const paths = libraryPaths(facts(changes), platform);
  expect(paths).toContain(expected);
  expect(paths.filter((path) => path.endsWith('.a'))).toEqual([]);
});

test.each([
  ['/usr', 'linux', 'ID=linuxmint\nID_LIKE="ubuntu debian"', 'apt install libpython3.12'],
  ['/usr', 'linux', 'ID=fedora', 'dnf install python3.12-libs'],
  ['/opt/python', 'linux', 'ID=debian', './configure --enable-shared'],
  [
    '/h/.pyenv/versions/3.12.4',
    'linux',
    'ID=debian',
    '--enable-shared pyenv install --force 3.12.4',
  ],
  ['/h/.local/share/uv/python/c', 'linux', '', 'uv python install --reinstall 3.12'],
  ['/h/miniforge3', 'darwin', '', 'conda install'],
  ['/opt/python', 'darwin', '', 'brew install python@3.12'],
  ['C:\\Py', 'win32', '', 'python.org'],
])('the remedy for %s on %s fits that system', (basePrefix, platform, system, expected) => {
  expect(remedy(facts({ basePrefix }), platform, system)).toContain(expected);
});
