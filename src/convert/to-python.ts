/** JavaScript values to Python objects. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { builtin } from '../loader/host.ts';
import { isPlainObject } from '../types/calls/calling.ts';
import { PythonError, takeError } from '../types/errors/error.ts';

import { heapLayout } from '../types/heap/layout.ts';
import { check, required } from '../types/errors/results.ts';
import { scope } from '../types/ownership/scope.ts';
import { newText } from '../types/values/text.ts';
import { describeValue, newScalar, withNew, withValue } from '../types/values/values.ts';
import {
  type ConversionError,
  Path,
  type Step,
  stepToKey,
  stepToValue,
} from './conversion-error.ts';
import { converters, converterToPython, isClaimed, isLazy, newExtended } from './extensions.ts';
import { newLeaf } from './leaves-to-python.ts';
import { MOST_ITEMS } from './limits.ts';
import { FloatArgument, TupleArgument } from './markers.ts';
import { isPackable, Packer } from './packer.ts';
import { symbolKeyOf } from './records.ts';

const CONVERTIBLE =
  'a primitive, array, plain object, Map, Set, Date, buffer, function or wrapper, ' +
  'or a class given to Simple.registerConverter';

/** The error for a value that has no Python form. */
export function unconvertible(value: unknown, path: Path): ConversionError {
  return path.error(describeValue(value), CONVERTIBLE);
}

/** One conversion, which may span several values that share containers. Call `close` after it. */
export class ToPython {
  readonly #path = new Path('');
  /** A list of every object made, since a converter may run Python code that drops one. */
  #made: PyObjectPointer | null = null;
  /** Each value's place in that list. */
  #seen = new Map<object, number>();
  /** True inside a value that `Simple.float` marks. */
  #floats = false;
  /** The `#seen` of the other mode, since one array may be asked for both as it is and as floats. */
  #seenOtherwise: Map<object, number> | undefined;

  /** A new reference. `root` names the value in errors. */
  convert(value: unknown, root: string): PyObjectPointer {
    this.#path.root = root;
    return this.#any(value);
  }

  close(): void {
    C.Py_XDECREF(this.#made);
    this.#made = null;
  }

  #at(place: number): PyObjectPointer {
    return C.PyList_GET_ITEM(this.#made!, place)!;
  }

  #any(value: unknown): PyObjectPointer {
    if (this.#floats && typeof value === 'number') return required(C.PyFloat_FromDouble(value));
    const scalar = newScalar(value ?? null);
    if (scalar !== undefined) return scalar;
    if (typeof value === 'symbol') throw unconvertible(value, this.#path);
    if (value instanceof FloatArgument) return this.#asFloats(value.value);
    const place = this.#seen.get(value as object);
    const pointer = place === undefined ? this.#object(value as object) : this.#at(place);
    C.Py_INCREF(pointer);
    return pointer;
  }

  #asFloats(value: unknown): PyObjectPointer {
    if (this.#floats) return this.#any(value);
    if (typeof value === 'number') return required(C.PyFloat_FromDouble(value));
    this.#switchMode();
    try {
      return this.#any(value);
    } finally {
      this.#switchMode();
    }
  }

  #switchMode(): void {
    this.#floats = !this.#floats;
    [this.#seen, this.#seenOtherwise] = [this.#seenOtherwise ?? new Map(), this.#seen];
  }

  #extended(value: object): PyObjectPointer | undefined {
    return newExtended(value, this.#path, this.#floats);
  }

  #child(value: unknown, step: Step): PyObjectPointer {
    this.#path.steps.push(step);
    const pointer = this.#any(value);
    this.#path.steps.pop();
    return pointer;
  }

  /** Takes over a new reference, and lends it back. */
  #remember(value: object, pointer: PyObjectPointer | null): PyObjectPointer {
    return withNew(pointer, (object) => {
      // A cycle through a tuple or a converter may have made the same object meanwhile.
      const earlier = this.#seen.get(value);
      if (earlier !== undefined) return this.#at(earlier);
      const made = (this.#made ??= required(C.PyList_New(0)));
      check(C.PyList_Append(made, object));
      this.#seen.set(value, C.PyList_GET_SIZE(made) - 1);
      return object;
    });
  }

  /** Builds what the fast path can, and then fills its holes. */
  #pack(value: object): PyObjectPointer | undefined {
    const path = this.#path;
    const { steps } = path;
    const first = this.#made === null ? 0 : C.PyList_GET_SIZE(this.#made);
    const packer = new Packer(this.#seen, first, steps, this.#floats);
    const containers = packer.pack(value, C.PyMarshal_ReadObjectFromString);
    if (containers === undefined) return undefined;
    if (this.#made === null) this.#made = required(containers);
    else withNew(containers, (list) => check(C.PyList_SetSlice(this.#made!, first, first, list)));
    for (const hole of packer.holes) {
      path.steps = hole.steps;
      withNew(this.#any(hole.value), (item) =>
        withValue(hole.steps[hole.steps.length - 1] as string | number, (key) =>
          check(C.PyObject_SetItem(this.#at(hole.container), key, item)),
        ),
      );
    }
    path.steps = steps;
    return this.#at(first);
  }

  /** A reference borrowed from `#made`, as are those of the methods below. */
  #object(value: object): PyObjectPointer {
    const claimed = isClaimed(value) ? this.#extended(value) : undefined;
    if (claimed !== undefined) return this.#remember(value, claimed);
    const packed = heapLayout() !== null && isPackable(value) ? this.#pack(value) : undefined;
    if (packed !== undefined) return packed;
    // An iterator that is written as an object literal has a symbol for a key.
    if (isPlainObject(value) && !(isLazy(value) && symbolKeyOf(value))) return this.#record(value);
    const converter = converters.length > 0 ? converterToPython(value) : undefined;
    if (converter !== undefined) {
      this.#path.checkDepth();
      const made = scope(() => this.#child(converter.toPython!(value), { text: '' }));
      return this.#remember(value, made);
    }
    if (Array.isArray(value)) return this.#fill(this.#remember(value, C.PyList_New(0)), value);
    if (value instanceof TupleArgument) {
      return withNew(C.PyList_New(0), (list) =>
        this.#remember(value, C.PyList_AsTuple(this.#fill(list, value.items))),
      );
    }
    const { types } = builtin('node:util');
    if (types.isMap(value)) return this.#map(value as Map<unknown, unknown>);
    if (types.isSet(value)) return this.#set(value as Set<unknown>);
    const made = newLeaf(value, this.#path, this.#floats) ?? this.#extended(value);
    if (made === undefined) throw unconvertible(value, this.#path);
    return this.#remember(value, made);
  }

  #fill(list: PyObjectPointer, items: readonly unknown[]): PyObjectPointer {
    const { length } = items;
    this.#path.checkDepth();
    this.#path.checkSize(length, MOST_ITEMS);
    for (let index = 0; index < length; index++) {
      const item = this.#child(items[index], index);
      const status = C.PyList_Append(list, item);
      C.Py_DECREF(item);
      check(status);
    }
    return list;
  }

  #record(record: Record<string, unknown>): PyObjectPointer {
    this.#path.checkDepth();
    const symbol = symbolKeyOf(record);
    if (symbol !== undefined) {
      throw this.#path.error(`an object with the key ${symbol.toString()}`, 'string keys');
    }
    const dict = this.#remember(record, C.PyDict_New());
    for (const name in record) {
      if (!Object.hasOwn(record, name)) continue;
      const item = this.#child(record[name], name);
      try {
        withNew(newText(name), (key) => check(C.PyDict_SetItem(dict, key, item)));
      } finally {
        C.Py_DECREF(item);
      }
    }
    return dict;
  }

  #map(map: Map<unknown, unknown>): PyObjectPointer {
    this.#path.checkDepth();
    const dict = this.#remember(map, C.PyDict_New());
    [...Map.prototype.entries.call(map)].forEach(([key, value], position) => {
      withNew(this.#key(key, position, dict, C.PyDict_Contains), (keyObject) =>
        withNew(this.#child(value, stepToValue(key, position)), (item) =>
          check(C.PyDict_SetItem(dict, keyObject, item)),
        ),
      );
    });
    return dict;
  }

  #set(members: Set<unknown>): PyObjectPointer {
    this.#path.checkDepth();
    const set = this.#remember(members, C.PySet_New(null));
    [...Set.prototype.values.call(members)].forEach((member, position) => {
      withNew(this.#key(member, position, set, C.PySet_Contains), (key) =>
        check(C.PySet_Add(set, key)),
      );
    });
    return set;
  }

  /** A new reference to a key that is hashable and not yet in `container`. */
  #key(
    key: unknown,
    position: number,
    container: PyObjectPointer,
    contains: (container: PyObjectPointer, key: PyObjectPointer) => number,
  ): PyObjectPointer {
    const step = stepToKey(position);
    const object = this.#child(key, step);
    const present = contains(container, object);
    if (present === 0) return object;
    const cause = present < 0 ? takeError() : undefined;
    C.Py_DECREF(object);
    this.#path.steps.push(step);
    if (present > 0) {
      const shown = typeof key === 'object' && key !== null ? describeValue(key) : String(key);
      throw this.#path.error(
        `${shown}, which collides with an earlier key`,
        'keys distinct in Python',
      );
    }
    if (!(cause instanceof PythonError) || cause.typeName !== 'TypeError') throw cause;
    cause.dispose();
    throw this.#path.error(describeValue(key), 'a hashable key, such as Simple.tuple makes', {
      cause,
    });
  }
}

/** A new reference to a value's Python form. Python must be running. */
export function toPython(value: unknown, root = 'value'): PyObjectPointer {
  const scalar = newScalar(value ?? null);
  if (scalar !== undefined) return scalar;
  const conversion = new ToPython();
  try {
    return conversion.convert(value, root);
  } finally {
    conversion.close();
  }
}
