/**
 * The generated tables are text with one line per name, so that importing them builds nothing. A
 * line is `name|variant`, with further variants after `||`; a variant starts with its versions.
 */
import type { FunctionInfo, ParameterInfo } from './table-types.ts';

/** `[9, 10, 11, 13]` as `9-11,13`. */
export function writeVersions(versions: readonly number[]): string {
  return versions
    .map((minor, at) => {
      if (versions[at - 1] !== minor - 1) return `,${minor}`;
      return versions[at + 1] === minor + 1 ? '' : `-${minor}`;
    })
    .join('')
    .slice(1);
}

function readVersions(text: string): number[] {
  return text.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
}

/** `[9, 10, 11, 13]` as `3.9 to 3.11, 3.13`. */
export function describeVersions(versions: readonly number[]): string {
  return writeVersions(versions).replace(/\d+/g, '3.$&').replace(/-/g, ' to ').replace(/,/g, ', ');
}

export interface Variant {
  readonly versions: readonly number[];
  readonly cells: readonly string[];
}

export function variantsOf(line: string): Variant[] {
  return line
    .slice(line.indexOf('|') + 1)
    .split('||')
    .map((variant) => {
      const [versions, ...cells] = variant.split('|');
      return { versions: readVersions(versions), cells };
    });
}

/** The line for `name` in a table that starts and ends with a line break. */
export function findLine(table: string, name: string): string | undefined {
  const start = /^[\w ]+$/.test(name) ? table.indexOf(`\n${name}|`) + 1 : 0;
  return start === 0 ? undefined : table.slice(start, table.indexOf('\n', start));
}

/** The cells of the variant that a version has. */
export function findCells(
  table: string,
  name: string,
  minor: number,
): readonly string[] | undefined {
  const line = findLine(table, name);
  return line === undefined
    ? undefined
    : variantsOf(line).find(({ versions }) => versions.includes(minor))?.cells;
}

export function namesIn(table: string): string[] {
  return table.match(/^[^|\n]+/gm) ?? [];
}

/** What most rows say, and so leave out. */
export const USUAL_FACTS = { kind: 'function', error: 'never', needs: 'gil' } as const;

/** Reads `key=value key`, in which a bare key is `true`. */
function readFacts(text = ''): object {
  const facts: Record<string, string | number | true> = {};
  for (const [, key, value] of text.matchAll(/(\w+)(?:=(\S+))?/g)) {
    facts[key] = value === undefined ? true : /^\d+$/.test(value) ? Number(value) : value;
  }
  return facts;
}

/** A function's cells are `result:facts`, then `type:name:facts` for each parameter. */
export function readFunction(line: string): FunctionInfo[] {
  const name = line.slice(0, line.indexOf('|'));
  return variantsOf(line).map(({ versions, cells: [head, ...rest] }) => {
    const [result, facts] = head.split(':');
    const parameters = rest.map((cell): ParameterInfo => {
      const [type, parameterName, parameterFacts] = cell.split(':');
      return { name: parameterName, type, ...readFacts(parameterFacts) };
    });
    return { name, ...USUAL_FACTS, result, parameters, versions, ...readFacts(facts) };
  });
}
