/**
 * Tests for values that may come from another realm, which `instanceof` alone would miss. Under Jest
 * that includes whatever Node's own modules make, such as a `Buffer` or the promise of a timer.
 */
import { builtin } from './host.ts';

export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null || !('then' in value)) return false;
  return value instanceof Promise || builtin('node:util').types.isPromise(value);
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || builtin('node:util').types.isUint8Array(value);
}
