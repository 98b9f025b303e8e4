/** Reads the bundler's modules: what each imports, what it exports, and where that is defined. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, root } from './layout.ts';

/** One file of the core. */
export interface Part {
  /** The stem of its file in `dist`. */
  readonly name: string;
  /** Its statements, without imports of other parts and without exports. */
  readonly code: string;
  /** The parts to run before it. */
  readonly needs: Part[];
  /** By local name. */
  readonly imports: Map<string, Binding>;
  /** By exported name. Some are defined in other parts. */
  readonly exports: Map<string, Binding>;
  /** The variables that it hands out, in order. */
  readonly provides: string[];
}

/** A variable, in the part that defines it. */
export interface Binding {
  readonly part: Part;
  readonly local: string;
  readonly index: number;
  /** It is assigned again after its module has run. */
  readonly changes: boolean;
}

const IMPORT = /^import (?:\{([^}]*)\} from )?"\.\/([\w-]+\.js)";\n/gm;
const EXPORT = /^export \{([^}]*)\};\n/m;

/** Reads `a, b as c` as `[a, a], [b, c]`. */
export function specifiers(list = ''): [string, string][] {
  return [...list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(([, from, to = from]) => [from, to]);
}

/** The bundler appends a number to a name that two modules use. */
const stem = (name: string): string => name.replace(/\d+$/, '');

function changingNames(): Set<string> {
  const sources = filesUnder(join(root, 'src')).map((path) => readFileSync(path, 'utf8'));
  return new Set(
    sources
      .join('\n')
      .match(/(?<=^export let )\w+/gm)
      ?.map(stem),
  );
}

/** A shared module is named after the entry points that use it. */
function nameOf(file: string, modules: ReadonlyMap<string, string>): string {
  if (!file.startsWith('chunk-')) return `core-${file.replace('.js', '')}`;
  const users = [...modules]
    .filter(([other, text]) => !other.startsWith('chunk-') && text.includes(`"./${file}";`))
    .map(([other]) => other.replace('.js', ''));
  if (users.includes('capi')) return 'core';
  return users.includes('index') ? 'core-objects' : `core-${users.join('-')}-shared`;
}

/** The parts by the bundler's file name. */
export function readParts(modules: ReadonlyMap<string, string>): Map<string, Part> {
  const changing = changingNames();
  const parts = new Map<string, Part>();

  function read(file: string): Part {
    if (parts.has(file)) return parts.get(file)!;
    const text = modules.get(file)!;
    const name = nameOf(file, modules);
    if ([...parts.values()].some((other) => other.name === name)) {
      throw new Error(`The bundler cut ${name} in two. See entrySource in bundle.ts.`);
    }
    const code = text.replace(IMPORT, '').replace(EXPORT, '');
    const part: Part = {
      name,
      code,
      needs: [],
      imports: new Map(),
      exports: new Map(),
      provides: [],
    };
    parts.set(file, part);
    for (const [, list, from] of text.matchAll(IMPORT)) {
      part.needs.push(read(from));
      for (const [exported, local] of specifiers(list)) {
        part.imports.set(local, read(from).exports.get(exported)!);
      }
    }
    for (const [local, exported] of specifiers(EXPORT.exec(text)?.[1])) {
      const own = (): Binding => {
        const index = part.provides.push(local) - 1;
        return { part, local, index, changes: changing.has(stem(local)) };
      };
      part.exports.set(exported, part.imports.get(local) ?? own());
    }
    return part;
  }

  for (const file of modules.keys()) read(file);
  return parts;
}

/** Whether a part does anything but pass names on. */
export function hasCode(part: Part): boolean {
  return /^(?!\/\/)\S/m.test(part.code);
}

/** The parts that must have run for `part` to be of use, itself included, in order. */
export function partsToRun(part: Part): Part[] {
  return [...new Set([...part.needs.flatMap(partsToRun), part])].filter(hasCode);
}

/** The variable through which generated code reaches a part. */
export const handleOf = (part: Part): string => `$${part.name.replaceAll('-', '_')}`;

/** The variables of a part that change, in the order in which its `snapshot` gives their values. */
export function changingIn(part: Part): Binding[] {
  return [...part.exports.values()].filter((binding) => binding.part === part && binding.changes);
}
