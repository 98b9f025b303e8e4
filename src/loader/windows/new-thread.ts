/** Making C calls on a thread that runs no JavaScript. */
import { windows } from './api.ts';

const CREATE_SUSPENDED = 4;

type Call = readonly [action: bigint, argument: bigint | null];

/** Windows makes the calls that are queued for a new thread, in order, before the thread's own. */
export function callOnNewThread(calls: readonly Call[]): void {
  const thread = windows('CreateThread')(null, 0, ...calls.at(-1)!, CREATE_SUSPENDED, null);
  if (thread === null) return;
  for (const [action, argument] of calls.slice(0, -1)) {
    windows('QueueUserAPC')(action, thread, argument);
  }
  windows('ResumeThread')(thread);
  windows('CloseHandle')(thread);
}
