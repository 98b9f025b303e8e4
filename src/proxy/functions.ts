/** The ways in and out of proxies, and the Python syntax that JavaScript has no hook for. */
import {
  PySlice,
  type PyObject,
  type Returns,
  scope,
  Simple,
  standsFor,
  type WithResult,
} from '../entries/index.ts';
import {
  isProxy,
  KeywordArguments,
  outgoing,
  proxyOf,
  settled,
  splitArguments,
  take,
} from './proxies.ts';
import type { PyProxy } from './types.ts';

/** Runs `use` with a value's wrapper. What TypeScript takes for a proxy may be a primitive. */
function withWrapper<Result>(value: unknown, use: (wrapper: PyObject) => Result): Result {
  if (isProxy(value)) return use(value[standsFor]);
  using wrapper = Simple.toPy(value);
  return use(wrapper);
}

/**
 * `import name`: the module itself, also for a dotted name.
 *
 * @example
 * ```ts
 * import { pyimport } from 'cpython-ffi/proxy';
 *
 * const { Fraction } = pyimport('fractions');
 * String(Fraction(333, 1000).limit_denominator(10)); // '1/3'
 * ```
 */
export function pyimport(name: string): PyProxy {
  return proxyOf(Simple.importModule(name));
}

/**
 * Keyword arguments, as the last argument of a call: `array.sum(kw({ axis: 0 }))`.
 *
 * @example
 * ```ts
 * import { kw, pyimport } from 'cpython-ffi/proxy';
 *
 * const json = pyimport('json');
 * json.dumps({ b: 1, a: 2 }, kw({ sort_keys: true })); // '{"a": 2, "b": 1}'
 * ```
 */
export function kw(values: Readonly<Record<string, unknown>>): KeywordArguments {
  if (Object.prototype.toString.call(values) === '[object Object]' && !isProxy(values)) {
    return new KeywordArguments(values);
  }
  throw new TypeError('kw() takes a plain object, such as { axis: 0 }. toJS makes one of a dict.');
}

const plainOrProxy = /* @__PURE__ */ Simple.as.unknown(Simple.as.custom((each) => proxyOf(each)));

/**
 * Converts as Simple does, checked by `returns` if given. What has no JavaScript form stays a proxy.
 *
 * @example
 * ```ts
 * import { pyimport, toJS } from 'cpython-ffi/proxy';
 *
 * const counts = pyimport('collections').Counter('banana');
 * toJS(counts.most_common(2)); // [['a', 3], ['n', 2]]
 * ```
 */
export function toJS<Result = unknown>(value: unknown, returns?: Returns<Result>): Result {
  if (returns === undefined && Object(value) !== value) return value as Result;
  return withWrapper(value, (wrapper) =>
    Simple.fromPy(wrapper, returns ?? (plainOrProxy as Returns<Result>)),
  );
}

/** A proxy, with a reference of its own, of a wrapper's object or of any value that Simple converts. */
export function toProxy(value: unknown): PyProxy {
  return proxyOf(Simple.toPy(value));
}

/** A wrapper, with a reference of its own, of a proxy's object. */
export function toWrapper(proxy: PyProxy): PyObject {
  return Simple.toPy(proxy);
}

/** Takes a proxy out of every enclosing `scope`, to store it for later. */
export function keep(proxy: PyProxy): PyProxy {
  if (isProxy(proxy)) proxy[standsFor].keep();
  return proxy;
}

/** `getattr(object, name)`, also for a name that JavaScript keeps for itself, such as `then`. */
export function getAttr(object: PyProxy, name: string): PyProxy {
  return withWrapper(object, (wrapper) => take(wrapper.getAttr(name)));
}

/** `object.name = value`. An assignment does the same, but TypeScript lets it take only a proxy. */
export function setAttr(object: PyProxy, name: string, value: unknown): void {
  withWrapper(object, (wrapper) => wrapper.setAttr(name, outgoing(value)));
}

function keyOf(keys: readonly unknown[]): unknown {
  return keys.length === 1 ? outgoing(keys[0]) : Simple.tuple(keys.map(outgoing));
}

/**
 * `object[key]`, or with several keys, `object[a, b]`.
 *
 * @example
 * ```ts
 * import { getItem, slice, toJS, toProxy } from 'cpython-ffi/proxy';
 *
 * const letters = toProxy(['a', 'b', 'c']);
 * toJS(getItem(letters, slice(1))); // ['b', 'c']
 * ```
 */
export function getItem(object: PyProxy, ...keys: [unknown, ...unknown[]]): PyProxy {
  return withWrapper(object, (wrapper) => take(wrapper.getItem(keyOf(keys))));
}

/** `object[key] = value`, or with several keys, `object[a, b] = value`. */
export function setItem(object: PyProxy, ...keysAndValue: [unknown, ...unknown[], unknown]): void {
  if (keysAndValue.length < 2) throw new TypeError('setItem takes an object, a key and a value.');
  const key = keyOf(keysAndValue.slice(0, -1));
  withWrapper(object, (wrapper) => wrapper.setItem(key, outgoing(keysAndValue.at(-1))));
}

/** `del object[key]`, or with several keys, `del object[a, b]`. */
export function delItem(object: PyProxy, ...keys: [unknown, ...unknown[]]): void {
  withWrapper(object, (wrapper) => wrapper.delItem(keyOf(keys)));
}

/** `start:stop:step`, as a key. `null` leaves a part out, so `slice(2)` is `2:` and `slice()` is `:`. */
export function slice(start?: unknown, stop?: unknown, step?: unknown): PyProxy {
  return scope(() =>
    proxyOf(PySlice.from(...[start, stop, step].map((part) => Simple.toPy(part)))),
  );
}

/** `len(object)`. */
export function len(object: PyProxy): number {
  return withWrapper(object, (wrapper) => wrapper.len());
}

/** The functions of Python's `operator` module. */
// prettier-ignore
const BINARY = {
  '+': 'add', '-': 'sub', '*': 'mul', '/': 'truediv', '//': 'floordiv', '%': 'mod', '**': 'pow',
  '@': 'matmul', '&': 'and_', '|': 'or_', '^': 'xor', '<<': 'lshift', '>>': 'rshift',
  '+=': 'iadd', '-=': 'isub', '*=': 'imul', '/=': 'itruediv', '//=': 'ifloordiv', '%=': 'imod', '**=': 'ipow',
  '@=': 'imatmul', '&=': 'iand', '|=': 'ior', '^=': 'ixor', '<<=': 'ilshift', '>>=': 'irshift',
  '<': 'lt', '<=': 'le', '==': 'eq', '!=': 'ne', '>': 'gt', '>=': 'ge', is: 'is_', in: 'contains',
} as const;
const UNARY = { '-': 'neg', '+': 'pos', '~': 'invert', not: 'not_' } as const;

/**
 * `left + right`, or the same for another of Python's operators.
 *
 * @example
 * ```ts
 * import { op, pyimport } from 'cpython-ffi/proxy';
 *
 * const { Decimal } = pyimport('decimal');
 * String(op(Decimal('0.1'), '+', Decimal('0.2'))); // '0.3'
 * ```
 */
export function op(left: unknown, operator: keyof typeof BINARY, right: unknown): PyProxy;
/** `-operand`, or the same for `+`, `~` or `not`. */
export function op(operator: keyof typeof UNARY, operand: unknown): PyProxy;
export function op(...parts: unknown[]): PyProxy {
  const table: Record<string, string> = parts.length === 2 ? UNARY : BINARY;
  const [operator] = parts.splice(-2, 1);
  if (typeof operator !== 'string' || !Object.hasOwn(table, operator) || parts.length > 2) {
    throw new TypeError(
      `Write op(a, '+', b) or op('-', a), with one of ${Object.keys(table).join(' ')}`,
    );
  }
  const operands = (operator === 'in' ? parts.reverse() : parts).map(outgoing);
  return take(
    Simple.call('operator', table[operator], operands, {}, { returns: Simple.as.handle }),
  );
}

/**
 * `with manager as value: body(value)`. If `body` returns a promise, the block ends when that settles.
 *
 * @example
 * ```ts
 * import { pyimport, toJS, withContext } from 'cpython-ffi/proxy';
 *
 * const stream = pyimport('io').StringIO('text');
 * withContext(stream, (file) => file.read()); // 'text'
 * toJS(stream.closed); // true
 * ```
 */
export function withContext<Result>(
  manager: PyProxy,
  body: (value: PyProxy) => Result,
): WithResult<Result> {
  return withWrapper(manager, (wrapper) => wrapper.with((value) => body(take(value.clone()))));
}

/**
 * `callable(...args)` on one of Python's threads, while the event loop goes on.
 *
 * @example
 * ```ts
 * import { callAsync, pyimport } from 'cpython-ffi/proxy';
 *
 * await callAsync(pyimport('math').factorial, 5); // 120
 * ```
 */
export async function callAsync(callable: PyProxy, ...args: unknown[]): Promise<PyProxy> {
  const [positional, keywords] = splitArguments(args);
  const result = await withWrapper(callable, (wrapper) => wrapper.callAsync(positional, keywords));
  try {
    return Simple.fromPy(result, settled);
  } finally {
    result.dispose();
  }
}
