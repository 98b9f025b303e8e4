/**
 * Finds koffi's binary, the only part of koffi that is used. It must be found after a bundler has
 * moved this code, and a tool that copies a program's files must see that it is needed.
 */
import { isFile, listFolder } from './files.ts';
import { builtin, requireFrom, runningFile } from './host.ts';

const PREBUILT = `@koromix/koffi-${process.platform}-${process.arch}`;

function attempt<Item>(find: () => Item[]): Item[] {
  try {
    return find();
  } catch {
    return [];
  }
}

/** Where Node's resolution leads from `file`, for koffi as it comes and as built from source. */
function resolvedFolders(file: string): string[] {
  const { dirname, join } = builtin('node:path');
  // A bundle may be unable to reach koffi, as under pnpm, and still reach this package.
  const [own = file] = attempt(() => [requireFrom(file).resolve('cpython-ffi/package.json')]);
  const [main] = [own, file].flatMap((from) => attempt(() => [requireFrom(from).resolve('koffi')]));
  if (main === undefined) return [];
  const prebuilt = attempt(() => [dirname(requireFrom(main).resolve(PREBUILT))]);
  return [...prebuilt, join(dirname(main), 'build', 'koffi')];
}

/**
 * Where installers put the binary, seen from `dist`: beside this package, inside it, and in pnpm's
 * store. `@vercel/nft`, ncc and Next.js read these expressions and copy what they name, and ncc
 * rewrites them, so each must stay spelled out. A `require` of koffi would not do: those tools miss
 * the binary behind it, and other bundlers fail on it.
 */
function tracedFolders(): string[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the tools must see this module
  const path = require('node:path') as typeof import('node:path');
  const scopes = [
    path.join(__dirname, '../../@koromix'),
    path.join(__dirname, '../node_modules/@koromix'),
    path.join(__dirname, '../../../../node_modules/@koromix'),
  ];
  return scopes.map((scope) => builtin('node:path').join(scope, PREBUILT.split('/')[1]));
}

/** Where a copy lies when only the traced files were deployed, with this code in a bundle beneath. */
function foldersAbove(file: string): string[] {
  const { dirname, join } = builtin('node:path');
  const folder = dirname(file);
  if (folder === file) return [];
  const within = ['', 'cpython-ffi/node_modules', '.pnpm/node_modules'];
  return [
    ...within.map((path) => join(folder, 'node_modules', path, PREBUILT)),
    ...foldersAbove(folder),
  ];
}

/** A folder has a binary for each C library. That for this system's comes first. */
function binariesIn(folder: string): string[] {
  const hasMusl = listFolder('/lib').some((name) => name.startsWith('ld-musl'));
  const rank = (name: string): number => Number(name.startsWith('musl') !== hasMusl);
  return listFolder(folder)
    .sort((a, b) => rank(a) - rank(b))
    .map((name) => builtin('node:path').join(folder, name, 'koffi.node'))
    .filter(isFile);
}

/** The files that may be koffi's binary, the likeliest first. Later places are searched only if need be. */
export function* addonFiles(): Generator<string> {
  const file = runningFile();
  for (const search of [resolvedFolders, tracedFolders, foldersAbove]) {
    for (const folder of attempt(() => search(file))) yield* binariesIn(folder);
  }
}

/** What to tell someone for whom none of `addonFiles` would load. */
export function missingAddon(failures: Error[]): Error {
  const advice =
    failures.length > 0
      ? `Cannot load koffi's binary: ${failures[0].message}`
      : `Cannot find module 'koffi', or its binary in ${PREBUILT}, from ${runningFile()}. ` +
        'If that file is a bundle, run `npm install koffi` in its folder or one above it, on the ' +
        'system that runs it and without --omit=optional. See docs/deploying.md in cpython-ffi.';
  const error = new Error(advice, { cause: failures[0] });
  return Object.assign(error, {
    code: failures.length > 0 ? 'ERR_DLOPEN_FAILED' : 'MODULE_NOT_FOUND',
  });
}
