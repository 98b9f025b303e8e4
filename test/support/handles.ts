import { setTimeout } from 'node:timers/promises';
import { Simple } from 'cpython-ffi';
import { weakenRecentErrors } from '../../src/types/errors/recent-errors.ts';
import { liveHandles } from '../../src/types/ownership/handles.ts';

/**
 * How many JavaScript values Python holds once both collectors have nothing left to free. Test files
 * share a process, and what an earlier one forgot would otherwise go in the middle of a later test.
 */
export async function settledHandles(): Promise<number> {
  weakenRecentErrors();
  const counts: number[] = [];
  // A finalizer may run a tick late, so one round without a change proves nothing.
  while (counts.length < 3 || counts.at(-1) !== counts.at(-3)) {
    await setTimeout(1);
    globalThis.gc!();
    await setTimeout(1);
    Simple.call('gc', 'collect');
    Simple.call('gc', 'isenabled');
    counts.push(liveHandles());
  }
  return liveHandles();
}
