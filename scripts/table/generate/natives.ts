/** Writes the types of `native(name)`: each function as koffi takes and gives it, with no checks. */
import type { FunctionInfo } from '../../../src/capi/table-types.ts';
import { privateRows, type Row } from './rows.ts';
import { type Files, source } from './text.ts';
import { parameterType, resultType, typeImports } from './typescript.ts';

/** Code at this level reads addresses out of memory, so it has no branded pointers to pass. */
function unbranded(type: string): string {
  return type.replace(/\bPointer<[^>]*>|\b(PyObject|Void)Pointer\b/g, 'bigint');
}

/** `isDecided` says that the table knows which of the function's pointers may be NULL. */
function signature(info: FunctionInfo, isDecided: boolean): string {
  const parameters = info.parameters.map((each, position) => {
    const type = parameterType(info.name, isDecided ? each : { ...each, nullable: true });
    return `p${position}: ${unbranded(type)}`;
  });
  if (info.variadic) parameters.push('...typesAndValues: unknown[]');
  return `  ${info.name}(${parameters.join(', ')}): ${unbranded(resultType(info))};`;
}

/** A signature that the binder has no rule for cannot be called through `native` either. */
function signatures({ variants }: Row, isDecided: boolean): string[] {
  return variants.toReversed().flatMap((info) => {
    try {
      return [signature(info, isDecided)];
    } catch (error) {
      if (isDecided) throw error;
      return [];
    }
  });
}

export function nativeFiles(rows: readonly Row[]): Files {
  const lines = [
    ...rows
      .filter(({ variants }) => variants[0].kind === 'function')
      .flatMap((row) => signatures(row, true)),
    ...privateRows().flatMap((row) => signatures(row, false)),
  ];
  const code = `export interface NativeFunctions {\n${[...new Set(lines)].join('\n')}\n}`;
  const text = source(typeImports(code, 'generated').join('\n'), code);
  return new Map([['src/capi/generated/natives.ts', text]]);
}
