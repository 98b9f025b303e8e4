/**
 * Takes a snapshot of one Python version into `api/`. It needs Linux, clang and nm.
 *
 *     npx tsx scripts/table/extract.ts 3.16 /usr
 *
 * The second argument is the installation's prefix. The manual is read too, if it is in the
 * prefix's `share/doc/python3.N/html` or in the folder given as a third argument.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Build, Field, Headers } from '../../api/snapshot-types.ts';
import { Clang } from './extract/clang.ts';
import { readDeclarations } from './extract/declarations.ts';
import { readMacros } from './extract/macros.ts';
import { readManual } from './extract/manual.ts';
import { projectPath } from './snapshots.ts';

function exportedSymbols(prefix: string, version: string): Set<string> {
  const tried = ['lib', 'lib64', 'lib/x86_64-linux-gnu', 'lib/aarch64-linux-gnu'].map((folder) =>
    join(prefix, folder, `libpython${version}.so`),
  );
  const library = tried.find((path) => existsSync(path));
  if (!library) throw new Error(`Found no shared library. Tried:\n${tried.join('\n')}`);
  const listing = execFileSync('nm', ['-D', '--defined-only', library], { encoding: 'utf8' });
  return new Set(listing.match(/\w+$/gm));
}

function keep<Value>(
  entries: Record<string, Value>,
  test: (name: string) => boolean,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(entries).filter(([name]) => test(name)));
}

/** Inserts the members that only `build` has, each after the member that precedes it there. */
function addFields(fields: Field[], theirs: readonly Field[], build: Build): void {
  let position = 0;
  for (const field of theirs) {
    const known = fields.findIndex((each, at) => at >= position && each.name === field.name);
    if (known < 0) fields.splice(position++, 0, { ...field, only: build });
    else position = known + 1;
  }
}

function readHeaders(clang: Clang, exported: ReadonlySet<string>): Headers {
  const base = readDeclarations(clang.declarations());
  let windows = base;
  for (const build of ['windows', 'apple', 'debug', 'traceRefs'] as const) {
    const other = readDeclarations(clang.declarations(build));
    if (build === 'windows') windows = other;
    for (const [name, fields] of Object.entries(base.structs)) {
      if (fields) addFields(fields, other.structs[name] ?? [], build);
    }
  }
  const { macros, constants } = readMacros(clang, base.enumerators);
  return {
    version: constants.PY_VERSION[1],
    functions: keep(base.functions, (name) => exported.has(name)),
    windowsFunctions: keep(windows.functions, (name) => !(name in base.functions)),
    inlines: base.inlines,
    macros,
    data: keep(base.data, (name) => exported.has(name)),
    windowsData: keep(windows.data, (name) => !(name in base.data)),
    constants,
    typedefs: base.typedefs,
    callbacks: base.callbacks,
    structs: base.structs,
  };
}

/** One sorted entry per line, so that two snapshots can be compared with `diff`. */
function save(path: string, snapshot: object): void {
  const sections = Object.entries(snapshot).map(([section, entries]) => {
    if (typeof entries === 'string') return `"${section}": "${entries}"`;
    const lines = Object.keys(entries)
      .sort()
      .map((name) => `  "${name}": ${JSON.stringify(entries[name])}`);
    return `"${section}": {\n${lines.join(',\n')}\n}`;
  });
  writeFileSync(projectPath(path), `{\n${sections.join(',\n')}\n}\n`);
  console.log(`Wrote ${path}`);
}

const [version = '', prefix, manual] = process.argv.slice(2);
if (!/^3\.\d+$/.test(version) || !prefix) {
  console.error('usage: extract.ts VERSION PREFIX [MANUAL], as in: extract.ts 3.16 /usr');
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), 'cpython-ffi-extract-'));
try {
  const clang = new Clang(join(prefix, 'include', `python${version}`), scratch);
  save(`api/headers/${version}.json`, readHeaders(clang, exportedSymbols(prefix, version)));
} finally {
  rmSync(scratch, { recursive: true });
}
const html = manual ?? join(prefix, 'share', 'doc', `python${version}`, 'html');
if (manual || existsSync(html)) {
  save(`api/manuals/${version}.json`, { version, names: readManual(html) });
}
