/** Conversions added from outside this folder: by the layers above, and by users. */
import { Py_TYPE, PyObject_IsInstance } from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { hooks } from '../state/hooks.ts';
import { thread } from '../state/thread.ts';
import { callLent } from '../types/calls/operations.ts';
import { check } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { internal, Reference } from '../types/ownership/reference.ts';
import { wrapperIn } from '../types/ownership/stand-in.ts';
import { takeText } from '../types/values/values.ts';
import type { Path } from './conversion-error.ts';
import { helper, qualifiedBaseNames } from './python-helpers.ts';

/** A layer's own conversions. Each gives `undefined` for what it does not know. */
export interface Extension {
  /**
   * A new reference for a function, a promise or an instance of a class. With `floats`, the numbers
   * that the value gives later must become floats.
   */
  toPython?(value: object, path: Path, floats: boolean): PyObjectPointer | undefined;
  /** The value for a borrowed object that is not exactly of a built-in type in the table. */
  fromPython?(pointer: PyObjectPointer): { value: unknown } | undefined;
}

let claimed: WeakSet<object> | undefined;

/** Makes an object go to the extensions first, even if it is plain or an array. */
export function claim(value: object): void {
  (claimed ??= new WeakSet()).add(value);
}

export function isClaimed(value: object): boolean {
  return claimed !== undefined && claimed.has(value);
}

/** Whether a value is an iterator or an async iterable, whose items Python takes one at a time. */
export function isLazy(value: object): boolean {
  if (wrapperIn(value) !== undefined) return false;
  return Symbol.asyncIterator in value || (Symbol.iterator in value && 'next' in value);
}

/** A new reference from the first extension that knows the value. */
export function newExtended(
  value: object,
  path: Path,
  floats: boolean,
): PyObjectPointer | undefined {
  let made: PyObjectPointer | undefined;
  for (const extension of hooks.conversions) made ??= extension.toPython?.(value, path, floats);
  return made;
}

/**
 * Converts a class of your own. Give either pair, or both. Each function runs in a `scope`, so call
 * `keep()` on a wrapper that it stores away.
 */
export interface Converter<Value = unknown> {
  /** Instances of this class go through `toPython`. */
  readonly class?: abstract new (...args: never[]) => Value;
  /** Gives what to convert in the instance's place: a wrapper, or any value that converts. */
  toPython?(value: Value): unknown;
  /**
   * Instances of this class go through `fromPython`: a wrapper, or a name such as `decimal.Decimal`.
   * The name's module is imported, and a name that means no class is refused.
   */
  readonly pythonClass?: PyObject | string;
  fromPython?(object: PyObject): Value;
}

/** Newest first. The array is replaced, never changed, so a converter may register another. */
export let converters: readonly Converter[] = [];

const building = new Set<Converter>();

const ownNames = new WeakMap<Converter, string>();

/** What the class that a converter names calls itself: `pandas.Timestamp` has a longer name. */
function ownNameFor(converter: Converter): string {
  let ownName = ownNames.get(converter);
  if (ownName !== undefined) return ownName;
  const name = converter.pythonClass as string;
  ownName = takeText(callLent(helper('own_name_of_class'), name));
  if (ownName === '') throw unknownClass(name);
  ownNames.set(converter, ownName);
  return ownName;
}

function unknownClass(name: string): Error {
  return new TypeError(
    `A converter's pythonClass, ${JSON.stringify(name)}, names no class that Python has or can ` +
      'import. Give its module and name, as in "decimal.Decimal", or its wrapper.',
  );
}

/**
 * Adds a converter, ahead of those added before, and returns the function that removes it.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const remove = Simple.registerConverter({ class: URL, toPython: (url) => url.href });
 * Simple.call('builtins', 'str', [new URL('file:///a.txt')]); // 'file:///a.txt'
 * remove();
 * ```
 */
export function registerConverter<Value>(converter: Converter<Value>): () => void {
  const { class: own, pythonClass: theirs } = converter;
  const outward = typeof own === 'function' && typeof converter.toPython === 'function';
  const inward =
    (typeof theirs === 'string' || theirs instanceof Reference) &&
    typeof converter.fromPython === 'function';
  const halfOutward = !outward && converter.toPython !== undefined;
  const halfInward = !inward && converter.fromPython !== undefined;
  if (halfOutward || halfInward || !(outward || inward)) {
    throw new TypeError(
      'A converter needs "class" with "toPython", "pythonClass" with "fromPython", or all four.',
    );
  }
  const pythonClass = typeof theirs === 'object' && inward ? internal(theirs.clone()) : theirs;
  // What `toPython` builds with Simple must not be converted straight back.
  const toPython = (value: unknown): unknown => {
    const nested = building.has(entry);
    building.add(entry);
    try {
      return converter.toPython!(value as Value);
    } finally {
      if (!nested) building.delete(entry);
    }
  };
  const entry: Converter = {
    ...(outward && { class: own, toPython }),
    ...(inward && { pythonClass, fromPython: (object) => converter.fromPython!(object) }),
  };
  if (typeof entry.pythonClass === 'string') {
    if (!/^[^.]+(\.[^.]+)+$/.test(entry.pythonClass)) throw unknownClass(entry.pythonClass);
    // Registering must not start Python, whose options may be given later. Then the check waits.
    if (thread.session.alive) ownNameFor(entry);
  }
  converters = [entry, ...converters];
  return () => {
    converters = converters.filter((other) => other !== entry);
    if (typeof entry.pythonClass === 'object') entry.pythonClass.dispose();
  };
}

export function converterToPython(value: object): Converter | undefined {
  return converters.find((converter) => converter.class && value instanceof converter.class);
}

export function converterFromPython(pointer: PyObjectPointer): Converter | undefined {
  let names: string[] | undefined;
  return converters.find((converter) => {
    const { pythonClass } = converter;
    if (building.has(converter)) return false;
    if (typeof pythonClass === 'string') {
      names ??= qualifiedBaseNames(Py_TYPE(pointer)!);
      return names.includes(pythonClass) || names.includes(ownNameFor(converter));
    }
    if (pythonClass?.session !== thread.session) return false;
    return check(PyObject_IsInstance(pointer, pythonClass.pointer)) === 1;
  });
}
