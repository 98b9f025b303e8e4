/** Where the package's parts are, for the build, the tests and the reports alike. */
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');
export const dist = join(root, 'dist');
export const cache = join(root, '.cache');

/** Files with these endings are imported as their text. */
export const textExtensions = ['.py', '.html', '.css'];

export interface Entry {
  /** The stem of its files in `src/entries` and `dist`. */
  name: string;
  /** What users import. */
  specifier: string;
  source: string;
}

export const entries: Entry[] = [
  'index',
  'capi',
  'checked',
  'simple',
  'compat',
  'debug',
  'proxy',
  'bind',
].map((name) => ({
  name,
  specifier: name === 'index' ? 'cpython-ffi' : `cpython-ffi/${name}`,
  source: join(root, 'src', 'entries', `${name}.ts`),
}));

/** The paths of all files under `folder`, in a fixed order. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((item) => {
      const path = join(folder, item.name);
      return item.isDirectory() ? filesUnder(path) : [path];
    })
    .sort();
}

/** Writes a file, making its folder if need be. */
export function writeText(path: string, text: string, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}
