/** Python's classes: those that cross as plain data, and those that stay behind a handle. */
import { PyObject, Simple, type StandIn, standsFor } from '../../entries/index.ts';
import {
  EXACT,
  instancesOf,
  isInstance,
  isRecord,
  isWrapper,
  type Owner,
  once,
  type Sending,
  type Type,
  USUAL,
} from './type.ts';
import { unknown } from './values.ts';

const { as } = Simple;

/** Types by name. */
export type Fields = Readonly<Record<string, Type>>;

function shapeOf(fields: [string, Type][]) {
  return as.object(Object.fromEntries(fields.map(([name, type]) => [name, type.returns])));
}

/** Sends the properties of an object. Those that are not among `fields` are `others`, or refused. */
export function sendFields(
  fields: Fields,
  others: Type | undefined,
  values: Record<string, unknown>,
  sending: Sending,
): Record<string, unknown> {
  // A name such as `constructor` must not find what every object inherits.
  const valueOf = (name: string): unknown =>
    name in Object.prototype && !Object.hasOwn(values, name) ? undefined : values[name];
  const given = new Map<string, Type>();
  for (const name of Object.keys(values)) {
    const type = Object.hasOwn(fields, name) ? fields[name] : others;
    if (values[name] === undefined) continue;
    if (type !== undefined) given.set(name, type);
    else throw sending.refusal(values[name], `only ${Object.keys(fields).join(', ')}`, `.${name}`);
  }
  for (const [name, type] of Object.entries(fields)) {
    const value = valueOf(name);
    if (value === undefined && type.isOptional) continue;
    // A union tries its members in turn, so the wrong one must fail before any work is done on it.
    if (!type.fits(value) && !isWrapper(value)) {
      throw sending.refusal(value, type.expected, `.${name}`);
    }
    given.set(name, type);
  }
  return Object.fromEntries(
    [...given].map(([name, type]) => [name, sending.send(type, valueOf(name), `.${name}`)]),
  );
}

/** Where a field is not simply a keyword of its class's constructor. */
export interface RecordOptions {
  /** The keyword for a field, or `null` if it is set after the object is made. */
  readonly keywords?: Readonly<Record<string, string | null>>;
  /** How many classes with fewer fields it inherits from. A union offers an object to those first. */
  readonly depth?: number;
}

/** A dataclass, `NamedTuple` or pydantic model, as a plain object. */
export function record(
  module: Owner,
  name: string,
  describe: () => Fields,
  { keywords = {}, depth = 0 }: RecordOptions = {},
): Type {
  const fields = once(describe);
  const shape = once(() => shapeOf(Object.entries(fields())));
  const keywordOf = (field: string) => (Object.hasOwn(keywords, field) ? keywords[field] : field);
  return {
    returns: instancesOf(module, name, shape),
    holds: (object) => isInstance(object, module, name),
    expected: `an object, for a ${name}`,
    rank: USUAL + depth,
    fits: isRecord,
    send(values, sending) {
      const sent = Object.entries(sendFields(fields(), undefined, values, sending));
      const first = sent.map(([field, value]) => [keywordOf(field), value] as const);
      const kwargs = Object.fromEntries(first.filter(([keyword]) => keyword !== null));
      const made = sending.build(module, name, [], kwargs);
      for (const [field, value] of sent.filter(([field]) => keywordOf(field) === null)) {
        Simple.call('builtins', 'object.__setattr__', [made, field, value]);
      }
      return made;
    },
  };
}

/** A `TypedDict`. Further keys are kept, and converted by default. */
export function typedDict(describe: () => Fields): Type {
  const fields = once(describe);
  const whole = once(() => shapeOf(Object.entries(fields())));
  return {
    returns: instancesOf('builtins', 'dict', (object) => {
      const all = Object.entries(fields());
      const present = all.filter(([key, type]) => !type.isOptional || object.contains(key));
      return present.length === all.length ? whole() : shapeOf(present);
    }),
    expected: 'an object',
    // It takes further keys, so a class whose fields are exactly these comes first.
    rank: USUAL + 1000,
    fits: isRecord,
    send: (values, sending) => sendFields(fields(), unknown, values, sending),
  };
}

/** An `Enum`. `members` gives the JavaScript value of each name. */
export function enumeration(
  module: Owner,
  name: string,
  members: Readonly<Record<string, unknown>>,
): Type {
  const [names, values] = [Object.keys(members), Object.values(members)];
  const shape = as.custom((member) => members[Simple.fromPy(member, as.enum(...names))]);
  return {
    returns: instancesOf(module, name, () => shape),
    expected: [...new Set(values)].map((value) => JSON.stringify(value)).join(' or '),
    rank: EXACT,
    fits: (value) => values.includes(value),
    send: (value, sending) =>
      sending.build(module, `${name}.__members__.get`, [names[values.indexOf(value)]]),
  };
}

/** A `Flag`, as the number that its members add up to. */
export function flags(module: Owner, name: string): Type {
  const shape = as.enumValue(as.number);
  return {
    returns: instancesOf(module, name, () => shape),
    expected: `an integer, for a ${name}`,
    rank: USUAL,
    fits: Number.isSafeInteger,
    send: (value, sending) => sending.build(module, name, [value]),
  };
}

/** What every bound class extends: the owner of one reference, which Simple takes for its object. */
export class Instance implements StandIn, Disposable {
  readonly [standsFor]: PyObject;

  protected constructor(wrapper: PyObject) {
    this[standsFor] = wrapper;
  }

  /** Releases the Python object, as `using` and `scope` do. */
  dispose(): void {
    this[standsFor].dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** `str(self)`. */
  toString(): string {
    return this[standsFor].toString();
  }

  /** @internal Its data is in Python, so `{}` would be a silent loss. */
  toJSON(): unknown {
    return this[standsFor].toJSON();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    _depth: number,
    options: object,
    show: (value: unknown, options: object) => string,
  ): string {
    return show(this[standsFor], options).replace(/^\w+/, () => this.constructor.name);
  }
}

/** Any other class. A result becomes an instance of the class that `bound` gives. */
export function instance(module: Owner, name: string, bound: () => { prototype: Instance }): Type {
  // The bound class's own constructor would make a second Python object.
  const shape = as.custom((wrapper) => Reflect.construct(Instance, [wrapper], bound() as never));
  return {
    returns: instancesOf(module, name, () => shape),
    holds: (object) => isInstance(object, module, name),
    expected: `an instance of ${name}`,
    rank: USUAL,
    fits: (value) => value instanceof PyObject,
    send: (value) => value,
  };
}
