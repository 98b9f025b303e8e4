/** Merges the snapshots, the decisions and the macro rows into the table. */
import { decide } from '../../../api/decisions/index.ts';
import { type MacroRow, macros, typescriptSignatures } from '../../../api/macros/index.ts';
import type { FunctionInfo } from '../../../src/capi/table-types.ts';
import {
  byName,
  documented,
  exported,
  headers,
  isPublic,
  manuals,
  type Signature,
  signatures,
} from '../snapshots.ts';

/** One name of the table. */
export interface Row {
  readonly name: string;
  /** One per distinct signature, oldest first. */
  readonly variants: readonly FunctionInfo[];
  /** Replaces the generated parameter list and result. The arguments then pass unchecked. */
  readonly typescript?: string;
}

export const latestManual = Math.max(...manuals.keys());

function whereDocumented(name: string): Pick<FunctionInfo, 'page' | 'manual'> {
  const entry = documented.get(name);
  if (entry === undefined) return {};
  return { page: entry.page, ...(entry.minor !== latestManual && { manual: entry.minor }) };
}

function undecided({ name, result, parameters, variadic, versions }: Signature): FunctionInfo {
  const windowsOnly = versions.every((minor) => name in headers.get(minor)!.windowsFunctions);
  return {
    ...{ name, kind: 'function', result, parameters, error: 'never', needs: 'gil', versions },
    ...(variadic && { variadic }),
    ...(windowsOnly && { windowsOnly }),
  };
}

function decided(signature: Signature): FunctionInfo {
  const decision = decide(signature);
  return {
    ...undecided(signature),
    ...decision,
    parameters: signature.parameters.map((each, at) => ({ ...each, ...decision.parameters?.[at] })),
    ...whereDocumented(signature.name),
  };
}

const callable = byName<unknown>((each) => ({
  ...each.functions,
  ...each.inlines,
  ...each.macros,
}));

function macroRow({ typescript, ...row }: MacroRow): Row {
  const versions = row.versions ?? [...(callable.get(row.name)?.keys() ?? [])];
  if (versions.length === 0) throw new Error(`${row.name} is in no version's headers.`);
  const variants = [{ ...whereDocumented(row.name), ...row, versions }];
  return { name: row.name, variants, typescript: typescript ?? typescriptSignatures[row.name] };
}

/** The public rows in slot order. Throws one error that lists everything left undecided. */
export function publicRows(): Row[] {
  const rows = new Map<string, Row>();
  const problems: string[] = [];
  const add = (name: string, make: () => Row): void => {
    try {
      if (rows.has(name)) throw new Error(`${name} has two rows.`);
      rows.set(name, make());
    } catch (error) {
      problems.push((error as Error).message);
    }
  };
  for (const row of macros) add(row.name, () => macroRow(row));

  // A function that became an inline forwarder keeps its row, and TypeScript does the forwarding.
  const declared = byName((each) => ({
    ...each.inlines,
    ...each.functions,
    ...each.windowsFunctions,
  }));
  for (const [name, variants] of signatures(declared)) {
    if (!exported.has(name) || !isPublic(name) || rows.has(name)) continue;
    const typescript = typescriptSignatures[name];
    add(name, () => ({ name, variants: variants.map(decided), typescript }));
  }
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return [...rows.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** What `native` can bind besides: private functions, and those behind macro rows. */
export function privateRows(): Row[] {
  const macroNames = new Set(macros.map((row) => row.name));
  return [...signatures()]
    .filter(([name]) => !isPublic(name) || macroNames.has(name))
    .map(([name, variants]) => ({ name, variants: variants.map(undecided) }));
}
