/** A pyenv shim takes several times longer to run than Python does, so the plain cases are read. */
import { isProgram, readText } from './files.ts';
import { builtin } from './host.ts';

function selectedVersions(root: string): string[] {
  const { dirname, join, resolve } = builtin('node:path');
  const { PYENV_VERSION, PYENV_DIR } = process.env;
  if (PYENV_VERSION) return PYENV_VERSION.split(':');
  let text: string | undefined;
  for (const start of PYENV_DIR ? [PYENV_DIR, '.'] : ['.']) {
    for (let folder = resolve(start); text === undefined; folder = dirname(folder)) {
      text = readText(join(folder, '.python-version'));
      if (folder === dirname(folder)) break;
    }
  }
  text ??= readText(join(root, 'version')) ?? '';
  return text.split('\n').flatMap((line) => /^\s*([^#\s]\S*)/.exec(line)?.[1] ?? []);
}

/** The program that a shim would run, or `undefined` when only running it can tell. */
export function behindPyenvShim(shim: string, script: string): string | undefined {
  const { basename, join } = builtin('node:path');
  const root = /^export PYENV_ROOT="([^"$`\\]+)"$/m.exec(script)?.[1];
  if (root === undefined || !/pyenv" exec "\$program"/.test(script)) return undefined;
  const version = selectedVersions(root).at(0);
  if (version === undefined || version !== basename(version)) return undefined;
  const program = join(root, 'versions', version, 'bin', basename(shim));
  return isProgram(program) ? program : undefined;
}
