/** Turns C prototypes with a few marks into rows of the table. */
import type { FunctionInfo, ParameterInfo } from '../../src/capi/table-types.ts';

/** A row for a macro or an inline function. The generator fills in what is left out. */
export interface MacroRow extends Omit<FunctionInfo, 'versions'> {
  readonly versions?: readonly number[];
  /** Replaces the generated parameter list and result: `(op: PyObjectPointer): void`. */
  readonly typescript?: string;
}

type Mutable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

const OBJECT = /^(PyObject|Py\w+Object) \*$/;

const PARAMETER_MARKS: Record<string, Partial<ParameterInfo>> = {
  nullable: { nullable: true },
  stolen: { steals: 'always' },
  replaced: { object: true, output: 'inout', receives: 'new' },
};

function splitDeclaration(declaration: string): { marks: string[]; type: string; name: string } {
  const [, marks, type, name] = /^((?:@\w+ )*)(.*?) ?(\w+)$/.exec(declaration.trim())!;
  return { marks: marks.match(/\w+/g) ?? [], type, name };
}

function parameter(declaration: string): ParameterInfo {
  const { marks, type, name } = splitDeclaration(declaration);
  const info: ParameterInfo = OBJECT.test(type) ? { name, type, object: true } : { name, type };
  for (const mark of marks) {
    if (!(mark in PARAMETER_MARKS)) throw new Error(`Unknown mark @${mark} in ${declaration}`);
    Object.assign(info, PARAMETER_MARKS[mark]);
  }
  return info;
}

/**
 * One row for each line of `prototypes`, or with `{A,B}` in a name, one for each alternative.
 *
 * An object result is marked `@new` or `@borrowed`, and a parameter `@nullable`, `@stolen` or
 * `@replaced`. Unless `facts` say otherwise, a row needs the GIL, and it fails by returning NULL if
 * its result is `@new` and never otherwise. What cannot fail may run while an error is pending.
 */
export function rows(prototypes: string, facts: Partial<MacroRow> = {}): MacroRow[] {
  return prototypes.trim().split(/;\s*/).filter(Boolean).flatMap(expand).map(row);

  function expand(prototype: string): string[] {
    const choice = /\{([^}]*)\}/.exec(prototype);
    if (choice === null) return [prototype.replace(/\s+/g, ' ')];
    return choice[1].split(',').flatMap((one) => expand(prototype.replace(choice[0], one.trim())));
  }

  function row(prototype: string): MacroRow {
    const [, head, list] = /^(.*?)\((.*)\)$/.exec(prototype)!;
    const { marks, type, name } = splitDeclaration(head);
    const returns = marks[0] as FunctionInfo['returns'];
    if (OBJECT.test(type) !== (returns !== undefined)) {
      throw new Error(`${name}: mark the result @new or @borrowed exactly when it is an object.`);
    }
    const result: Mutable<MacroRow> = {
      name,
      kind: 'macro',
      result: type,
      parameters: list === 'void' ? [] : list.split(',').map(parameter),
      error: returns === 'new' ? 'null' : 'never',
      needs: 'gil',
      ...facts,
    };
    if (returns !== undefined) result.returns = returns;
    if (result.error === 'never') result.allowsPendingError = true;
    return result;
  }
}
