/** Writes a function or a method, its asynchronous twin, and the signature that they share. */
import type { FunctionModel, Parameter, Slot, TypeNode } from './model.ts';
import { block, bracket, comment, key, literal, Names } from './text.ts';
import type { Speller } from './types.ts';

/** A function's parameters, by how they are passed. */
function sort(params: Parameter[]) {
  const only = (...kinds: Parameter['kind'][]) => params.filter(({ kind }) => kinds.includes(kind));
  return {
    positional: only('POSITIONAL_ONLY', 'POSITIONAL_OR_KEYWORD'),
    rest: only('VAR_POSITIONAL').at(0),
    keywords: only('KEYWORD_ONLY'),
    others: only('VAR_KEYWORD').at(0),
  };
}

/** A property of an interface, with its documentation. */
export function property(slot: Slot, type: string, isOptional: boolean): string {
  const doc = [slot.doc, slot.default !== null && `Default: \`${slot.default}\`.`].filter(Boolean);
  return `${comment(doc.join(' '))}${key(slot.name)}${isOptional ? '?' : ''}: ${type}`;
}

/** The declaration of the constant that converts a function's arguments and its result. */
export function signature(speller: Speller, constant: string, model: FunctionModel): string {
  const { positional, rest, keywords, others } = sort(model.params);
  const { returns } = model;
  const parts = [
    positional.length > 0 && speller.fields('params: {', positional),
    rest && `rest: ${speller.value(rest.type)}`,
    keywords.length > 0 && speller.fields('keywords: {', keywords),
    others && `otherKeywords: ${speller.value(others.type)}`,
    `returns: ${speller.resultValue(returns.kind === 'awaitable' ? returns.args[0] : returns)}`,
  ].filter((part) => typeof part === 'string');
  return bracket(`const ${constant} = py.signature(${literal(model.name)}, {`, parts, '});', 0);
}

/** A function's parameters as TypeScript declares them, and as it passes them on. */
export function parameters(speller: Speller, params: Parameter[]) {
  const { positional, rest, keywords, others } = sort(params);
  const names = new Names(params.map(({ name }) => name));
  const hasOptions = keywords.length > 0 || others !== undefined;
  const needsOptions = keywords.some(({ isOptional }) => !isOptional);
  const declared: string[] = [];
  const passed: string[] = [];
  const tags: string[] = [];

  for (const { name, type, isOptional, default: text } of positional) {
    const local = names.exact(name);
    const spelt = speller.type(type, 'to');
    if (!isOptional) declared.push(`${local}: ${spelt}`);
    else if (!needsOptions) declared.push(`${local}?: ${spelt}`);
    else declared.push(`${local}: ${type.kind === 'callable' ? `(${spelt})` : spelt} | undefined`);
    passed.push(local);
    if (text !== null) tags.push(`@param ${local} - Default: \`${text.replaceAll('@', '\\@')}\`.`);
  }
  if (rest !== undefined) {
    const [local, type] = [names.exact(rest.name), speller.arrayType(rest.type, 'to')];
    // A rest parameter must be last, so before options it is an array.
    if (hasOptions) declared.push(`${local}: readonly ${type}${needsOptions ? '' : ' = []'}`);
    else declared.push(`...${local}: ${type}`);
    passed.push(`...${local}`);
  }
  const args = [`[${passed.join(', ')}]`];
  if (hasOptions) {
    const local = names.fresh('options');
    const members = keywords.map((each) =>
      property(each, speller.type(each.type, 'to'), each.isOptional),
    );
    if (others !== undefined) {
      const type = keywords.length > 0 ? 'unknown' : speller.type(others.type, 'to');
      members.push(`[keyword: string]: ${type}`);
    }
    declared.push(bracket(`${local}${needsOptions ? '' : '?'}: {`, members, '}', 6, ';'));
    args.push(local);
  }
  return { declared, tags, args: args.join(', ').replace(/^\[\]$/, '') };
}

/** How a function is reached: the words before its name, its signature's constant, and its owner. */
export interface Site {
  prefix: string;
  constant: string;
  owner: string;
}

/** The method of `BoundFunction` that suits a result, and the type that it gives. */
function manner(speller: Speller, returns: TypeNode, isTwin: boolean): [string, string] {
  const type = speller.resultType(returns, 'from');
  if (returns.kind === 'awaitable') return ['callAsync', type];
  if (!isTwin || returns.kind === 'asyncIterator') return ['call', type];
  if (returns.kind !== 'iterator') return ['callAsync', `Promise<${type}>`];
  return ['iterateAsync', `Async${type}`];
}

/** Declares a function as `name`. With `original`, it is the twin of the function of that name. */
export function declare(
  speller: Speller,
  model: FunctionModel,
  { prefix, constant, owner }: Site,
  name: string,
  original?: string,
): string {
  const { declared, tags, args } = parameters(speller, model.params);
  const [method, type] = manner(speller, model.returns, original !== undefined);
  const twinDoc = `${model.doc}\n\nThe form of \`${original}\` that leaves the event loop free.`;
  const head = bracket(`${prefix}${name}(`, declared, `): ${type}`, 4);
  const body = `return ${constant}.${method}(${[owner, args].filter(Boolean).join(', ')});`;
  return (
    comment(original === undefined ? model.doc : twinDoc.trimStart(), tags) + block(head, [body])
  );
}
