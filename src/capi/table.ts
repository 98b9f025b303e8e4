/** Looks functions up in the generated table. A row is parsed when it is first asked for. */
import { FUNCTION_ROWS, LATEST_MANUAL, PRIVATE_ROWS } from './generated/rows.ts';
import { findLine, namesIn, readFunction } from './row-text.ts';
import type { FunctionInfo } from './table-types.ts';

let lines: string[] | undefined;
let names: readonly string[] | undefined;
let slotsByName: Map<string, number> | undefined;
const parsed: (readonly FunctionInfo[] | undefined)[] = [];

/** Every function and function-like macro of any version. A name's position is its slot. */
export function functionNames(): readonly string[] {
  return (names ??= namesIn(FUNCTION_ROWS));
}

export function slotOf(name: string): number | undefined {
  slotsByName ??= new Map(functionNames().map((each, slot) => [each, slot]));
  return slotsByName.get(name);
}

/** One entry per distinct signature, oldest first, each with the versions that have it. */
export function variantsAt(slot: number): readonly FunctionInfo[] {
  lines ??= FUNCTION_ROWS.trim().split('\n');
  return (parsed[slot] ??= readFunction(lines[slot]));
}

/** The function as `minor` has it or, failing that, at its newest. `versions` lists them all. */
export function functionAt(slot: number, minor?: number): FunctionInfo {
  const variants = variantsAt(slot);
  if (variants.length === 1) return variants[0];
  const chosen = variants.find(({ versions }) => versions.includes(minor!)) ?? variants.at(-1)!;
  return { ...chosen, versions: variants.flatMap((each) => each.versions).sort((a, b) => a - b) };
}

/**
 * What the table says of a function or macro, or `undefined` for a name that is in no version.
 * `minor` chooses among signatures; look at `versions` to learn whether that version has it at all.
 */
export function functionInfo(name: string, minor?: number): FunctionInfo | undefined {
  const slot = slotOf(name);
  return slot === undefined ? undefined : functionAt(slot, minor);
}

/**
 * The signatures of what libraries export outside the public table: private functions, and the
 * functions behind rows that are macros in other versions. They carry no facts about ownership.
 */
export function privateVariants(name: string): readonly FunctionInfo[] {
  const line = findLine(PRIVATE_ROWS, name);
  return line === undefined ? [] : readFunction(line);
}

/** The address of a function's entry in the C API manual, when it has one. */
export function manualUrl({
  name,
  page,
  manual = LATEST_MANUAL,
}: FunctionInfo): string | undefined {
  return page && `https://docs.python.org/3.${manual}/c-api/${page}.html#c.${name}`;
}
