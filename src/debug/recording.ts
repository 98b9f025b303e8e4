/** Which of the open traces the running code is inside. */
import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../loader/host.ts';
import type { Recording } from './records.ts';

/** Concurrent async traces each see their own calls only. */
let storage: AsyncLocalStorage<Recording> | undefined;

/** Traces that follow no function, and see every call. */
export const ambient: Recording[] = [];

export function runWithin<Result>(recording: Recording, body: () => Result): Result {
  storage ??= new (builtin('node:async_hooks').AsyncLocalStorage)();
  return storage.run(recording, body);
}

export function innermostRecording(): Recording | undefined {
  return storage?.getStore();
}

/** Node's promise hooks slow every `await` for as long as a storage is enabled. */
export function stopFollowingContexts(): void {
  storage?.disable();
}

/** The open traces that the running code is inside, innermost first. */
export function currentRecordings(): Recording[] {
  const found: Recording[] = [];
  for (let each = innermostRecording(); each !== undefined; each = each.parent) {
    if (each.open) found.push(each);
  }
  return ambient.length === 0 ? found : found.concat(ambient);
}
