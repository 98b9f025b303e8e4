/** Joins the table with the checked API's own data: a plan, or the reason for having none. */
import { expandNames, type Facts, readNotation } from '../../api/decisions/notation.ts';
import { KIND_NAMES } from '../../src/checked/kind-names.ts';
import { type Plan, planOf } from '../../src/checked/plan.ts';
import { publicRows, type Row } from '../table/generate/rows.ts';
import { TAKES_POINTER, touchesObjects, unsafeNames } from './raw-only.ts';
import { notesOf, stated } from './notes.ts';
import { remarks, resultTypes } from './results.ts';

export interface Entry {
  readonly row: Row;
  /** For the newest signature. */
  readonly plan: Plan;
  readonly notes: string;
  readonly types: Facts | undefined;
  readonly remark: string | undefined;
}

const types = readNotation(resultTypes);
const remarksByName = new Map(
  Object.entries(remarks).flatMap(([list, remark]) =>
    expandNames(list).map((name) => [name, remark]),
  ),
);

function isCallable({ info, steps, rest }: Plan): boolean {
  const hasRest = info.variadic === true || steps.length < info.parameters.length;
  return hasRest === (rest !== undefined) && steps.every(({ role }) => role !== undefined);
}

function verify({ info, steps }: Plan): void {
  const unknown = steps.flatMap(({ kinds }) => kinds).filter((kind) => !(kind in KIND_NAMES));
  if (unknown.length > 0) throw new Error(`${info.name}: unknown word ${unknown.join(', ')}`);
  if ((stated.get(info.name)?.parameters.length ?? 0) > steps.length) {
    throw new Error(`${info.name} has fewer parameters than its requirements.`);
  }
}

/** The functions that touch objects, divided into those offered and, by reason, the others. */
export function divide(): { entries: Entry[]; rawOnly: Map<string, string[]> } {
  const entries: Entry[] = [];
  const rawOnly = new Map<string, string[]>();
  const rows = publicRows();
  for (const row of rows.filter(({ variants }) => variants.some(touchesObjects))) {
    const { name, variants } = row;
    const notes = notesOf(name);
    const plans = variants.map((variant) => planOf(variant, notes));
    const reason = unsafeNames.get(name) ?? (plans.every(isCallable) ? undefined : TAKES_POINTER);
    if (reason) rawOnly.set(reason, [...(rawOnly.get(reason) ?? []), name]);
    else {
      plans.forEach(verify);
      entries.push({
        row,
        plan: plans.at(-1)!,
        notes,
        types: types.get(name),
        remark: remarksByName.get(name),
      });
    }
  }
  const offered = new Set(entries.map(({ row }) => row.name));
  const known = new Set(rows.map(({ name }) => name));
  const stale = [
    ...[...stated.keys(), ...types.keys(), ...remarksByName.keys()].filter(
      (name) => !offered.has(name),
    ),
    ...[...unsafeNames.keys()].filter((name) => !known.has(name)),
  ];
  if (stale.length > 0)
    throw new Error(`scripts/checked mentions, to no effect: ${stale.join(' ')}`);
  return { entries, rawOnly };
}
