/**
 * Divides the source into parts, each of which becomes one bundle. Compiling is most of what an
 * import costs, so an entry point should load only the code that it needs.
 */
import { join } from 'node:path';
import { entries, root } from './layout.ts';
import { readSources, type Sources, type Value } from './sources.ts';

const source = (path: string): string => join(root, 'src', path);

/** The variables of these files change only just before `announceLateValues`, which renews copies. */
const LATE_FILES = [
  'capi/generated/constants.ts',
  'capi/generated/data.ts',
  'capi/macros/datetime-api.ts',
].map(source);

/** The first part exports the functions of these files by name, for the entry files to call. */
export const FOR_ENTRY_FILES = ['capi/late-values.ts', 'capi/deferred-wiring.ts'].map(source);

/** The first part leaves this out, since it would bring in every layer. */
export const WIRING = source('wiring.ts');
/** This is built apart, for the reason that it gives. */
export const TRACED = source('loader/traced-binaries.ts');
export const COMMAND = source('cli/main.ts');

/** One of the values that a part hands out. */
export interface Shared {
  /** Its place in the array that the part's `values()` gives. */
  readonly index: number;
  /** A constant is copied once, a late value again when it changes, and any other variable never. */
  readonly kind: 'constant' | 'late' | 'variable';
  /** A file of the part that exports it, and the name that it has there. */
  readonly file: string;
  readonly name: string;
}

export interface Part {
  /** The stem of its file in `dist`. */
  readonly name: string;
  /** The files that it starts from. */
  readonly roots: string[];
  readonly shared: Map<Value, Shared>;
  /** What its roots, and those of its files that later parts import, export. */
  readonly exports: Map<string, Map<string, Shared>>;
}

export interface Division {
  readonly parts: Part[];
  /** The part that holds each source file. */
  readonly owners: Map<string, Part>;
}

function emptyParts(): Part[] {
  const rootsByName = new Map([
    ['core', [source('entries/capi.ts'), ...FOR_ENTRY_FILES]],
    ['core-objects', [source('entries/index.ts'), source('entries/simple.ts')]],
  ]);
  const placed = [...rootsByName.values()].flat();
  for (const entry of [...entries, { name: 'cli', source: COMMAND }]) {
    if (!placed.includes(entry.source)) rootsByName.set(`core-${entry.name}`, [entry.source]);
  }
  return [...rootsByName].map(([name, roots]) => ({
    name,
    roots,
    shared: new Map(),
    exports: new Map(),
  }));
}

function kindOf({ canChange, file }: Value): Shared['kind'] {
  if (!canChange) return 'constant';
  return LATE_FILES.includes(file) ? 'late' : 'variable';
}

function share(part: Part, file: string, sources: Sources): void {
  if (part.exports.has(file)) return;
  const exported = new Map<string, Shared>();
  for (const [name, value] of sources.exportsOf(file)) {
    if (!part.shared.has(value))
      part.shared.set(value, { index: part.shared.size, kind: kindOf(value), file, name });
    exported.set(name, part.shared.get(value)!);
  }
  part.exports.set(file, exported);
}

/** A file belongs to the first part that reaches it. */
export function divide(): Division {
  const sources = readSources();
  const parts = emptyParts();
  const owners = new Map<string, Part>();

  function reach(part: Part, file: string): void {
    const owner = owners.get(file);
    if (owner === undefined) {
      if (file === WIRING && part === parts[0]) return;
      owners.set(file, part);
      for (const imported of sources.importsOf(file)) reach(part, imported);
    } else if (owner !== part) {
      share(owner, file, sources);
    }
  }

  for (const part of parts) {
    for (const file of part.roots) {
      reach(part, file);
      share(part, file, sources);
    }
  }
  return { parts, owners };
}
