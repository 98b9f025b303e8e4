/**
 * What every copy of the package on one thread must agree on. Jest loads a copy for each test file,
 * and two versions may be installed together. They share one attachment to Python, and take turns
 * with the thread's GIL. Other versions read these objects too, so a new shape needs a new name.
 */
import { perThread } from '../loader/thread.ts';
import type { Attachment } from './attachment.ts';

/** One copy of the package, as the others on its thread see it. */
export interface Copy {
  isInCallback(): boolean;
  releaseGil(): void;
  /** Does its last work with Python, in the main interpreter, whose thread state is given. */
  shutDown(state: bigint): void;
  /** The thread has left Python, or ended it. */
  forget(): void;
}

interface SharedState {
  /** Set while this thread is attached to a running Python. */
  attachment?: Attachment | undefined;
  /** Set while the interpreter that this thread started is running. */
  isStarter: boolean;
  readonly copies: Set<Copy>;
  /** The copy that took the GIL last. Another must have it let go before waiting for the GIL. */
  holder?: Copy;
}

export const sharedState = perThread<SharedState>('thread.1', () => ({
  isStarter: false,
  copies: new Set(),
}));

/** The numbering of ticks. It is shared, since any copy may be the one that keeps the thread busy. */
export const ticks = perThread('ticks.1', () => ({
  watchers: new Set<(tick: number) => void>(),
  count: 0,
  current: 0,
}));

/** Whether C frames lie beneath the caller, through any copy. */
export function isInCallback(): boolean {
  return [...sharedState().copies].some((copy) => copy.isInCallback());
}
