/** Values that are made once for each interpreter. */
import { asHousekeeping } from '../capi/dispatch.ts';
import { thread } from '../state/thread.ts';

let slotCount = 0;

/**
 * A getter that makes its value once per interpreter, on first use. Python must be running.
 * Wrappers made meanwhile belong to no scope.
 */
export function perInterpreter<Value>(make: () => Value): () => Value {
  const slot = slotCount++;
  return () =>
    (thread.session.cache[slot] as Value) ?? (thread.session.cache[slot] = asHousekeeping(make));
}
