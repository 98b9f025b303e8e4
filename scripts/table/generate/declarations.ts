/** Writes the typedefs, struct field lists and function-pointer signatures, as data and as types. */
import type { Field } from '../../../src/capi/c-types.ts';
import { parseFunctionPointer, pointeeOf } from '../../../src/capi/c-types.ts';
import { byName, documented, exported, groupVersions, isPublic } from '../snapshots.ts';
import { type Files, source, table, tableLine } from './text.ts';

const flatten = (fields: readonly Field[]): Field[] =>
  fields.flatMap((field) => [field, ...flatten(field.fields ?? [])]);

/** The structs with a public name, and those that they contain. */
function offeredStructs(): Map<string, Map<number, readonly Field[]>> {
  const all = byName((each) => each.structs);
  const wanted = new Set([...all.keys()].filter((name) => isPublic(name.replace('struct ', ''))));
  for (const name of wanted) {
    const fields = flatten([...all.get(name)!.values()].flatMap((each) => each ?? []));
    for (const { type } of fields) if (all.has(type)) wanted.add(type);
  }
  const structs = new Map<string, Map<number, readonly Field[]>>();
  for (const [name, versions] of all) {
    const defined = [...versions].flatMap(([minor, fields]) =>
      fields ? [[minor, fields] as const] : [],
    );
    if (wanted.has(name) && defined.length > 0) structs.set(name, new Map(defined));
  }
  return structs;
}

export const structs = offeredStructs();
const callbacks = byName((each) =>
  Object.fromEntries(
    Object.entries(each.callbacks).map(([name, [result, ...rest]]) => [
      name,
      [result, ...rest.map((parameter) => parameter[0])],
    ]),
  ),
);

/** Every type that a function, a struct, a callback or a variable mentions. */
const mentioned = new Set([
  ...[...exported]
    .filter(([name]) => isPublic(name))
    .flatMap(([, versions]) => [...versions.values()])
    .flatMap(([result, ...rest]) => [result, ...rest.map((parameter) => parameter[0])]),
  ...[...structs.values()].flatMap((each) => flatten([...each.values()].flat()).map((f) => f.type)),
  ...[...callbacks.values()].flatMap((versions) => [...versions.values()].flat()),
  ...[...byName((each) => each.data)].flatMap(([name, types]) =>
    isPublic(name) ? [...types.values()] : [],
  ),
]);

function typedefs(): string {
  const lines = [...byName((each) => each.typedefs)]
    .filter(([name]) => !callbacks.has(name))
    .map(([name, types]) => `  ${name}: '${[...types.values()].at(-1)}',`);
  return `/** Typedefs of scalars and pointers. */
export const TYPEDEFS: Readonly<Record<string, string>> = {\n${lines.join('\n')}\n};`;
}

function linesOf<Entry>(
  entries: Iterable<[string, ReadonlyMap<number, Entry>]>,
  cells: (entry: Entry) => readonly string[],
): string[] {
  return [...entries].map(([name, versions]) => {
    const rendered = new Map([...versions].map(([minor, entry]) => [minor, cells(entry)]));
    return tableLine(name, groupVersions(rendered));
  });
}

function data(): string {
  const integers = [...byName((each) => each.constants)].filter(([, versions]) =>
    [...versions.values()].every(([type]) => type !== 'double' && type !== 'const char *'),
  );
  return source(
    typedefs(),
    table('CALLBACK_ROWS', 'Function-pointer typedefs: the result, then the parameters.', [
      ...linesOf(callbacks, (types) => types),
    ]),
    table('STRUCT_ROWS', 'Structs: their members, as JSON.', [
      ...linesOf(structs, (fields) => [JSON.stringify(fields)]),
    ]),
    table(
      'CONSTANT_ROWS',
      'Integer constants.',
      linesOf(integers, ([, value]) => [value]),
    ),
  );
}

const key = (name: string): string => (/^\w+$/.test(name) ? name : `'${name}'`);

/** Members as C code names them: those of anonymous groups belong to the struct around them. */
function members(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => (field.name ? [field] : members(field.fields ?? [])));
}

function memberType(field: Field): string {
  if (field.fields === undefined) return `'${field.type}${field.length === undefined ? '' : '[]'}'`;
  const inner = members(field.fields).map((each) => `${each.name}: ${memberType(each)}`);
  return `{ ${inner.join('; ')} }`;
}

function structType([name, versions]: [string, Map<number, readonly Field[]>]): string {
  const types = new Map<string, Set<string>>();
  for (const field of members([...versions.values()].reverse().flat())) {
    types.set(field.name, (types.get(field.name) ?? new Set<string>()).add(memberType(field)));
  }
  // It is read as text, although the header does not make it const.
  if (name === 'Py_buffer') types.set('format', new Set(["'const char *'"]));
  const lines = [...types].map(([member, each]) => `    ${member}: ${[...each].join(' | ')};`);
  return `  ${key(name)}: {\n${lines.join('\n')}\n  };`;
}

function functionTypes(): string[] {
  const named = [...callbacks].map(([name, versions]) => [name, [...versions.values()].at(-1)!]);
  const spelled = [...mentioned].sort().flatMap((type) => {
    const signature = parseFunctionPointer(type);
    return signature ? [[type, [signature.result, ...signature.parameters]]] : [];
  });
  return ([...named, ...spelled] as [string, string[]][]).map(([name, [result, ...rest]]) => {
    const parameters = rest.map((type) => `'${type}'`).join(', ');
    return `  ${key(name)}: { result: '${result}'; parameters: [${parameters}] };`;
  });
}

/** The name by which `Pointer` knows what a pointer type points to. */
export function brandOf(type: string): string {
  return (pointeeOf(type) ?? type).replace(/^struct /, '');
}

function types(): string {
  const pointees = new Set(
    [...mentioned]
      .filter((type) => pointeeOf(type))
      .map(brandOf)
      .concat([...structs.keys()].map(brandOf))
      .filter((name) => /^(Py|FILE$|char$|wchar_t$|int$)/.test(name) || documented.has(name))
      .filter((name) => !name.includes('*'))
      .sort(),
  );
  return source(
    `import type { Pointer } from '../pointers.ts';`,
    `/** Each struct's members in any version, with their C types. An array's type ends in \`[]\`. */
export interface StructFields {\n${[...structs].map(structType).join('\n')}\n}`,
    `/** Each function-pointer type, by typedef name or else as C spells it. */
export interface FunctionTypes {\n${functionTypes().join('\n')}\n}`,
    `/** \`void *\`. As in C, it serves as a pointer to any kind of data. */
export type VoidPointer = Pointer<\n${[...pointees].map((name) => `  | '${name}'`).join('\n')}\n>;`,
  );
}

export function declarationFiles(): Files {
  return new Map([
    ['src/capi/generated/declarations.ts', data()],
    ['src/capi/generated/types.ts', types()],
  ]);
}
