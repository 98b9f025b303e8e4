/** `scope`: releases the wrappers that were made while a function ran. */
import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../../loader/host.ts';
import { isPromise } from '../../loader/realms.ts';
import { OWNERSHIP, KEPT, lastSerial, nursery, observeOwnership, Reference } from './reference.ts';
import { wrapperIn } from './stand-in.ts';

/**
 * Runs `body` and releases every wrapper made inside, except those in its result and those marked
 * with `keep()`. The result may be a wrapper, or hold wrappers in arrays, maps, sets and objects'
 * own fields. The scope of an async function ends when its promise settles.
 *
 * @example
 * ```ts
 * import { PyList, PyModule, scope } from 'cpython-ffi';
 *
 * // The module and the list are released. The result is yours.
 * using text = scope(() => PyModule.import('json').callMethod('dumps', [PyList.from([1, 2])]));
 * String(text); // '[1, 2]'
 * ```
 */
export function scope<Result>(body: () => Result): Result {
  if (Object.prototype.toString.call(body) === '[object AsyncFunction]') {
    return asyncScope(body as () => Promise<unknown>) as Result;
  }
  const start = lastSerial;
  let result: Result;
  try {
    result = body();
  } catch (error) {
    release(madeSince(start), error);
    throw error;
  }
  const made = madeSince(start);
  // Of a plain function that returns a promise, only the synchronous part can be followed.
  if (isPromise(result)) return releaseAfter(result, () => made) as Result;
  release(made, result);
  return result;
}

function madeSince(serial: number): Reference[] {
  let first = nursery.length;
  while (first > 0 && nursery[first - 1][OWNERSHIP].serial > serial) first--;
  return nursery.slice(first);
}

function release(made: readonly Reference[], result: unknown): void {
  let spared: Set<unknown> | undefined;
  for (let index = made.length - 1; index >= 0; index--) {
    const owner = made[index];
    if (owner.held === null || owner.marks & KEPT || owner === result) continue;
    if (isContainer(result) && (spared ??= reachable(result)).has(owner)) continue;
    owner.dispose();
  }
}

function isContainer(value: unknown): value is object {
  if (Object(value) !== value) return false;
  return !(value instanceof Reference) && !ArrayBuffer.isView(value);
}

/** Everything in `root`, found without running any getter but a stand-in's. */
function reachable(root: object): Set<unknown> {
  const { isMap, isProxy, isSet } = builtin('node:util').types;
  const found = new Set<unknown>([root]);
  const add = (value: unknown): unknown => Object(value) === value && found.add(value);
  for (const value of found) {
    if (!isContainer(value)) continue;
    const wrapper = wrapperIn(value);
    add(wrapper);
    if (typeof value === 'function' || (wrapper !== undefined && isProxy(value))) continue;
    if (isMap(value)) value.forEach((item, key) => [add(key), add(item)]);
    else if (isSet(value) || Array.isArray(value)) value.forEach(add);
    else {
      for (const key of Reflect.ownKeys(value)) {
        add(Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
  }
  return found;
}

interface AsyncScope {
  made: Reference[];
  open: boolean;
  /** The length at which spent wrappers are dropped from `made`. */
  limit: number;
}

let storage: AsyncLocalStorage<AsyncScope> | undefined;
let openScopes = 0;
let stopObserving: (() => void) | undefined;

function enrol(owner: Reference): void {
  const current = storage!.getStore();
  if (current?.open !== true || current.made.push(owner) < current.limit) return;
  current.made = current.made.filter((each) => each.held !== null);
  current.limit = Math.max(current.limit, 2 * current.made.length);
}

async function asyncScope(body: () => Promise<unknown>): Promise<unknown> {
  storage ??= new (builtin('node:async_hooks').AsyncLocalStorage)();
  if (openScopes++ === 0) stopObserving = observeOwnership({ adopted: enrol });
  const own: AsyncScope = { made: [], open: true, limit: 1024 };
  try {
    return await releaseAfter(storage.run(own, body), () => own.made);
  } finally {
    own.open = false;
    // What was spared now belongs to the enclosing scope.
    for (const owner of own.made.splice(0)) if (owner.held !== null) enrol(owner);
    if (--openScopes === 0) {
      stopObserving!();
      storage.disable();
    }
  }
}

async function releaseAfter(promise: Promise<unknown>, made: () => Reference[]): Promise<unknown> {
  let outcome: unknown;
  try {
    return (outcome = await promise);
  } catch (error) {
    throw (outcome = error);
  } finally {
    release(made(), outcome);
  }
}
