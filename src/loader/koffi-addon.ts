/** Finds koffi's binary, the only part of koffi that is used, also after a bundler has moved this code. */
import { isFile, listFolder } from './files.ts';
import { builtin, requireFrom, runningFile } from './host.ts';
import { binariesFromBundle, binariesNearby } from './traced-binaries.ts';

const PREBUILT = `@koromix/koffi-${process.platform}-${process.arch}`;

function attempt<Item>(find: () => Item[]): Item[] {
  try {
    return find();
  } catch {
    return [];
  }
}

/** A folder of koffi's has a subfolder for each C library. */
function binariesIn(folder: string): string[] {
  return listFolder(folder).map((name) => builtin('node:path').join(folder, name, 'koffi.node'));
}

/** Where Node's resolution leads from `file`, for koffi as it comes and as built from source. */
function resolvedBinaries(file: string): string[] {
  const { dirname, join } = builtin('node:path');
  // A bundle may be unable to reach koffi, as under pnpm, and still reach this package.
  const [own = file] = attempt(() => [requireFrom(file).resolve('cpython-ffi/package.json')]);
  const main = requireFrom(own).resolve('koffi');
  const prebuilt = attempt(() => [dirname(requireFrom(main).resolve(PREBUILT))]);
  return [...prebuilt, join(dirname(main), 'build', 'koffi')].flatMap(binariesIn);
}

/** Where a copy lies when only the traced files were deployed, with this code in a bundle beneath. */
function binariesAbove(file: string): string[] {
  const { dirname, join } = builtin('node:path');
  const folder = dirname(file);
  if (folder === file) return [];
  const modules = join(folder, 'node_modules');
  const stored = listFolder(join(modules, '.pnpm'))
    .filter((name) => name.startsWith(PREBUILT.replace('/', '+')))
    .map((name) => join('.pnpm', name));
  const nested = ['cpython-ffi', ...stored].map((owner) => join(modules, owner, 'node_modules'));
  const here = [...nested, modules].flatMap((each) => binariesIn(join(each, PREBUILT)));
  return [...here, ...binariesAbove(folder)];
}

const SEARCHES = [
  resolvedBinaries,
  () => binariesNearby().flatMap((find) => attempt(() => [find()])),
  () => binariesFromBundle().flatMap((find) => attempt(() => [find()])),
  binariesAbove,
];

/** The files that may be koffi's binary, the likeliest first. Later places are searched only if need be. */
export function* addonFiles(): Generator<string> {
  const file = runningFile();
  const hasMusl = listFolder('/lib').some((name) => name.startsWith('ld-musl'));
  const rank = (binary: string): number => Number(/musl_\w+.koffi\.node$/.test(binary) !== hasMusl);
  for (const search of SEARCHES) {
    yield* attempt(() => search(file))
      .filter(isFile)
      .sort((a, b) => rank(a) - rank(b));
  }
}

/** What to tell someone for whom none of `addonFiles` would load. */
export function missingAddon(failures: Error[]): Error {
  const advice =
    failures.length > 0
      ? `Cannot load koffi's binary: ${failures[0].message}`
      : `Cannot find module 'koffi', or its binary in ${PREBUILT}, from ${runningFile()}. ` +
        'If that file is a bundle, run `npm install koffi` in its folder or one above it, on the ' +
        'system that runs it and without --omit=optional. ' +
        "In Next.js, set serverExternalPackages: ['cpython-ffi']. See docs/deploying.md in cpython-ffi.";
  const error = new Error(advice, { cause: failures[0] });
  return Object.assign(error, {
    code: failures.length > 0 ? 'ERR_DLOPEN_FAILED' : 'MODULE_NOT_FOUND',
  });
}
