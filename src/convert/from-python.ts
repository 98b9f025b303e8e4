/** Python objects to JavaScript values. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { fromAddress, toAddress } from '../loader/memory.ts';
import { hooks } from '../state/hooks.ts';
import { callLent, getAttribute, Lent } from '../types/calls/operations.ts';
import { nameOfTypeOf } from '../types/classes/type-fields.ts';
import { borrow, check, required, throwIfError } from '../types/errors/results.ts';
import { type HeapLayout, heapLayout } from '../types/heap/layout.ts';
import type { PyObject } from '../types/object.ts';
import { scope } from '../types/ownership/scope.ts';
import { readInteger } from '../types/values/integer.ts';
import { copyBytes, readText } from '../types/values/text.ts';
import { TooLarge } from '../types/values/too-large.ts';
import { withNew } from '../types/values/values.ts';
import { Path, type Step, stepToKey, stepToValue } from './conversion-error.ts';
import { converterFromPython, converters } from './extensions.ts';
import { HeapReader, readExactScalar } from './heap-reader.ts';
import { exactKindOf, type Kind, kindOf } from './kinds.ts';
import { MOST_ENTRIES, MOST_ITEMS } from './limits.ts';
import { addField, setOwn } from './records.ts';
import { describeSubclass, type Subclass, subclassHelper } from './subclasses.ts';

/** Converts one borrowed object, as part of `conversion`. */
export type Reader<Value = unknown> = (object: PyObjectPointer, conversion: FromPython) => Value;

/** The default conversion. */
export const readAny: Reader = (object, conversion) => conversion.any(object);

const UNDER_WAY = Symbol('under way');

export type Entry = readonly [key: PyObjectPointer, value: PyObjectPointer];

/**
 * One conversion. Containers are read from copies of their items that it holds to the end, so Python
 * code that runs meanwhile can neither free an object nor hand its address to another.
 */
export class FromPython {
  readonly path: Path;
  readonly #held: PyObjectPointer[] = [];
  readonly #wrappers: PyObject[] = [];
  #seen = new Map<number, unknown>();
  /** Reads what has no JavaScript form, in place of `wrap`. */
  #readOther: Reader | undefined;
  #results: Map<Reader, Map<PyObjectPointer, unknown>> | undefined;
  #subclasses: Map<PyObjectPointer, Subclass> | undefined;

  /** `findOwn` is asked first about each object that is not exactly of a built-in type. */
  constructor(
    root: string,
    private readonly findOwn?: (object: PyObjectPointer) => unknown,
  ) {
    this.path = new Path(root);
  }

  /** Runs the conversion, once. If it fails, the wrappers made so far are released. */
  run<Value>(object: PyObjectPointer, read: Reader<Value>): Value {
    try {
      return read(object, this);
    } catch (error) {
      for (const wrapper of this.#wrappers) wrapper.dispose();
      throw error instanceof TooLarge ? this.path.error(error.found, error.expected) : error;
    } finally {
      for (const pointer of this.#held) C.Py_DECREF(pointer);
    }
  }

  child<Value>(object: PyObjectPointer, step: Step, read: Reader<Value>): Value {
    this.path.steps.push(step);
    const value = read(object, this);
    this.path.steps.pop();
    return value;
  }

  /** `read(object)`, or what it gave for the same object before. */
  once<Value>(object: PyObjectPointer, read: Reader<Value>): Value {
    let results = (this.#results ??= new Map()).get(read);
    if (results === undefined) this.#results.set(read, (results = new Map()));
    const known = results.get(object);
    if (known === UNDER_WAY) throw this.path.error('a container that holds itself', 'no cycle');
    if (known !== undefined) return known as Value;
    results.set(object, UNDER_WAY);
    let value: Value | undefined;
    try {
      return (value = read(object, this));
    } finally {
      results.set(object, value);
    }
  }

  /** `read(object)`. If that fails, the conversion is left fit to try another reader. */
  attempt<Value>(object: PyObjectPointer, read: Reader<Value>): Value {
    const { steps } = this.path;
    const [depth, wrappers, seen] = [steps.length, this.#wrappers.length, this.#seen.size];
    try {
      return read(object, this);
    } catch (error) {
      this.path.steps = steps;
      steps.length = depth;
      // What was remembered meanwhile may be half filled, or hold a wrapper that is released here.
      if (this.#seen.size > seen || this.#wrappers.length > wrappers) {
        this.#seen.clear();
        this.#results?.clear();
      }
      for (const wrapper of this.#wrappers.splice(wrappers)) wrapper.dispose();
      throw error;
    }
  }

  /** The default conversion, with `readOther` for each object that has no JavaScript form. */
  anyWith(object: PyObjectPointer, readOther: Reader | undefined, read = readAny): unknown {
    const outer = [this.#seen, this.#readOther] as const;
    [this.#seen, this.#readOther] = [new Map(), readOther];
    try {
      return read(object, this);
    } finally {
      [this.#seen, this.#readOther] = outer;
    }
  }

  wrap(object: PyObjectPointer): PyObject {
    const wrapper = borrow(object);
    this.#wrappers.push(wrapper);
    return wrapper;
  }

  /** The error for an object of the wrong type. */
  mismatch(object: PyObjectPointer, expected: string): Error {
    const found = object === C.Py_None ? 'None' : `a Python ${nameOfTypeOf(object)}`;
    return this.path.error(found, expected);
  }

  any(object: PyObjectPointer): unknown {
    const layout = heapLayout();
    const scalar = layout === null ? undefined : readExactScalar(layout, object);
    if (scalar !== undefined) return scalar;
    const address = toAddress(object);
    if (this.#seen.has(address)) return this.#seen.get(address);
    return (layout === null ? undefined : this.#walk(layout, object)) ?? this.#general(object);
  }

  /** Reads what the fast path can, and then fills its holes. */
  #walk(layout: HeapLayout, object: PyObjectPointer): unknown {
    const { path } = this;
    const { steps } = path;
    const reader = new HeapReader(layout, this.#seen, steps);
    const value = reader.read(object);
    for (const address of reader.shared) this.#keep(address);
    const objects = reader.holes.map((hole) => this.#keep(hole.address));
    reader.holes.forEach(({ container, steps: toHole }, index) => {
      path.steps = toHole;
      // The property is there already, so this assigns even one named `__proto__`.
      (container as Record<string, unknown>)[toHole[toHole.length - 1] as string] = this.any(
        objects[index],
      );
    });
    path.steps = steps;
    return value;
  }

  #keep(address: number): PyObjectPointer {
    const object = fromAddress(address) as PyObjectPointer;
    C.Py_INCREF(object);
    this.#held.push(object);
    return object;
  }

  #general(object: PyObjectPointer): unknown {
    let kind = exactKindOf(object);
    if (kind === undefined) {
      const custom = this.#custom(object);
      if (custom !== undefined) return this.#remember(object, custom.value);
      kind = kindOf(object);
    }
    switch (kind) {
      case 'list':
      case 'tuple':
        return this.nameFields(
          object,
          this.fillArray(this.#remember(object, []), this.items(object, kind), () => readAny),
        );
      case 'set':
        return this.fillSet(this.#remember(object, new Set()), this.items(object, kind), readAny);
      case 'dict': {
        const entries = this.entries(object);
        return entries.every(([key]) => kindOf(key) === 'str')
          ? this.fillRecord(this.#remember(object, {}), entries, () => readAny)
          : this.fillMap(this.#remember(object, new Map()), entries, readAny, readAny);
      }
      case 'bytes':
      case 'bytearray':
        return this.#remember(object, readScalar(object, kind));
      case 'other': {
        const read = this.#readOther;
        const value = read ? this.anyWith(object, undefined, read) : this.wrap(object);
        return this.#remember(object, value);
      }
      default:
        return readScalar(object, kind);
    }
  }

  #remember<Value>(object: PyObjectPointer, value: Value): Value {
    this.#seen.set(toAddress(object), value);
    return value;
  }

  #custom(object: PyObjectPointer): { value: unknown } | undefined {
    const own = this.findOwn?.(object);
    if (own !== undefined) return { value: own };
    const converter = converters.length > 0 ? converterFromPython(object) : undefined;
    if (converter !== undefined)
      return { value: scope(() => converter.fromPython!(borrow(object))) };
    let found: { value: unknown } | undefined;
    for (const extension of hooks.conversions) found ??= extension.fromPython?.(object);
    return found;
  }

  /** Takes over a new reference, and lends it until the conversion ends. */
  hold(pointer: PyObjectPointer | null): PyObjectPointer {
    const object = required(pointer);
    this.#held.push(object);
    return object;
  }

  /** Takes over a new reference to a list, and lends its items until the conversion ends. */
  #holdItems(list: PyObjectPointer | null): PyObjectPointer[] {
    return tupleItems(withNew(list, (source) => this.hold(C.PyList_AsTuple(source))));
  }

  /** What a container's class changes, or `undefined` if it is exactly a built-in one. */
  #subclassOf(object: PyObjectPointer): Subclass | undefined {
    if (exactKindOf(object) !== undefined) return undefined;
    const type = C.Py_TYPE(object)! as bigint as PyObjectPointer;
    let subclass = (this.#subclasses ??= new Map()).get(type);
    if (subclass === undefined) {
      subclass = describeSubclass(this.#keep(toAddress(type)));
      this.#subclasses.set(type, subclass);
    }
    return subclass;
  }

  /** The items or pairs that a function of subclasses.py finds in an object. */
  #read(way: PyObjectPointer, object: PyObjectPointer, limit: number): PyObjectPointer[] {
    // An override may never end, so it is stopped one item past the limit.
    return withNew(callLent(way, new Lent(object), limit + 1), (items) => {
      this.path.checkSize(Number(C.Py_SIZE(items)), limit);
      return tupleItems(this.hold(C.PyList_AsTuple(items)));
    });
  }

  /** The items of a list, tuple or set, or of any other object that has a length and iterates. */
  items(object: PyObjectPointer, kind: 'list' | 'tuple' | 'set' | 'other'): PyObjectPointer[] {
    this.path.checkDepth();
    const limit = kind === 'set' ? MOST_ENTRIES : MOST_ITEMS;
    const way = kind === 'other' ? subclassHelper('by_iterating') : this.#subclassOf(object)?.way;
    if (kind === 'other') this.path.checkSize(Number(check(C.PyObject_Size(object))), limit);
    if (way) return this.#read(way, object, limit);
    const length = Number(kind === 'set' ? C.PySet_Size(object) : C.Py_SIZE(object));
    this.path.checkSize(length, limit);
    if (kind === 'tuple') return tupleItems(object);
    return this.#holdItems(
      kind === 'set' ? C.PySequence_List(object) : C.PyList_GetSlice(object, 0, length),
    );
  }

  /** The entries of a dict, or of any other mapping. */
  entries(object: PyObjectPointer): Entry[] {
    this.path.checkDepth();
    const isDict = kindOf(object) === 'dict';
    if (isDict) this.path.checkSize(Number(C.PyDict_Size(object)), MOST_ENTRIES);
    const way = isDict ? this.#subclassOf(object)?.way : subclassHelper('by_items');
    const pairs = way
      ? this.#read(way, object, MOST_ENTRIES)
      : this.#holdItems(C.PyDict_Items(object));
    return pairs.map((pair) => tupleItems(pair) as unknown as Entry);
  }

  /** Gives the array that was made from a named tuple its fields. Any other is left as it is. */
  nameFields(object: PyObjectPointer, array: unknown[]): unknown[] {
    const subclass = this.#subclassOf(object);
    if (subclass === undefined) return array;
    if (subclass.names.length === array.length) {
      subclass.names.forEach((name, index) => addField(array, name, array[index]));
    }
    for (const name of subclass.further) {
      addField(array, name, this.child(this.hold(getAttribute(object, name)), name, readAny));
    }
    return array;
  }

  fillArray(
    array: unknown[],
    items: readonly PyObjectPointer[],
    readerAt: (index: number) => Reader,
  ): unknown[] {
    for (let index = 0; index < items.length; index++) {
      array.push(this.child(items[index], index, readerAt(index)));
    }
    return array;
  }

  /** Every key must be a `str`. */
  fillRecord(
    record: Record<string, unknown>,
    entries: readonly Entry[],
    readerFor: (name: string) => Reader,
  ): Record<string, unknown> {
    for (let position = 0; position < entries.length; position++) {
      const [key, value] = entries[position];
      const name = readText(key);
      if (Object.hasOwn(record, name)) throw this.#collision(name, position);
      setOwn(record, name, this.child(value, name, readerFor(name)));
    }
    return record;
  }

  fillMap(
    map: Map<unknown, unknown>,
    entries: readonly Entry[],
    readKey: Reader,
    readValue: Reader,
  ): Map<unknown, unknown> {
    for (let position = 0; position < entries.length; position++) {
      const key = this.#key(entries[position][0], position, readKey, map);
      map.set(key, this.child(entries[position][1], stepToValue(key, position), readValue));
    }
    return map;
  }

  fillSet(set: Set<unknown>, members: readonly PyObjectPointer[], read: Reader): Set<unknown> {
    members.forEach((member, position) => set.add(this.#key(member, position, read, set)));
    return set;
  }

  #key(
    object: PyObjectPointer,
    position: number,
    read: Reader,
    container: { has(key: unknown): boolean },
  ): unknown {
    const key = this.child(object, stepToKey(position), read);
    if (container.has(key)) throw this.#collision(key, position);
    if (!Object.is(key, -0)) return key;
    this.path.steps.push(stepToKey(position));
    throw this.path.error('-0.0, which a Map or Set would change to 0', 'another key');
  }

  #collision(key: unknown, position: number): Error {
    this.path.steps.push(stepToKey(position));
    const shown = typeof key === 'object' && key !== null ? 'a key' : `the key ${String(key)}`;
    return this.path.error(
      `${shown}, which collides with an earlier one`,
      'keys distinct in JavaScript',
    );
  }
}

function tupleItems(tuple: PyObjectPointer): PyObjectPointer[] {
  const items: PyObjectPointer[] = [];
  const length = Number(C.Py_SIZE(tuple));
  for (let index = 0; index < length; index++) items.push(C.PyTuple_GET_ITEM(tuple, index)!);
  return items;
}

/** The value of an object of any kind that holds no others. */
export function readScalar(object: PyObjectPointer, kind: Kind): unknown {
  switch (kind) {
    case 'bool':
      return object === C.Py_True;
    case 'int':
      return readInteger(object);
    case 'float':
      return C.PyFloat_AS_DOUBLE(object);
    case 'str':
      return readText(object);
    case 'bytes':
      return copyBytes(C.PyBytes_AS_STRING(object)!, Number(C.Py_SIZE(object)));
    case 'bytearray':
      return copyBytes(C.PyByteArray_AS_STRING(object)!, Number(C.Py_SIZE(object)));
    case 'numpy bool':
      return check(C.PyObject_IsTrue(object)) === 1;
    case 'numpy int':
      return withNew(C.PyNumber_Index(object), readInteger);
    case 'numpy float': {
      const value = C.PyFloat_AsDouble(object);
      if (value === -1) throwIfError();
      return value;
    }
    default:
      return null;
  }
}

/** The JavaScript form of a borrowed object. `root` names it in errors. */
export function fromPython(object: PyObjectPointer, root = 'value'): unknown {
  const layout = heapLayout();
  const scalar = layout === null ? undefined : readExactScalar(layout, object);
  return scalar === undefined ? new FromPython(root).run(object, readAny) : scalar;
}
