/** Reads the snapshots in `api/`, and merges what the versions say about each name. */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { DocumentedKind, Headers, Manual, Prototype } from '../../api/snapshot-types.ts';

export function projectPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The snapshots in a folder by minor version, oldest first. */
function load<Snapshot>(folder: string): ReadonlyMap<number, Snapshot> {
  return new Map(
    readdirSync(projectPath(folder))
      .map((file): [number, Snapshot] => [
        Number(file.split('.')[1]),
        JSON.parse(readFileSync(projectPath(`${folder}/${file}`), 'utf8')),
      ])
      .sort(([a], [b]) => a - b),
  );
}

export const headers = load<Headers>('api/headers');
export const manuals = load<Manual>('api/manuals');
export const minors = [...headers.keys()];

/** What the newest manual that has a name says of it. */
export interface Documented {
  readonly kind: DocumentedKind;
  readonly page: string;
  readonly minor: number;
}

function kindOf(name: string): DocumentedKind {
  const snapshots = [...headers.values()];
  if (snapshots.some((each) => name in each.functions || name in each.inlines)) return 'function';
  return snapshots.some((each) => `struct ${name}` in each.structs) ? 'type' : 'macro';
}

export const documented = new Map<string, Documented>();
for (const [minor, manual] of manuals) {
  for (const [name, [kind, page]] of Object.entries(manual.names)) {
    documented.set(name, { kind: kind === 'anchor' ? kindOf(name) : kind, page, minor });
  }
}

/** Public names have the prefix, or else the manual vouches for them. */
export function isPublic(name: string): boolean {
  return /^P[yY]/.test(name) || documented.has(name);
}

/** For each name in the chosen sections, in order, its entry by minor version. */
export function byName<Entry>(
  sections: (snapshot: Headers) => Readonly<Record<string, Entry>>,
): Map<string, Map<number, Entry>> {
  const merged = new Map<string, Map<number, Entry>>();
  for (const [minor, snapshot] of headers) {
    for (const [name, entry] of Object.entries(sections(snapshot))) {
      merged.set(name, (merged.get(name) ?? new Map<number, Entry>()).set(minor, entry));
    }
  }
  return new Map([...merged].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Groups the versions whose entries are equal, oldest group first. */
export function groupVersions<Entry>(entries: ReadonlyMap<number, Entry>): [number[], Entry][] {
  const groups = new Map<string, [number[], Entry]>();
  for (const [minor, entry] of entries) {
    const key = JSON.stringify(entry);
    groups.set(key, [[...(groups.get(key)?.[0] ?? []), minor], entry]);
  }
  return [...groups.values()].sort(([a], [b]) => a.at(-1)! - b.at(-1)!);
}

/** A C function as some versions declare it. */
export interface Signature {
  readonly name: string;
  readonly result: string;
  readonly parameters: readonly { readonly name: string; readonly type: string }[];
  readonly variadic: boolean;
  readonly page: string | undefined;
  readonly versions: readonly number[];
}

const parametersOf = ([, ...rest]: Prototype): (readonly [string, string])[] =>
  rest.filter((each) => each !== '...');

/** Names come from the newest manual that fits, then the headers, and last from the types. */
function nameParameters(
  name: string,
  types: readonly string[],
  prototypes: readonly Prototype[],
): string[] {
  const sources = [
    ...prototypes.map((prototype) => parametersOf(prototype).map(([, each]) => each)),
    ...[...manuals.values()].map((manual) => manual.names[name]?.[2]),
  ]
    .filter((names) => names?.length === types.length)
    .reverse();
  const names: string[] = [];
  for (const [position, type] of types.entries()) {
    const stem =
      sources.map((each) => each![position]).find(Boolean) ??
      nameForType(type.replace(/const |struct |unsigned /g, ''));
    let unique = stem;
    for (let count = 2; names.includes(unique); count++) unique = `${stem}${count}`;
    names.push(unique);
  }
  return names;
}

function nameForType(type: string): string {
  if (type.includes('(')) return 'func';
  if (/^(char|wchar_t) \*/.test(type)) return 'str';
  if (type.startsWith('void')) return 'ptr';
  if (/^(int|long|double|char|size_t|Py_ssize_t|Py_UCS4)\b/.test(type)) return 'value';
  const word = /^_?(?:Py_?)?(\w+?)(?:Object)?\b/.exec(type)![1];
  return word === 'Object' ? 'obj' : word[0].toLowerCase() + word.slice(1);
}

export const exported = byName((each) => ({ ...each.functions, ...each.windowsFunctions }));

/** One signature per distinct prototype: by default of every exported function, private ones too. */
export function signatures(declared = exported): Map<string, Signature[]> {
  return new Map(
    [...declared].map(([name, prototypes]) => {
      const shapes = new Map(
        [...prototypes].map(([minor, prototype]) => [
          minor,
          {
            result: prototype[0],
            types: parametersOf(prototype).map(([type]) => type),
            variadic: prototype.includes('...'),
          },
        ]),
      );
      const variants = groupVersions(shapes).map(([versions, { result, types, variadic }]) => {
        const names = nameParameters(name, types, [...prototypes.values()]);
        const parameters = types.map((type, position) => ({ name: names[position], type }));
        return { name, result, parameters, variadic, page: documented.get(name)?.page, versions };
      });
      return [name, variants];
    }),
  );
}
