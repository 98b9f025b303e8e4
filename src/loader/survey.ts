/** Every Python on this machine that is in a usual place, and whether it could be used. */
import {
  type Choice,
  installedOnWindows,
  pathFolders,
  programsInFolder,
  requests,
  resolveRequest,
} from './choose.ts';
import { isProgram, listFolder } from './files.ts';
import { builtin } from './host.ts';
import { environmentOf, findInstallation } from './locate.ts';
import { probe } from './probe.ts';
import { StartError, type StartErrorCode } from './start-error.ts';

export interface Sighting {
  readonly executable: string;
  /** Where it was seen: a variable's name, `PATH`, `py`, `registry`, `pyenv`, `uv` or `conda`. */
  readonly foundBy: string;
  readonly version: string | null;
  readonly library: string | null;
  readonly problem: { readonly code: StartErrorCode; readonly message: string } | null;
}

const PROGRAM_NAME =
  process.platform === 'win32'
    ? /^(python|pypy)(\d(\.\d+)?t?)?\.(exe|bat|cmd)$/i
    : /^(python|pypy)(\d(\.\d+)?[dt]*)?$/;

/** The folders in which version managers keep one installation to a subfolder. */
function managedFolders(): [manager: string, folder: string][] {
  const { join } = builtin('node:path');
  const home = builtin('node:os').homedir();
  const { APPDATA, PYENV_ROOT, UV_PYTHON_INSTALL_DIR, XDG_DATA_HOME } = process.env;
  const data = XDG_DATA_HOME ?? APPDATA ?? join(home, '.local', 'share');
  return [
    ['pyenv', join(PYENV_ROOT ?? join(home, '.pyenv'), 'versions')],
    ['pyenv', join(home, '.pyenv', 'pyenv-win', 'versions')],
    ['uv', UV_PYTHON_INSTALL_DIR ?? join(data, 'uv', 'python')],
    ...['.conda', 'miniconda3', 'miniforge3', 'anaconda3'].map((name): [string, string] => [
      'conda',
      join(home, name, 'envs'),
    ]),
  ];
}

function* programs(): Generator<[foundBy: string, executable: string]> {
  const { basename, join } = builtin('node:path');
  for (const folder of pathFolders()) {
    // Shims are slow to run, and stand for versions that their manager's folder lists.
    if (basename(folder) === 'shims') continue;
    for (const name of listFolder(folder)) {
      if (PROGRAM_NAME.test(name)) yield ['PATH', join(folder, name)];
    }
  }
  for (const { source, executable } of installedOnWindows()) yield [source, executable];
  for (const [manager, folder] of managedFolders()) {
    for (const name of listFolder(folder)) {
      const program = programsInFolder(join(folder, name)).find(isProgram);
      if (program !== undefined) yield [manager, program];
    }
  }
}

function examine(foundBy: string, named: string, choose: () => Choice): Sighting {
  let [executable, version]: [string, string | null] = [named, null];
  try {
    const choice = choose();
    executable = choice.executable;
    version = probe(choice).version.join('.');
    const found = findInstallation(choice, () => {});
    return {
      executable: found.executable,
      foundBy,
      version,
      library: found.library,
      problem: null,
    };
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    const problem = { code: error.code, message: error.message };
    return { executable, foundBy, version, library: null, problem };
  }
}

/** It runs each interpreter once, and loads none. `known` is one to leave out. */
export function surveyPythons(known: string | undefined): Sighting[] {
  const seen = new Set(known === undefined ? [] : [environmentOf(known)]);
  const isNew = (executable: string): boolean => {
    return seen.size < seen.add(environmentOf(executable)).size;
  };
  const sightings = requests()
    .map((request) => examine(request.source, request.value, () => resolveRequest(request)))
    .filter(({ executable }) => isNew(executable));
  for (const [foundBy, executable] of programs()) {
    if (isProgram(executable) && isNew(executable)) {
      sightings.push(examine(foundBy, executable, () => ({ source: 'PATH', executable })));
    }
  }
  return sightings;
}
