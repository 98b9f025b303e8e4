/**
 * A process holds one library of each name, and Node has loaded the system's C++ runtime before any
 * JavaScript runs. conda brings a newer one, which its packages need. Two cannot be loaded side by
 * side, since glibc merges some of their variables and not others. So this file words the remedy.
 */
import { startupObjects } from './elf.ts';
import { isFile, readText, realPath } from './files.ts';
import { builtin } from './host.ts';
import { library } from './library.ts';
import { glibcVersion } from './system.ts';

/** The libraries of GCC that Node loads, and the pattern of the versions that each offers. */
const RUNTIME = {
  'libstdc++.so.6': /(?<=\0)(?:GLIBCXX|CXXABI)_[\d.]+(?=\0)/g,
  'libgcc_s.so.1': /(?<=\0)GCC_[\d.]+(?=\0)/g,
};

function versionsIn(file: string, pattern: RegExp): string[] {
  return readText(file)?.match(pattern) ?? [];
}

/** The libraries in a folder that offer a version that the process's copy lacks. */
function newerLibrariesIn(folder: string): string[] {
  const loaded = startupObjects();
  return Object.entries(RUNTIME).flatMap(([name, pattern]) => {
    const ours = loaded.find((object) => object.name === name)?.file;
    const theirs = builtin('node:path').join(realPath(folder), name);
    if (ours === undefined || !isFile(ours)) return [];
    const had = new Set(versionsIn(ours, pattern));
    return versionsIn(theirs, pattern).some((version) => !had.has(version)) ? [theirs] : [];
  });
}

function quoteForShell(text: string): string {
  return /^[\w/.:+@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** What to do, if one of these folders has a newer C++ runtime than the process. */
export function runtimeRemedy(folders: readonly string[]): string | undefined {
  if (glibcVersion() === undefined) return undefined;
  const newer = folders.map(newerLibrariesIn).find((found) => found.length > 0);
  if (newer === undefined) return undefined;
  const preloads = [process.env.LD_PRELOAD ?? [], newer].flat().filter(Boolean).join(':');
  // LD_PRELOAD takes a space or a colon for the end of a path.
  const setting = /[ :]/.test(newer[0])
    ? `LD_LIBRARY_PATH=${quoteForShell(builtin('node:path').dirname(newer[0]))}`
    : `LD_PRELOAD=${quoteForShell(preloads)}`;
  return (
    `Node has loaded an older C++ runtime than ${newer.join(' and ')}, and a process can hold only ` +
    `one. Start Node with the newer one:\n  ${setting} node ...`
  );
}

/** The folders in which a file's libraries are found when Node's are not in the way. */
function foldersSearchedBy(file: string): string[] {
  const { stdout } = builtin('node:child_process').spawnSync('ldd', [file], {
    encoding: 'utf8',
    timeout: 10_000,
  });
  const found = (stdout ?? '').matchAll(/=> (\/.*)\/lib(?:stdc\+\+|gcc_s)\.so/g);
  return Array.from(found, ([, folder]) => folder);
}

const MISSING_VERSION =
  /lib(?:stdc\+\+|gcc_s)\.so[\d.]*: version `[\w.]+' not found \(required by (\/.+)\)/;

/**
 * An error's message, with the remedy if it is glibc's complaint about this. `python` also searches
 * the folder of `libpython`, on behalf of the modules that it loads.
 */
export function withRuntimeRemedy(message: string): string {
  const file = message.includes("' not found (") ? MISSING_VERSION.exec(message)?.[1] : undefined;
  if (file === undefined || !isFile(file)) return message;
  const remedy = runtimeRemedy([
    ...foldersSearchedBy(file),
    builtin('node:path').dirname(library().path),
  ]);
  return remedy === undefined ? message : `${message}\n${remedy}`;
}
