/** The stack on which koffi runs C on Windows. */
import { windows } from './api.ts';

const MEM_COMMIT = 0x1000;
const PAGE_READWRITE = 4;

/**
 * Makes the page above this thread's koffi stack readable. A callback that is declared with more
 * parameters than its caller passed reads past the caller's frame, and on Windows koffi leaves no
 * room above the first frame. Call it outside any callback.
 */
export function padStack(): void {
  if (process.platform !== 'win32') return;
  const [low, high] = [new BigUint64Array(1), new BigUint64Array(1)];
  // While koffi calls C, it tells Windows that its own stack is the thread's.
  windows('GetCurrentThreadStackLimits')(low, high);
  windows('VirtualAlloc')(high[0], 1, MEM_COMMIT, PAGE_READWRITE);
}
