/** How an object of another library's own, such as a proxy, is accepted in a wrapper's place. */
import type { PyObject } from '../object.ts';
import { Reference } from './reference.ts';

/** The key under which a `StandIn` gives its wrapper. */
export const standsFor: unique symbol = Symbol('standsFor');

/**
 * A function, or an instance of a class, that stands for a wrapper. Simple takes it as a value or a
 * target, and a `scope` that returns it spares the wrapper. The wrapper is only lent.
 */
export interface StandIn {
  readonly [standsFor]: PyObject;
}

/** The wrapper that a value is or stands for. Plain objects and arrays are data, and are not asked. */
export function wrapperIn(value: unknown): PyObject | undefined {
  if (value instanceof Reference) return value as PyObject;
  if (typeof value === 'object') {
    if (value === null || Array.isArray(value)) return undefined;
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined;
  } else if (typeof value !== 'function') return undefined;
  const wrapper = standsFor in value ? value[standsFor] : undefined;
  return wrapper instanceof Reference ? (wrapper as PyObject) : undefined;
}
