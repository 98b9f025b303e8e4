/**
 * The proxy itself: a JavaScript `Proxy` that holds one wrapper, and turns property reads and calls
 * into that wrapper's methods. The wrapper does all the counting of references.
 */
import { type PyObject, type Shape, Simple, standsFor } from '../entries/index.ts';
import { hasName, isProbe, namesOf, toJson, typeHas } from './probes.ts';
import type { PyProxy } from './types.ts';

const { as } = Simple;
const INSPECT = Symbol.for('nodejs.util.inspect.custom');
const STATE = Symbol('state');
/** The one enumerable property. It gives the wrapper, or any two proxies would compare as equal. */
const COMPARED = '<python>';

/** What a proxy knows. */
interface State {
  /** Missing from a method after it has been called in place: see the `apply` trap. */
  wrapper: PyObject | undefined;
  /** The proxy and the name from which a callable was read. */
  owner?: PyProxy;
  name?: string;
  /** The result of awaiting it, since a coroutine runs only once. `null` if it is itself such a result. */
  awaited?: Promise<unknown> | null;
}

interface Target {
  [STATE]: State;
}

/** What `kw` returns. */
export class KeywordArguments {
  /** @internal */
  constructor(readonly values: Readonly<Record<string, unknown>>) {}
}

function wrapperOf(state: State): PyObject {
  return (state.wrapper ??= state.owner![standsFor].getAttr(state.name!));
}

/** Whether a value is a proxy made here. */
export function isProxy(value: unknown): value is PyProxy {
  return (value as Partial<Target> | null | undefined)?.[STATE] !== undefined;
}

/** A proxy that takes over a wrapper. */
export function proxyOf(wrapper: PyObject, state: State = { wrapper }): PyProxy {
  // Only a proxy of a function can be called, and only one of an object has the `typeof` of one.
  const target = Object.assign(wrapper.isCallable ? () => {} : {}, { [STATE]: state });
  // `console.log` goes round the traps, straight to the target.
  (target as { [INSPECT]?: unknown })[INSPECT] = inspect;
  return new Proxy(target, traps) as unknown as PyProxy;
}

/** Takes over a wrapper, and gives a primitive or a proxy. */
export function take(wrapper: PyObject, state?: State): PyProxy {
  if (!Simple.isPrimitive(wrapper)) return proxyOf(wrapper, state);
  try {
    return Simple.fromPy(wrapper);
  } finally {
    wrapper.dispose();
  }
}

/** For what a promise gives. An awaitable whose result is itself would otherwise be awaited for ever. */
export const settled: Shape<PyProxy> = /* @__PURE__ */ as.custom((wrapper) =>
  take(wrapper, { wrapper, awaited: null }),
);

const proxied: Shape<PyProxy> = /* @__PURE__ */ as.custom((wrapper) => take(wrapper));
const callbacks = new WeakMap<object, unknown>();

/** A value on its way to Python. A function is told to take proxies, and keeps its identity. */
export function outgoing(value: unknown): unknown {
  if (value instanceof KeywordArguments) {
    throw new TypeError('kw() goes last among the arguments of a call, and only once.');
  }
  if (typeof value !== 'function') return value;
  if (standsFor in value) return value[standsFor];
  if (!callbacks.has(value))
    callbacks.set(value, Simple.callback(value as never, { rest: proxied }));
  return callbacks.get(value);
}

/** The positional and keyword arguments of a call. */
export function splitArguments(args: readonly unknown[]): [unknown[], Record<string, unknown>?] {
  const last = args.at(-1);
  if (!(last instanceof KeywordArguments)) return [args.map(outgoing)];
  const keywords = Object.entries(last.values).map(([name, value]) => [name, outgoing(value)]);
  return [args.slice(0, -1).map(outgoing), Object.fromEntries(keywords)];
}

function inspect(this: PyProxy, _: number, options: object, show: Show): string {
  return show(this[standsFor], options).replace(/^\w+/, 'PyProxy');
}

type Show = (value: unknown, options: object) => string;

function* iterate(wrapper: PyObject): Generator<PyProxy, void, undefined> {
  for (const item of wrapper) yield take(item);
}

function refuseOperator(): never {
  throw new TypeError(
    "JavaScript's operators do not work on a Python object. Use op(a, '+', b), String(a) or toJS(a).",
  );
}

/** The members through which JavaScript's own syntax works. */
function symbolMember(state: State, key: symbol): unknown {
  switch (key) {
    case STATE:
      return state;
    case standsFor:
      return wrapperOf(state);
    case INSPECT:
      return inspect;
    case Symbol.dispose:
      return () => state.wrapper?.dispose();
    case Symbol.toPrimitive:
      return (hint: string) => (hint === 'string' ? String(wrapperOf(state)) : refuseOperator());
    case Symbol.iterator:
      if (!typeHas(wrapperOf(state), '__iter__', '__getitem__')) return undefined;
      return () => iterate(wrapperOf(state));
    case Symbol.asyncIterator:
      if (!typeHas(wrapperOf(state), '__aiter__', '__iter__', '__getitem__')) return undefined;
      return () => Simple.iterateAsync(wrapperOf(state), { returns: settled });
  }
  return undefined;
}

/** `then`, `catch` or `finally`. Reading one starts nothing; calling it runs the awaitable. */
function promiseMember(state: State, key: 'then' | 'catch' | 'finally'): unknown {
  if (state.awaited === null || !typeHas(wrapperOf(state), '__await__')) return undefined;
  return (...handlers: unknown[]): unknown => {
    state.awaited ??= Simple.toPromise(wrapperOf(state), { returns: settled });
    return Reflect.apply(state.awaited[key], state.awaited, handlers);
  };
}

/** The index in `proxy[3]` or `proxy[-1]`, which JavaScript has made a string. */
function indexIn(key: string): number | undefined {
  return key[0] <= '9' && /^(0|-?[1-9]\d{0,14})$/.test(key) ? Number(key) : undefined;
}

function nameIn(key: string | symbol): string {
  if (typeof key === 'string') return key;
  throw new TypeError(`A Python object cannot have the property ${String(key)}.`);
}

const traps: ProxyHandler<Target> & { [INSPECT](): string } = {
  get(target, key, proxy: PyProxy) {
    const state = target[STATE];
    if (typeof key === 'symbol') return symbolMember(state, key);
    const wrapper = wrapperOf(state);
    switch (key) {
      case 'then':
        return promiseMember(state, key);
      case 'catch':
      case 'finally':
        return promiseMember(state, key) ?? take(wrapper.getAttr(key));
      case COMPARED:
        return wrapper;
      case 'toString':
        return () => String(wrapperOf(state));
      case 'toJSON':
        return () => toJson(wrapperOf(state));
    }
    if (isProbe(key, target) && !hasName(wrapper, key)) return Reflect.get(target, key);
    const index = indexIn(key);
    if (index !== undefined) return take(wrapper.getItem(index));
    const found = wrapper.getAttr(key);
    return take(found, found.isCallable ? { wrapper: found, owner: proxy, name: key } : undefined);
  },

  apply(target, self, args) {
    const state = target[STATE];
    const callee = wrapperOf(state);
    try {
      return take(callee.call(...splitArguments(args)));
    } finally {
      // In `object.method()` nobody keeps the method, which would hold its object past `using` until
      // the garbage collector came. Should somebody have kept it after all, it is looked up again.
      if (self !== undefined && self === state.owner) {
        state.wrapper = undefined;
        callee.dispose();
      }
    }
  },

  set(target, key, value) {
    const wrapper = wrapperOf(target[STATE]);
    const index = indexIn(nameIn(key));
    if (index === undefined) wrapper.setAttr(nameIn(key), outgoing(value));
    else wrapper.setItem(index, outgoing(value));
    return true;
  },

  deleteProperty(target, key) {
    const wrapper = wrapperOf(target[STATE]);
    const index = indexIn(nameIn(key));
    if (index === undefined) wrapper.delAttr(nameIn(key));
    else wrapper.delItem(index);
    return true;
  },

  has(target, key) {
    const state = target[STATE];
    if (typeof key === 'symbol') return symbolMember(state, key) !== undefined;
    return hasName(wrapperOf(state), key);
  },

  // The REPL completes these names. They have no descriptors, or test runners would read them all.
  ownKeys: (target) => [...namesOf(wrapperOf(target[STATE])).add(COMPARED)],

  getOwnPropertyDescriptor(target, key) {
    if (key !== COMPARED) return undefined;
    return { value: wrapperOf(target[STATE]), enumerable: true, configurable: true };
  },

  // A proxy must never be taken for a plain object, which would be copied into a dict.
  getPrototypeOf: (target) => (typeof target === 'function' ? Function : PyProxyClass).prototype,
  defineProperty: () => false,
  preventExtensions: () => false,
  setPrototypeOf: () => false,

  // The REPL shows a proxy's traps beside its target.
  [INSPECT]: () => 'cpython-ffi',
};

const PyProxyClass = class PyProxy {};
