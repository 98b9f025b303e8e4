/** From an interpreter to its shared library. */
import type { Choice } from './choose.ts';
import { isFile, readStart, readText, realPath } from './files.ts';
import { builtin } from './host.ts';
import { describeChoice, type Facts, probe, requireSupported } from './probe.ts';
import { behindPyenvShim } from './pyenv.ts';
import { StartError } from './start-error.ts';
import { isSupportedVersion } from './versions.ts';
import { dllBeside } from './windows/layout.ts';

/** An interpreter, past any shim, and the library to load for it. */
export interface Installation extends Choice {
  readonly library: string;
}

const MULTIARCH: Partial<Record<string, string>> = {
  x64: 'x86_64-linux-gnu',
  arm64: 'aarch64-linux-gnu',
};

function pathsUnder(prefix: string, tag: string, multiarch: string, platform: string): string[] {
  const { join } = builtin('node:path').posix;
  if (platform === 'darwin') {
    // A framework's prefix holds the library under the framework's name: Apple's is Python3.
    return ['Python', 'Python3', `lib/libpython${tag}.dylib`].map((name) => join(prefix, name));
  }
  return [`lib/${multiarch}`, 'lib64', 'lib'].flatMap((folder) =>
    ['.so.1.0', '.so'].map((ending) => join(prefix, folder, `libpython${tag}${ending}`)),
  );
}

/** Where the library of the interpreter that gave these facts may be, likeliest first. */
export function libraryPaths(facts: Facts, platform: string = process.platform): string[] {
  const { posix, win32 } = builtin('node:path');
  const [major, minor] = facts.version;
  if (platform === 'win32') {
    return [win32.join(facts.basePrefix, `python${major}${minor}${facts.debug ? '_d' : ''}.dll`)];
  }
  // The prefix is found at run time. LIBDIR dates from the build, and is stale after a move.
  const tag = `${major}.${minor}${facts.abiFlags}`;
  const paths = pathsUnder(facts.basePrefix, tag, facts.multiarch, platform);
  for (const folder of [facts.libraryFolder, facts.frameworkPrefix]) {
    for (const name of facts.libraryNames) {
      if (folder && name && !name.endsWith('.a')) paths.push(posix.join(folder, name));
    }
  }
  return [...new Set(paths)];
}

/** The installation's own program, for a virtual environment that holds a copy of it. */
function baseProgram(real: string): string {
  const { dirname, join } = builtin('node:path');
  const settings = readText(join(dirname(dirname(real)), 'pyvenv.cfg')) ?? '';
  const base = /^(?:base-)?executable\s*=\s*(.+?)\s*$/m.exec(settings)?.[1];
  return base === undefined ? real : realPath(base);
}

/**
 * The usual layout, recognised without running anything: PREFIX/bin/python3.N is a binary, and
 * the library of the same name is under PREFIX. On Windows the two lie side by side.
 */
function locateByLayout(choice: Choice): Installation | undefined {
  if (process.platform === 'win32') {
    const library = dllBeside(choice.executable);
    return library === undefined ? undefined : { ...choice, library };
  }
  const { basename, dirname } = builtin('node:path');
  const start = readStart(choice.executable, 1024).toString();
  if (start.startsWith('#!')) {
    const executable = behindPyenvShim(choice.executable, start);
    if (executable === undefined || executable === choice.executable) return undefined;
    return locateByLayout({ ...choice, executable });
  }
  const program = baseProgram(realPath(choice.executable));
  const name = /^python(3\.(\d+)d?)$/.exec(basename(program));
  if (name === null || !isSupportedVersion(3, Number(name[2]))) return undefined;
  const prefix = dirname(dirname(program));
  const paths = pathsUnder(prefix, name[1], MULTIARCH[process.arch] ?? '', process.platform);
  const library = paths.find(isFile);
  return library === undefined ? undefined : { ...choice, library };
}

/** How to get a shared library for this interpreter. `system` is the text of /etc/os-release. */
export function remedy(facts: Facts, platform: string, system: string): string {
  const version = `${facts.version[0]}.${facts.version[1]}`;
  const prefix = facts.basePrefix;
  if (/[\\/]\.?pyenv[\\/]/.test(prefix) && platform !== 'win32') {
    const install = `pyenv install --force ${facts.version.join('.')}`;
    return `Build it again with one: PYTHON_CONFIGURE_OPTS=--enable-shared ${install}`;
  }
  if (/[\\/]uv[\\/]/.test(prefix)) return `Run: uv python install --reinstall ${version}`;
  if (/conda|mamba|miniforge/i.test(prefix)) {
    return `Run: conda install --force-reinstall python=${version} (and libpython, where the channel has it)`;
  }
  if (/\\WindowsApps\\/i.test(prefix)) {
    return "Windows may keep the Microsoft Store's Python from other programs. Install python.org's.";
  }
  if (platform === 'win32') return 'Repair the installation, or install Python from python.org.';
  if (platform === 'darwin') {
    return `Use a framework build, from python.org or from: brew install python@${version}`;
  }
  const family = prefix === '/usr' ? (system.match(/^ID(_LIKE)?=.*$/gm) ?? []).join(' ') : '';
  if (/debian|ubuntu/.test(family)) {
    return `Run: apt install libpython${version}${facts.debug ? '-dbg' : ''}`;
  }
  if (/fedora|rhel/.test(family)) return `Run: dnf install python${version}-libs`;
  if (/suse/.test(family)) return `Run: zypper install libpython${version.replace('.', '_')}-1_0`;
  if (/alpine/.test(family)) return 'Run: apk add python3';
  return 'Build Python with ./configure --enable-shared, or name another in CPYTHON_FFI_PYTHON.';
}

/**
 * The installation behind a choice. `open` is given each library that exists until it accepts one,
 * by returning. Throws, with every path and what was wrong with it, if none is left.
 */
export function findInstallation(choice: Choice, open: (library: string) => unknown): Installation {
  const failures = new Map<string, string>();
  const opens = (library: string): boolean => {
    if (failures.has(library)) return false;
    try {
      if (!isFile(library)) throw new Error('no such file');
      open(library);
      return true;
    } catch (error) {
      if (error instanceof StartError) throw error;
      failures.set(library, (error as Error).message);
      return false;
    }
  };
  const usual = locateByLayout(choice);
  if (usual !== undefined && opens(usual.library)) return usual;

  const facts = probe(choice);
  requireSupported(choice, facts);
  const library = libraryPaths(facts).find(opens);
  if (library !== undefined) return { ...choice, executable: facts.executable, library };
  throw new StartError(
    'ERR_PYTHON_NO_LIBRARY',
    `Python ${facts.version.join('.')} at ${describeChoice(choice)} has no usable shared library. ` +
      `Tried:\n${[...failures].map(([path, why]) => `  ${path}: ${why}\n`).join('')}` +
      remedy(facts, process.platform, readText('/etc/os-release') ?? ''),
  );
}

/** Equal for two interpreters exactly when they would see the same packages. */
export function environmentOf(executable: string): string {
  const { dirname, join } = builtin('node:path');
  const folders = [dirname(executable), dirname(dirname(executable))];
  return realPath(folders.find((folder) => isFile(join(folder, 'pyvenv.cfg'))) ?? executable);
}
