/** Each annotation's two spellings: its TypeScript type, and the value that converts it at run time. */
import type { ClassModel, DataModel, EnumModel, ScalarKind, Slot, TypeNode } from './model.ts';
import { bracket, key, literal } from './text.ts';

/** Whether values go to Python or come from it. Arguments may be read-only and leave out defaults. */
export type Direction = 'to' | 'from';

/** A class's identifiers in the output. */
export interface ClassNames {
  name: string;
  /** The type of an argument, which is `name` too unless fields can be left out. */
  input: string;
}

const SCALARS: Record<ScalarKind, string | Record<Direction, string>> = {
  int: 'number',
  float: 'number',
  str: 'string',
  bool: 'boolean',
  bytes: { to: 'Uint8Array', from: 'Buffer' },
  none: 'null',
  decimal: 'string',
  uuid: 'string',
  path: 'string',
  unknown: 'unknown',
  wrapper: 'PyObject',
  datetime: { to: 'Date | PyObject', from: 'PyObject' },
};

/** Whether an argument of this class can be less than a result is. */
export function hasInputType(classes: ClassModel[], index: number): boolean {
  const seen = new Set<number>();
  const differs = (node: TypeNode): boolean => {
    if (node.kind === 'datetime' || node.kind === 'bytes' || node.kind === 'iterable') return true;
    if (node.kind !== 'class') return node.args?.some(differs) ?? false;
    const model = classes[node.index];
    if (seen.has(node.index) || !('fields' in model)) return false;
    seen.add(node.index);
    return model.fields.some((field) => isDefaulted(model, field) || differs(field.type));
  };
  return differs({ kind: 'class', index });
}

/** A key that a `TypedDict` may lack is missing from results too, but a default is not. */
export function isDefaulted(model: DataModel, field: Slot): boolean {
  return field.isOptional && model.kind === 'record';
}

/** Spells the annotations of one module. */
export class Speller {
  /** Each `Callable` is made once, so that a function passed to two places is one Python object. */
  readonly callables = new Map<string, string>();
  /** The classes whose `Type` is needed. */
  readonly mentioned = new Set<number>();
  usesWrappers = false;

  constructor(
    private readonly classes: ClassModel[],
    readonly names: ClassNames[],
    private readonly bigint: boolean,
  ) {}

  /** The TypeScript type. */
  type(node: TypeNode, direction: Direction): string {
    return [...new Set(this.#members(node, direction))].join(' | ');
  }

  /** The type of what a function gives, where `None` alone means nothing. */
  resultType(node: TypeNode, direction: Direction): string {
    return node.kind === 'none' ? 'void' : this.type(node, direction);
  }

  arrayType(item: TypeNode, direction: Direction): string {
    const text = this.type(item, direction);
    return /^readonly |\||=>/.test(text) ? `(${text})[]` : `${text}[]`;
  }

  #members(node: TypeNode, direction: Direction): string[] {
    if (node.kind === 'literal') return node.values.map(literal);
    if (node.kind !== 'union') return [this.#single(node, direction)];
    if (node.args.some(({ kind }) => kind === 'unknown')) return ['unknown'];
    return node.args.flatMap((member) =>
      member.kind === 'callable'
        ? `(${this.type(member, direction)})`
        : this.#members(member, direction),
    );
  }

  #single(node: TypeNode, direction: Direction): string {
    const isArgument = direction === 'to';
    const args = (node.args ?? []).map((each) => this.type(each, direction));
    const [readonly, Readonly] = isArgument ? ['readonly ', 'Readonly'] : ['', ''];
    switch (node.kind) {
      case 'class':
        if (node.member !== undefined) return literal(this.#memberValue(node.index, node.member));
        return this.names[node.index][isArgument ? 'input' : 'name'];
      case 'collection':
        return args[0];
      case 'list':
        return readonly + this.arrayType(node.args[0], direction);
      case 'tuple':
        return `${readonly}[${args.join(', ')}]`;
      case 'set':
        return `${Readonly}Set<${args[0]}>`;
      case 'dict':
        if (node.args[0].kind === 'str') return `Record<string, ${args[1]}>`;
        return `${Readonly}Map<${args.join(', ')}>`;
      case 'iterable':
      case 'iterator':
        return `Iterable${isArgument ? '' : 'Iterator'}<${args[0]}>`;
      case 'asyncIterator':
        return `AsyncIterable${isArgument ? '' : 'Iterator'}<${args[0]}>`;
      case 'awaitable':
        return `Promise<${this.resultType(node.args[0], direction)}>`;
      case 'callable': {
        const opposite = isArgument ? 'from' : 'to';
        const params = node.params?.map((each, at) => `arg${at + 1}: ${this.type(each, opposite)}`);
        const any = `...args: ${isArgument ? 'never' : 'unknown'}[]`;
        return `(${params?.join(', ') ?? any}) => ${this.resultType(node.args[0], direction)}`;
      }
    }
    if (node.kind === 'int' && this.bigint) return isArgument ? 'number | bigint' : 'bigint';
    this.usesWrappers ||= node.kind === 'wrapper' || node.kind === 'datetime';
    const scalar = SCALARS[node.kind as ScalarKind];
    return typeof scalar === 'string' ? scalar : scalar[direction];
  }

  #memberValue(index: number, member: string) {
    return new Map((this.classes[index] as EnumModel).members).get(member) ?? null;
  }

  /** The first two arguments of `py.record` and its kin, which say where a class is. */
  location({ module, path }: ClassModel): string {
    return `${module === null ? '$module' : literal(module)}, ${literal(path)}`;
  }

  /** The expression for its `Type`. */
  value(node: TypeNode): string {
    const all = (nodes: TypeNode[]): string => nodes.map((each) => this.value(each)).join(', ');
    switch (node.kind) {
      case 'class': {
        const model = this.classes[node.index];
        if (node.member === undefined || model.kind === 'flags') {
          this.mentioned.add(node.index);
          return `$${this.names[node.index].name}`;
        }
        const member = `${key(node.member)}: ${literal(this.#memberValue(node.index, node.member))}`;
        return `py.enumeration(${this.location(model)}, { ${member} })`;
      }
      case 'literal':
        return `py.literal(${node.values.map(literal).join(', ')})`;
      case 'collection':
        return `py.collection(${literal(node.module)}, ${literal(node.name)}, ${all(node.args)})`;
      case 'callable': {
        const params = node.params === null ? 'null' : `[${all(node.params)}]`;
        const made = `py.callable(${params}, ${this.resultValue(node.args[0])})`;
        if (!this.callables.has(made)) this.callables.set(made, `$${this.callables.size + 1}`);
        return this.callables.get(made)!;
      }
      case 'awaitable':
        return `py.awaitable(${this.resultValue(node.args[0])})`;
      case 'datetime':
        return 'py.wrapper';
      case 'int':
        return this.bigint ? 'py.bigint' : 'py.int';
      default:
        return node.args === undefined ? `py.${node.kind}` : `py.${node.kind}(${all(node.args)})`;
    }
  }

  resultValue(node: TypeNode): string {
    return node.kind === 'none' ? 'py.nothing' : this.value(node);
  }

  /** An object of the `Type` of each parameter or field, after `open`. */
  fields(open: string, slots: Slot[], close = '}'): string {
    const entries = slots.map(({ name, type, isOptional }) => {
      return `${key(name)}: ${isOptional ? `py.optional(${this.value(type)})` : this.value(type)}`;
    });
    return bracket(open, entries, close, 4);
  }
}
