/**
 * Node prints an uncaught error after its exit handlers, when Python has stopped. So the newest
 * errors read their tracebacks just before that. They are held strongly within their tick only.
 */

interface Settling {
  settle(): void;
}

const MOST_REMEMBERED = 16;
const recent: (Settling | WeakRef<Settling>)[] = [];
let next = 0;

export function remember(error: Settling): void {
  recent[next] = error;
  next = (next + 1) % MOST_REMEMBERED;
}

/** At the end of a tick: leaves the remembered errors to the garbage collector. */
export function weakenRecentErrors(): void {
  recent.forEach((error, index) => {
    if (!(error instanceof WeakRef)) recent[index] = new WeakRef(error);
  });
}

export function settleRecentErrors(): void {
  for (const error of recent.splice(0))
    (error instanceof WeakRef ? error.deref() : error)?.settle();
}
