/**
 * Writes the code that a released declaration allowed: each call, read and write, with the released
 * types. If that compiles against today's package, the declaration has not narrowed.
 */
import ts from 'typescript';
import type { Declared } from './report.ts';

/** One line of code, and the name to blame if it does not compile. */
export interface Use {
  readonly name: string;
  readonly code: string;
}

type Generic = { readonly typeParameters?: ts.NodeArray<ts.TypeParameterDeclaration> };

const has = (node: ts.Declaration, flags: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(node) & flags) !== 0;

/**
 * A type to put in a parameter's place. The compiler cannot compare two conditional types until it
 * knows their arguments. The choice is narrower than the constraint where that is easy, so that a
 * result which no longer follows the parameter is noticed.
 */
function sampleFor({ name, constraint, default: fallback }: ts.TypeParameterDeclaration): string {
  if (constraint?.getText() === 'PyObject') return 'PyUnicode';
  const stated = (fallback ?? constraint)?.getText() ?? 'unknown';
  return stated === 'unknown' ? `{ sample: '${name.text}' }` : stated;
}

/** `code` in a block that gives each type parameter of `node` its sample. */
function withSamples({ typeParameters }: Generic, code: string): string {
  const samples = typeParameters?.map((each) => `type ${each.name.text} = ${sampleFor(each)};`);
  return `{ ${samples?.join(' ') ?? ''} ${code} }`;
}

/** `<A, B>` for a declaration with those type parameters. */
export function typeArguments({ typeParameters }: Generic): string {
  return typeParameters ? `<${typeParameters.map(({ name }) => name.text).join(', ')}>` : '';
}

/** Options that are declared in place are spelled out, since only a literal may not have extras. */
function argumentFor({ name, type, dotDotDotToken }: ts.ParameterDeclaration): string {
  const value = name.getText();
  if (dotDotDotToken) return `...${value}`;
  if (type === undefined || !ts.isTypeLiteralNode(type)) return value;
  const keys = type.members.map((member) => member.name!.getText());
  if (keys.some((key) => key.startsWith('['))) return value;
  return `${value} && { ${keys.map((key) => `${key}: ${value}.${key}`).join(', ')} }`;
}

/** Calls `callee` with every argument, and with only those that were required. */
function calls(callee: string, signature: ts.SignatureDeclaration): string {
  const all = signature.parameters.filter(({ name }) => name.getText() !== 'this');
  const required = all.filter((each) => !each.questionToken && !each.dotDotDotToken);
  const stated = signature.type?.getText().replace(/^this$/, 'typeof $self') ?? 'unknown';
  // Nothing was promised of a `void` result, so it may become a value.
  const result = stated === 'void' ? 'unknown' : stated;
  const lists = required.length < all.length ? [all, required] : [all];
  const each = lists.map((list) => {
    const call = `${callee}${typeArguments(signature)}(${list.map(argumentFor).join(', ')})`;
    return `(${list.map((parameter) => parameter.getText()).join(', ')}): ${result} => ${call};`;
  });
  return withSamples(signature, each.join(' '));
}

function useOfMember(member: ts.ClassElement, path: string): string | null {
  if (has(member, ts.ModifierFlags.NonPublicAccessibilityModifier)) return null;
  if (ts.isConstructorDeclaration(member)) return calls(`new $today.${path}`, member);
  const owner = has(member, ts.ModifierFlags.Static) ? `$today.${path}` : '$self';
  const key = member.name!.getText();
  const place = key.startsWith('[') ? owner + key : `${owner}.${key}`;
  if (ts.isMethodDeclaration(member)) return calls(place, member);
  if (ts.isSetAccessor(member))
    return `(value: ${member.parameters[0].type!.getText()}) => { ${place} = value; };`;
  const { type, initializer, questionToken } = member as ts.PropertyDeclaration;
  const stated = `(${(type ?? initializer)!.getText()})${questionToken ? ' | undefined' : ''}`;
  const read = `{ const value: ${stated} = ${place}; }`;
  const isWritable = ts.isPropertyDeclaration(member) && !has(member, ts.ModifierFlags.Readonly);
  return isWritable ? `${read} (value: ${stated}) => { ${place} = value; };` : read;
}

function usesOfClass(node: ts.ClassDeclaration, path: string, isValue: boolean): Use[] {
  const type = `$today.${path}${typeArguments(node)}`;
  const use = (name: string, code: string): Use => ({
    name,
    code: withSamples(node, `($self: ${type}) => { ${code} };`),
  });
  const base = node.heritageClauses?.[0].types[0].getText() ?? 'unknown';
  return [
    use(path, `(): ${base} => $self; ${isValue ? `$today.${path};` : ''}`),
    ...node.members.flatMap((member) => {
      const code = useOfMember(member, path);
      return code === null ? [] : use(`${path}.${member.name?.getText() ?? 'constructor'}`, code);
    }),
  ];
}

function useOfVariable({ declarationList }: ts.VariableStatement, path: string): string {
  const { type, initializer } = declarationList.declarations[0];
  const stated = (type ?? initializer)!.getText().replace('unique symbol', 'symbol');
  return `{ const value: ${stated} = $today.${path}; }`;
}

/**
 * A union must still take each of its members, and any other type must still have each of its keys.
 * Which way the type of a key may change depends on who writes it, so the calls judge that.
 */
function useOfType(node: ts.InterfaceDeclaration | ts.TypeAliasDeclaration, path: string): string {
  const today = `$today.${path}${typeArguments(node)}`;
  const code = isUnion(node)
    ? `(value: ${node.type.getText()}): ${today} => value;`
    : `(key: keyof ${node.name.text}${typeArguments(node)}): keyof ${today} => key;`;
  return withSamples(node, code);
}

export function isUnion(node: ts.Node): node is ts.TypeAliasDeclaration {
  return ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type);
}

/** The uses of one declaration, in a module that has imported its entry point as `$today`. */
export function usesOf({ node, path }: Declared): Use[] {
  if (path === null) return [];
  if (ts.isClassDeclaration(node)) {
    return usesOfClass(node, path, !node.getFullText().includes(', as a type only'));
  }
  const code = ts.isFunctionDeclaration(node)
    ? calls(`$today.${path}`, node)
    : ts.isVariableStatement(node)
      ? useOfVariable(node, path)
      : useOfType(node as ts.InterfaceDeclaration | ts.TypeAliasDeclaration, path);
  return [{ name: path, code }];
}
