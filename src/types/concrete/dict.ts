/** Wrappers for `dict` and the built-in mappings that cannot change. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { isPlainObject } from '../calls/calling.ts';
import { iterate, type PyIteration } from '../calls/iteration.ts';
import { callLent, filled, callAttribute, lend, wrongType } from '../calls/operations.ts';
import { borrow, borrowOptional, check, own, required } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { checkUsable } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { knownOptions } from '../values/options.ts';
import { newReference, type PyValue, withNew, withValue } from '../values/values.ts';
import { checkIterable, type ValueFor } from './elements.ts';

/** What fills a dict: a plain object, a `Map` or other iterable of pairs, or the same in Python. */
export type DictSource<Key extends PyObject = PyObject, Value extends PyObject = PyObject> =
  | Iterable<readonly [ValueFor<Key>, ValueFor<Value>]>
  | Readonly<Record<string, ValueFor<Value>>>
  | PyObject;

function takePair<Key, Value>(item: PyObjectPointer): [Key, Value] {
  // A subclass's `items()` may give anything.
  const pair = withNew(item, () => required(C.PySequence_Tuple(item)));
  return withNew(pair, (tuple) => {
    if (C.PyTuple_Size(tuple) !== 2)
      throw new TypeError('items() gave something other than a pair.');
    return [0, 1].map((index) => borrow(C.PyTuple_GetItem(tuple, index))) as [Key, Value];
  });
}

/** What `dict`, `frozendict` and `mappingproxy` have in common. */
export class PyAnyMapping<
  out Key extends PyObject = PyObject,
  out Value extends PyObject = PyObject,
> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyAnyMapping;

  /** `len(self)`. */
  get size(): number {
    return this.len();
  }

  /** `key in self`. */
  has(key: PyValue): boolean {
    return this.contains(key);
  }

  /** The value of a key, or `null` if there is none. `getItem` throws `KeyError` instead. */
  get(key: PyValue): Value | null {
    return this.contains(key) ? (this.getItem(key) as Value) : null;
  }

  /** Iterates over the keys, as `for...of` on the mapping itself does. */
  keys(): PyIteration<Key> {
    return this[Symbol.iterator]();
  }

  /** Iterates over the values. */
  values(): PyIteration<Value> {
    return withNew(callAttribute(lend(this), 'values'), (view) => iterate(view, own<Value>));
  }

  /** Iterates over `[key, value]` pairs, both of them owners. */
  entries(): PyIteration<[Key, Value]> {
    return withNew(callAttribute(lend(this), 'items'), (view) =>
      iterate(view, takePair<Key, Value>),
    );
  }

  override [Symbol.iterator](): PyIteration<Key> {
    return super[Symbol.iterator]() as PyIteration<Key>;
  }
}

/**
 * A `dict`. Changes go through a subclass's own methods, so an `OrderedDict` keeps its order. `Key`
 * and `Value` are promises that nothing checks.
 *
 * @example
 * ```ts
 * import { PyDict } from 'cpython-ffi';
 *
 * using stock = PyDict.from({ tea: 2 });
 * stock.set('rice', 5);
 * stock.has('salt'); // false
 * stock.repr(); // "{'tea': 2, 'rice': 5}"
 * ```
 */
export class PyDict<
  out Key extends PyObject = PyObject,
  out Value extends PyObject = PyObject,
> extends PyAnyMapping<Key, Value> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyDict;

  /** `dict(source)`. */
  static from<Key extends PyObject = PyObject, Value extends PyObject = PyObject>(
    source: NoInfer<DictSource<Key, Value>> = [],
  ): PyDict<Key, Value> {
    if (source instanceof PyObject) {
      lend(source);
      return own(callLent(C.PyDict_Type, source));
    }
    const pairs: Iterable<unknown> =
      isPlainObject(source) && !(Symbol.iterator in source)
        ? Object.entries(source)
        : (source as Iterable<unknown>);
    checkIterable(pairs, "A dict's source, unless it is a plain object,");
    safePoint();
    return filled(own<PyDict<Key, Value>>(C.PyDict_New()), (dict) => {
      for (const pair of pairs) {
        if (!Array.isArray(pair) || pair.length !== 2) {
          throw wrongType('An entry', 'an array of a key and a value', pair);
        }
        dict.setItem(pair[0] as PyValue, pair[1] as PyValue);
      }
    });
  }

  /** The value of a key, or `null` if there is none. Like `dict.get`, it ignores `__missing__`. */
  override get(key: PyValue): Value | null {
    const pointer = lend(this);
    if (!C.PyDict_CheckExact(pointer)) return super.get(key);
    return withValue(key, (sought) => borrowOptional(C.PyDict_GetItemWithError(pointer, sought)));
  }

  /** `self[key] = value`. */
  set(key: ValueFor<Key>, value: ValueFor<Value>): void {
    this.setItem(key, value);
  }

  /** `self.setdefault(key, value)`. */
  setDefault(key: ValueFor<Key>, value: ValueFor<Value>): Value {
    // `dict.setdefault` corrupts the table on some versions if a key's `__eq__` empties the dict.
    const found = this.get(key);
    if (found !== null) return found;
    return filled(own<Value>(newReference(value)), (owner) => this.setItem(key, owner));
  }

  /** Removes a key, and says whether it was there. `delItem` throws `KeyError` instead. */
  delete(key: PyValue): boolean {
    const found = this.contains(key);
    if (found) this.delItem(key);
    return found;
  }

  /** Removes a key and gives its value, or `null` if there is none. */
  pop(key: PyValue): Value | null {
    return this.contains(key) ? (this.callMethod('pop', [key]) as Value) : null;
  }

  /** `self.clear()`. */
  clear(): void {
    this.callMethod('clear').dispose();
  }

  /** `self.copy()`. */
  copy(): PyDict<Key, Value> {
    return this.callMethod('copy') as PyDict<Key, Value>;
  }

  /** Adds the source's entries. With `overwrite: false`, keys that are present keep their values. */
  update(source: DictSource<Key, Value>, options: { overwrite?: boolean } = {}): void {
    const { overwrite = true } = knownOptions(options, 'overwrite');
    checkUsable(this);
    const entries = PyDict.from<Key, Value>(source);
    try {
      const { pointer } = this;
      withNew(C.PyDict_Items(entries.pointer), (pairs) => {
        for (let index = 0; index < C.PyList_Size(pairs); index++) {
          const pair = C.PyList_GetItem(pairs, index)!;
          const [key, value] = [C.PyTuple_GetItem(pair, 0)!, C.PyTuple_GetItem(pair, 1)!];
          if (overwrite || check(C.PySequence_Contains(pointer, key)) === 0) {
            check(C.PyObject_SetItem(pointer, key, value));
          }
        }
      });
    } finally {
      entries.dispose();
    }
  }
}

/** Runs `use` with a new `dict` of the source. Read other wrappers' pointers inside `use`. */
export function withDict<Result>(
  source: DictSource,
  use: (dict: PyObjectPointer) => Result,
): Result {
  const dict = PyDict.from(source);
  try {
    return use(dict.pointer);
  } finally {
    dict.dispose();
  }
}

/** A `frozendict`, which Python has from 3.15 on. */
export class PyFrozenDict<
  out Key extends PyObject = PyObject,
  out Value extends PyObject = PyObject,
> extends PyAnyMapping<Key, Value> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyFrozenDict;

  /** `frozendict(source)`. Before 3.15 it throws. */
  static from<Key extends PyObject = PyObject, Value extends PyObject = PyObject>(
    source: NoInfer<DictSource<Key, Value>> = [],
  ): PyFrozenDict<Key, Value> {
    return withDict(source, (dict) => own(C.PyFrozenDict_New(dict)));
  }
}

/** A `mappingproxy`: a read-only view of a mapping, such as a class's `__dict__`. */
export class PyMappingProxy<
  out Key extends PyObject = PyObject,
  out Value extends PyObject = PyObject,
> extends PyAnyMapping<Key, Value> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyMappingProxy;

  /** `types.MappingProxyType(mapping)`. */
  static from<Key extends PyObject = PyObject, Value extends PyObject = PyObject>(
    mapping: PyAnyMapping<Key, Value> | PyObject,
  ): PyMappingProxy<Key, Value> {
    safePoint();
    return withValue(mapping, (object) => own(C.PyDictProxy_New(object)));
  }
}
