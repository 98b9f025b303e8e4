/** Turns clang's syntax tree into prototypes, variables, typedefs and field lists. */
import type { Field, Prototype } from '../../../api/snapshot-types.ts';
import { parseFunctionPointer } from '../../../src/capi/c-types.ts';
import type { Node } from './clang.ts';

export interface Declarations {
  readonly functions: Record<string, Prototype>;
  readonly inlines: Record<string, Prototype>;
  readonly data: Record<string, string>;
  readonly enumerators: string[];
  readonly typedefs: Record<string, string>;
  readonly callbacks: Record<string, Prototype>;
  readonly structs: Record<string, Field[] | null>;
}

function descendant(node: Node, test: (node: Node) => boolean): Node | undefined {
  for (const child of node.inner ?? []) {
    const found = test(child) ? child : descendant(child, test);
    if (found) return found;
  }
  return undefined;
}

const constantIn = (node: Node): number =>
  Number(descendant(node, (child) => child.kind === 'ConstantExpr')?.value);

/** The struct that a typedef names directly, if it does. */
function recordOf(typedef: Node): Node | undefined {
  if (!/^(struct|union) \w+$/.test(typedef.type!.qualType)) return undefined;
  return descendant(typedef, (child) => child.kind === 'RecordType')?.decl;
}

export function readDeclarations(nodes: readonly Node[]): Declarations {
  // The headers write `struct _object` here and `PyObject` there. The snapshot uses one name.
  const typedefNames = new Map<string, string>();
  const keyOf = (record: Node): string => record.name || record.id;
  for (const node of nodes) {
    const record = node.kind === 'TypedefDecl' ? recordOf(node) : undefined;
    if (record && !typedefNames.has(keyOf(record))) typedefNames.set(keyOf(record), node.name!);
  }

  const spell = (type: string): string =>
    type
      .replace(/ ?__attribute__\(\(\w+\)\)/g, '')
      .replace(/struct __va_list_tag \*/g, 'va_list')
      .replace(/\*restrict/g, '*')
      .replace(/\bstruct (\w+)/g, (whole, tag: string) => typedefNames.get(tag) ?? whole);

  const prototypeOf = (node: Node): Prototype => {
    const type = spell(node.type!.qualType);
    const parameters = (node.inner ?? [])
      .filter((child) => child.kind === 'ParmVarDecl')
      .map((child) => [spell(child.type!.qualType), child.name ?? ''] as const);
    const result = type.slice(0, type.indexOf('(')).trim();
    return [result, ...parameters, ...(node.variadic ? ['...' as const] : [])];
  };

  const fieldsOf = (record: Node): Field[] => {
    const fields: Field[] = [];
    let nested: Node | undefined;
    for (const node of record.inner ?? []) {
      if (node.kind === 'RecordDecl') nested = node;
      if (node.kind !== 'FieldDecl') continue;
      const [, type, length] = /^(.*?) ?(?:\[(\d*)\])?$/.exec(node.type!.qualType)!;
      const body = /\((unnamed|anonymous)/.test(type) ? nested : undefined;
      const alignments = (node.inner ?? []).filter((child) => child.kind === 'AlignedAttr');
      const align = Math.max(0, ...alignments.map(constantIn).filter(Number.isFinite));
      fields.push({
        name: node.name ?? '',
        type: type.startsWith('enum ') ? 'int' : (body?.tagUsed ?? spell(type)),
        ...(length !== undefined && { length: Number(length) }),
        ...(node.isBitfield && { bits: constantIn(node) }),
        ...(align > 0 && { align }),
        ...(body && !type.startsWith('enum ') && { fields: fieldsOf(body) }),
      });
    }
    return fields;
  };

  const found: Declarations = {
    functions: {},
    inlines: {},
    data: {},
    enumerators: [],
    typedefs: {},
    callbacks: {},
    structs: {},
  };
  for (const node of nodes) {
    const name = node.name ?? '';
    if (node.kind === 'FunctionDecl' && !node.isImplicit) {
      (node.storageClass === 'static' ? found.inlines : found.functions)[name] = prototypeOf(node);
    } else if (node.kind === 'VarDecl' && node.storageClass === 'extern') {
      found.data[name] = spell(node.type!.qualType);
    } else if (node.kind === 'EnumDecl') {
      found.enumerators.push(...(node.inner ?? []).flatMap((child) => child.name ?? []));
    } else if (node.kind === 'RecordDecl') {
      const key = typedefNames.get(keyOf(node)) ?? (name && `${node.tagUsed} ${name}`);
      if (key && node.completeDefinition) found.structs[key] = fieldsOf(node);
      else if (key) found.structs[key] ??= null;
    } else if (node.kind === 'TypedefDecl') {
      const record = recordOf(node);
      const type = record ? typedefNames.get(keyOf(record))! : spell(node.type!.qualType);
      const callback = parseFunctionPointer(type);
      if (callback) {
        const parameters = callback.parameters.map((each) => [each, ''] as const);
        found.callbacks[name] = [callback.result, ...parameters];
      } else if (type !== name) {
        found.typedefs[name] = type.startsWith('enum ') ? 'int' : type;
      }
    }
  }
  return found;
}
