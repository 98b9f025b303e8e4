/** Listening to the `AbortSignal` of an asynchronous call. */
import { describeValue } from '../../types/values/values.ts';

/** Many calls may share a signal, and Node warns past ten listeners. */
const handlers = new WeakMap<AbortSignal, Set<() => void>>();

function fire(this: AbortSignal): void {
  for (const handler of handlers.get(this) ?? []) handler();
}

/** Throws a `TypeError` for anything but a signal, and the reason of one that has fired. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined) return;
  if (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function') {
    throw new TypeError(`"signal" must be an AbortSignal, but got ${describeValue(signal)}.`);
  }
  if (signal.aborted) throw signal.reason;
}

/** Runs `handler` when the signal fires. Returns the function that stops listening. */
export function whenAborted(signal: AbortSignal, handler: () => void): () => void {
  const own = handlers.get(signal) ?? new Set();
  if (own.size === 0) signal.addEventListener('abort', fire);
  handlers.set(signal, own.add(handler));
  // Converting the arguments may have run the code that fires it.
  if (signal.aborted) handler();
  return () => {
    if (own.delete(handler) && own.size === 0) signal.removeEventListener('abort', fire);
  };
}
