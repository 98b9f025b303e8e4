/** Follows references from live objects, as Python's collector does, and changes nothing. */
import { native } from '../capi/binder.ts';
import { asHousekeeping } from '../capi/dispatch.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import { koffi } from '../loader/koffi.ts';
import { readPointer } from '../loader/memory.ts';
import { typeFields } from '../types/classes/type-fields.ts';
import {
  countOf,
  flagsOf,
  isExact,
  isImmortal,
  isType,
  LIST_SUBCLASS,
  sizeOf,
  TUPLE_SUBCLASS,
  typeOf,
  typeSlot,
} from './objects.ts';

type Traverse = (object: bigint, visit: (found: bigint) => number, argument: null) => number;

const traversers = new Map<bigint, Traverse>();

function traverserAt(address: bigint): Traverse {
  if (!traversers.has(address)) {
    const visit = koffi().pointer(koffi().proto('int', ['void *', 'void *']));
    const prototype = koffi().proto('int', ['void *', visit, 'void *']);
    traversers.set(address, koffi().decode(address, prototype) as Traverse);
  }
  return traversers.get(address)!;
}

/** Where the items are of a list, a tuple, or an instance of a subclass of either. */
export function itemsOf(object: bigint): bigint | null {
  const flags = flagsOf(typeOf(object));
  if (flags & TUPLE_SUBCLASS) return object + BigInt(typeFields().tupleItems);
  return flags & LIST_SUBCLASS ? readPointer(object, typeFields().size + 8) : null;
}

/** The objects that `object` owns a reference to, or `undefined` if there are more than `limit`. */
export function referentsOf(object: bigint, limit: number): bigint[] | undefined {
  const items = itemsOf(object);
  const isDict = isExact(object, 'Dict');
  if ((items !== null || isDict) && sizeOf(object) > limit) return undefined;
  const found: bigint[] = [];
  // An instance of a subclass owns more than its items.
  if (items !== null && (isExact(object, 'List') || isExact(object, 'Tuple'))) {
    for (let index = sizeOf(object) - 1; index >= 0; index--) {
      const item = readPointer(items, 8 * index);
      if (item !== null) found.push(item);
    }
    return found.reverse();
  }
  // What the collector does not track may have fields that are not set yet.
  if (!isDict && native('PyObject_GC_IsTracked')(object) === 0) return found;
  const address = typeSlot(typeOf(object), 'tp_traverse');
  if (address === null) return found;
  const visit = (each: bigint): number => Number(found.push(each) > 2 * limit);
  // The slot may be the user's own JavaScript.
  return asHousekeeping(() => traverserAt(address)(object, visit, null)) === 0 ? found : undefined;
}

/** What releasing an object's last reference will do. */
export interface Collapse {
  /** Each object that goes, with the one that held its last reference. The root is first. */
  readonly dying: Map<bigint, bigint | null>;
  /** Objects that lose references and live on, with their new counts. */
  readonly survivors: Map<bigint, number>;
  /** A finalizer will run, and may bring any of them back. */
  readonly hasFinalizer: boolean;
}

const LARGEST_COLLAPSE = 100_000;

/** Works it out beforehand, while everything can still be read. */
export function predictCollapse(root: bigint, followReferences: boolean): Collapse {
  const dying = new Map<bigint, bigint | null>([[root, null]]);
  const survivors = new Map<bigint, number>();
  let hasFinalizer = false;
  let budget = followReferences ? LARGEST_COLLAPSE : 0;
  for (const object of dying.keys()) {
    const type = typeOf(object);
    hasFinalizer ||= (typeSlot(type, 'tp_finalize') ?? typeSlot(type, 'tp_del')) !== null;
    for (const each of (budget > 0 && referentsOf(object, budget)) || []) {
      budget--;
      if (isImmortal(each)) continue;
      const count = (survivors.get(each) ?? countOf(each)) - 1;
      survivors.set(each, count);
      if (count > 0) continue;
      survivors.delete(each);
      dying.set(each, object);
    }
  }
  return { dying, survivors, hasFinalizer };
}

const LARGEST_CYCLE = 64;

/** The objects that will be garbage in a cycle once `root` has lost one reference. */
export function predictCycle(root: bigint): bigint[] {
  const edges = new Map<bigint, bigint[]>([[root, []]]);
  const outside = new Map([[root, countOf(root) - 1]]);
  for (const object of edges.keys()) {
    // Classes, modules and functions lead to the whole heap.
    const isHub = isType(object) || isExact(object, 'Module') || isExact(object, 'Function');
    if (isHub || edges.size > LARGEST_CYCLE) continue;
    edges.set(object, referentsOf(object, LARGEST_CYCLE) ?? []);
    for (const each of edges.get(object)!) {
      outside.set(each, (outside.get(each) ?? countOf(each)) - 1);
      if (!edges.has(each)) edges.set(each, []);
    }
  }
  const reachable = new Set([...outside.keys()].filter((object) => outside.get(object)! > 0));
  for (const object of reachable) for (const each of edges.get(object)!) reachable.add(each);
  return reachable.has(root) ? [] : [...edges.keys()].filter((object) => !reachable.has(object));
}

/** How many references to `object` other objects own. It searches the whole heap. */
export function referencesInHeap(object: bigint, knownHolder: bigint | undefined): number {
  const referrers = withErrorSetAside(() => {
    const gc = native('PyImport_ImportModule')('gc');
    const search = gc && native('PyObject_GetAttrString')(gc, 'get_referrers');
    const list =
      search && native('PyObject_CallFunctionObjArgs')(search, 'void *', object, 'void *', null);
    for (const each of [search, gc]) native('Py_DecRef')(each);
    return list;
  });
  const holders = new Set(referrers === null ? [] : referentsOf(referrers, Infinity));
  if (knownHolder !== undefined) holders.add(knownHolder);
  let total = 0;
  for (const holder of holders) {
    for (const each of referentsOf(holder, Infinity)!) if (each === object) total++;
  }
  native('Py_DecRef')(referrers);
  return total;
}
