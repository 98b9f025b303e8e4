/** Finds the module to bind, and says how the generated file will find it again. */
import * as py from '../../entries/bind.ts';
import { type PyObject, Simple, standsFor } from '../../entries/index.ts';
import { isIdentifier, literal } from './text.ts';

const { existsSync, realpathSync, statSync } = process.getBuiltinModule('node:fs');
const { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } =
  process.getBuiltinModule('node:path');

/** A lone file, or a module's name with the folder that holds its package, unless it is installed. */
export type Source = { file: string } | { name: string; folder?: string };

/** The command line cannot be followed. */
export class UsageProblem extends Error {}

const isPackage = (folder: string): boolean =>
  existsSync(join(folder, '__init__.py')) && isIdentifier(basename(folder));

/** A file in a package is imported as part of it, or its relative imports would fail. */
function sourceAt(file: string): Source {
  const stem = basename(file, '.py');
  if (!isIdentifier(stem) || !isPackage(dirname(file))) return { file };
  const parts = stem === '__init__' ? [] : [stem];
  let folder = dirname(file);
  for (; isPackage(folder); folder = dirname(folder)) parts.unshift(basename(folder));
  return { name: parts.join('.'), folder };
}

/** What a path or an importable name stands for. As for `python -m`, the working folder comes first. */
export function findSource(given: string): Source {
  const isName = extname(given) !== '.py' && given.split('.').every(isIdentifier);
  if (isName) {
    const [top, ...inner] = given.split('.');
    if (inner.length === 0 && existsSync(`${top}.py`)) return { file: realpathSync(`${top}.py`) };
    const path = join(top, ...inner);
    const isHere = isPackage(resolve(top)) || existsSync(`${path}.py`) || isPackage(resolve(path));
    return isHere ? { name: given, folder: realpathSync('.') } : { name: given };
  }
  const found = statSync(given, { throwIfNoEntry: false });
  if (found === undefined) throw new UsageProblem(`There is no file ${given}.`);
  if (found.isDirectory() && isPackage(resolve(given))) {
    return sourceAt(realpathSync(join(given, '__init__.py')));
  }
  if (found.isFile()) return sourceAt(realpathSync(given));
  throw new UsageProblem(`${given} is neither a Python file nor a package with an __init__.py.`);
}

/** Imports the module as the generated file will. What it prints meanwhile goes to standard error. */
export function importSource(source: Source): PyObject {
  const module = 'file' in source ? py.file(source.file) : py.module(source.name, source.folder);
  using stderr = Simple.getAttribute<PyObject>('sys', 'stderr');
  using redirection = Simple.call<PyObject>('contextlib', 'redirect_stdout', [stderr]);
  return redirection.with(() => module[standsFor])!;
}

/** How a file in `folder` names the source in its first line, and the expression that finds it. */
export function referTo(source: Source, folder: string, isCommonJs: boolean) {
  const wayTo = (path: string): string => {
    const way = relative(folder, path);
    if (isAbsolute(way)) throw new UsageProblem(`The output must be on the same drive as ${path}.`);
    return way.split(sep).join('/') || '.';
  };
  const expression = (way: string): string => {
    if (isCommonJs) return `__dirname + ${literal(`/${way}`)}`;
    const url = way.split('/').map(encodeURIComponent).join('/');
    return `new URL(${literal(/^\.\.?(\/|$)/.test(url) ? url : `./${url}`)}, import.meta.url)`;
  };
  if ('file' in source) {
    const way = wayTo(source.file);
    return { source: way, module: `py.file(${expression(way)})` };
  }
  const where = source.folder === undefined ? '' : `, ${expression(wayTo(source.folder))}`;
  return { source: source.name, module: `py.module(${literal(source.name)}${where})` };
}
