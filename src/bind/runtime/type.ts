/** A Python type as generated bindings know it: a shape for results, and a way to send arguments. */
import {
  ConversionError,
  PyObject,
  type Returns,
  Simple,
  type StandIn,
  standsFor,
} from '../../entries/index.ts';

/** Where names are looked up: a module's name, what `file` or `module` gave, or an object. */
export type Owner = string | PyObject | StandIn;

/** How the values of one Python type cross, in both directions. */
export interface Type {
  /** Checks and converts a result. */
  readonly returns: Returns;
  /** @internal What an error says that an argument should have been. */
  readonly expected: string;
  /** @internal A union offers an argument to its members in this order, lowest first. */
  readonly rank: number;
  /** @internal Whether a value is of the right kind, without looking inside it. */
  fits(value: unknown): boolean;
  /** @internal Turns a value that fits into what Simple converts to this type. */
  send(value: never, sending: Sending): unknown;
  /** @internal The parameter or field may be left out. */
  readonly isOptional?: boolean;
  /** @internal The built-in class whose instances `returns` reads. */
  readonly builtin?: string;
  /** @internal Whether a result is of this class, and so of no later member of a union. */
  holds?(object: PyObject): boolean;
  /** @internal What an iterator gives. */
  readonly item?: Type;
}

/** Ranks: types of a few values come before those of many, and those before catch-alls. */
export const [EXACT, USUAL, LOOSE] = [0, 1, 1e9];

/** Well within what JavaScript's stack holds. */
const MOST_LEVELS = 500;

export function isWrapper(value: unknown): value is PyObject | StandIn {
  return value instanceof PyObject || (Object(value) === value && standsFor in (value as object));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === 'function') return 'a function';
  if (Object(value) !== value) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  return isRecord(value) ? 'an object' : Object.prototype.toString.call(value);
}

/** The arguments of one call on their way to Python. It owns the objects that are built for them. */
export class Sending implements Disposable {
  readonly #built: PyObject[] = [];
  /** The objects on the way to the current value. */
  readonly #open = new Set<object>();
  readonly #outcomes = new Map<Type, Map<object, { sent: unknown } | { error: unknown }>>();

  constructor(public path = '') {}

  /** Sends a value that lies one `step` further along the path. A wrapper always goes as it is. */
  send(type: Type, value: unknown, step = ''): unknown {
    if (isWrapper(value)) return value;
    const { path } = this;
    this.path += step;
    try {
      if (!type.fits(value)) throw this.refusal(value, type.expected);
      if (Object(value) !== value) return type.send(value as never, this);
      return this.#sendOnce(type, value as object);
    } finally {
      this.path = path;
    }
  }

  /** The members of a union may each reach an object, and the work must not multiply with depth. */
  #sendOnce(type: Type, value: object): unknown {
    if (this.#open.has(value)) throw new ConversionError(this.path, 'a cycle', 'a tree of values');
    if (this.#open.size === MOST_LEVELS) {
      throw new ConversionError(this.path, 'deeper nesting', `at most ${MOST_LEVELS} levels`);
    }
    const outcomes = this.#outcomes.get(type) ?? this.#outcomes.set(type, new Map()).get(type)!;
    if (!outcomes.has(value)) {
      this.#open.add(value);
      try {
        outcomes.set(value, { sent: type.send(value as never, this) });
      } catch (error) {
        outcomes.set(value, { error });
      }
      this.#open.delete(value);
    }
    const outcome = outcomes.get(value)!;
    if ('error' in outcome) throw outcome.error;
    return outcome.sent;
  }

  refusal(value: unknown, expected: string, step = ''): ConversionError {
    return new ConversionError(this.path + step, describe(value), expected);
  }

  /** Calls Python, and holds the result for as long as the arguments are needed. */
  build(module: Owner, name: string, args: unknown[], kwargs?: Record<string, unknown>): PyObject {
    return this.hold(Simple.call(module, name, args, kwargs, { returns: Simple.as.handle }));
  }

  hold(wrapper: PyObject): PyObject {
    this.#built.push(wrapper);
    return wrapper;
  }

  [Symbol.dispose](): void {
    for (const wrapper of this.#built.splice(0)) wrapper.dispose();
  }
}

export function isInstance(object: PyObject, module: Owner, name: string): boolean {
  using type = Simple.getAttribute(module, name, { returns: Simple.as.handle });
  return object.isInstance(type);
}

/** A shape that takes only instances of a class, and reads each with the shape that `choose` gives. */
export function instancesOf(
  module: Owner,
  name: string,
  choose: (object: PyObject) => Returns,
): Returns {
  return Simple.as.lazy((object) => {
    if (isInstance(object, module, name)) return choose(object);
    const found = object.isNone ? 'None' : `a Python ${object.typeName}`;
    throw new ConversionError('value', found, `an instance of ${name}`);
  });
}

/** A function that works out its result once, when first asked. */
export function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}
