/** Working around an error that is pending, for code that runs beneath the dispatch. */
import { native } from './binder.ts';
import type { Output } from './pointers.ts';

/** Runs `action` with the error indicator clear, and puts back what was there. The caller holds the GIL. */
export function withErrorSetAside<Result>(action: () => Result): Result {
  const [type, value, traceback]: Output<bigint>[] = [[null], [null], [null]];
  native('PyErr_Fetch')(type, value, traceback);
  try {
    return action();
  } finally {
    native('PyErr_Restore')(type[0], value[0], traceback[0]);
  }
}
