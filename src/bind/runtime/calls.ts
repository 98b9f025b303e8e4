/** Finding a bound module, and calling its functions and reading its attributes by their types. */
import { type PyObject, Simple, type StandIn, standsFor } from '../../entries/index.ts';
import { type Fields, sendFields } from './classes.ts';
import { isRecord, type Owner, Sending, type Type } from './type.ts';

const { as } = Simple;

/** A module that is imported at its first use, and again if Python has been started anew. */
class LazyModule implements StandIn {
  #wrapper: PyObject | undefined;

  constructor(private readonly load: () => PyObject) {}

  get [standsFor](): PyObject {
    if (this.#wrapper?.disposed !== false) this.#wrapper = this.load().keep();
    return this.#wrapper;
  }
}

/** The module in a `.py` file. */
export function file(path: string | URL): StandIn {
  return new LazyModule(() => Simple.importFile(path));
}

/** The module of that name. `folder`, which holds it or its package, goes first on `sys.path`. */
export function module(name: string, folder?: string | URL): StandIn {
  return new LazyModule(() => {
    if (folder !== undefined) {
      const path = Simple.call('os.path', 'realpath', [folder]);
      if (!Simple.call('sys', 'path.count', [path])) Simple.call('sys', 'path.insert', [0, path]);
    }
    return Simple.importModule(name);
  });
}

/** The types of a function's parameters and result. */
export interface Signature {
  /** The parameters that are given by position. */
  readonly params?: Fields;
  /** `*args`. */
  readonly rest?: Type;
  /** The keyword-only parameters. */
  readonly keywords?: Fields;
  /** `**kwargs`. */
  readonly otherKeywords?: Type;
  readonly returns: Type;
}

/** A function of a module, or a method of an object. */
export interface BoundFunction {
  /** Calls it on this thread. */
  call<Result>(target: Owner, args?: readonly unknown[], keywords?: object): Result;
  /** Calls it on one of Python's threads, and waits for the result if that is awaitable. */
  callAsync<Result>(target: Owner, args?: readonly unknown[], keywords?: object): Promise<Result>;
  /** Calls it on one of Python's threads, and advances the iterator that it returns there too. */
  iterateAsync<Item>(
    target: Owner,
    args?: readonly unknown[],
    keywords?: object,
  ): AsyncIterableIterator<Item>;
}

/** Python's own default, for a parameter that is left out before one that is given. */
function defaultOf(target: Owner, name: string, parameter: string, sending: Sending): PyObject {
  const callee = sending.hold(Simple.getAttribute(target, name, { returns: as.handle }));
  const found = sending.build(sending.build('inspect', 'signature', [callee]), 'parameters.get', [
    parameter,
  ]);
  return sending.hold(found.getAttr('default'));
}

/** The function of that name, which may be dotted. */
export function signature(name: string, types: Signature): BoundFunction {
  const params = Object.entries(types.params ?? {});
  const options = { returns: types.returns.returns };

  function send(target: Owner, args: readonly unknown[], keywords: unknown, sending: Sending) {
    let count = Math.max(args.length, params.length);
    while (args[count - 1] === undefined && params[count - 1]?.[1].isOptional) count--;
    const positional = Array.from({ length: count }, (_, at) => {
      const [parameter, type] = params[at] ?? [`args[${at}]`, types.rest];
      if (args[at] !== undefined || !type.isOptional)
        return sending.send(type, args[at], parameter);
      return defaultOf(target, name, parameter, sending);
    });
    if (types.keywords === undefined && types.otherKeywords === undefined) {
      return [positional, undefined] as const;
    }
    sending.path = 'options';
    if (!isRecord(keywords)) throw sending.refusal(keywords, 'an object of keyword arguments');
    const named = sendFields(types.keywords ?? {}, types.otherKeywords, keywords, sending);
    return [positional, named] as const;
  }

  // Simple converts the arguments before it returns a promise, so they can be released then.
  function run(
    how: typeof Simple.call,
    target: Owner,
    args: readonly unknown[],
    keywords: unknown,
    ending = options,
  ) {
    // Importing comes first, since it may put the modules of the arguments' classes within reach.
    const owner = target instanceof LazyModule ? target[standsFor] : target;
    using sending = new Sending();
    const [positional, named] = send(owner, args, keywords, sending);
    return how(owner, name, positional, named, ending) as never;
  }

  return {
    call: (target, args = [], keywords = {}) => run(Simple.call, target, args, keywords),
    callAsync: async (target, args = [], keywords = {}) =>
      run(Simple.callAsync as never, target, args, keywords),
    async *iterateAsync(target, args = [], keywords = {}) {
      using iterable = await (run(Simple.callAsync as never, target, args, keywords, {
        returns: as.handle,
      }) as Promise<PyObject>);
      yield* Simple.iterateAsync(iterable, {
        returns: types.returns.item!.returns,
      }) as AsyncIterable<never>;
    },
  };
}

/** `target.name`, checked. */
export function get<Result>(target: Owner, name: string, type: Type): Result {
  return Simple.getAttribute(target, name, { returns: type.returns }) as Result;
}

/** `target.name = value`. */
export function assign(target: Owner, name: string, type: Type, value: unknown): void {
  using sending = new Sending();
  Simple.setAttribute(target, name, sending.send(type, value, name));
}
