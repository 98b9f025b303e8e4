/** What the installed headers declare, asked of the compiler and not of the snapshots. */
import { compile, type Toolchain } from './claims.ts';

export interface Inventory {
  /** Each macro's replacement text. */
  readonly macros: ReadonlyMap<string, string>;
  /** Every identifier that is left after preprocessing. */
  readonly identifiers: ReadonlySet<string>;
  /** The functions that the headers define, as opposed to declare. */
  readonly inlines: ReadonlySet<string>;
  /** Whether the name is a macro or an identifier. */
  has(name: string): boolean;
}

export function takeInventory(toolchain: Toolchain): Inventory {
  const definitions = compile(toolchain, ['-E', '-dM']).matchAll(/^#define (\w+)(.*)$/gm);
  const macros = new Map([...definitions].map(([, name, text]) => [name, text]));
  const code = compile(toolchain, ['-E', '-P']).replace(/"(?:[^"\\\n]|\\.)*"/g, '');
  const identifiers = new Set(code.match(/\b[A-Za-z_]\w*/g));
  const inlines = new Set(
    [...code.matchAll(/\b(_?Py\w+)\s*\([^;{}()]*\)\s*\{/g)].map((match) => match[1]),
  );
  return { macros, identifiers, inlines, has: (name) => macros.has(name) || identifiers.has(name) };
}
