/** The Python type behind each wrapper class. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { newImported } from '../calls/operations.ts';
import { registerClass, type WrapperClass } from './registry.ts';

/** A static type's pointer, or the module and the name under which Python offers the type. */
type TypeSource = (() => PyObjectPointer) | readonly [module: string, name: string];

const sources = new Map<unknown, TypeSource>();

/** A class, its type, and the `tp_name`s that the type has had. */
export type ClassRow = readonly [wrapper: WrapperClass, type: TypeSource, ...typeNames: string[]];

export function defineClasses(rows: readonly ClassRow[]): void {
  for (const [wrapper, type, ...typeNames] of rows) {
    sources.set(wrapper, type);
    registerClass(wrapper, ...typeNames);
  }
}

/** A new reference to the type that a wrapper class stands for. */
export function newTypeOf(wrapper: WrapperClass): PyObjectPointer {
  const source = sources.get(wrapper);
  if (source === undefined) {
    throw new TypeError('Only the class of a concrete type, such as PyList, has a Python type.');
  }
  if (typeof source !== 'function') return newImported(...source);
  const type = source();
  C.Py_INCREF(type);
  return type;
}
