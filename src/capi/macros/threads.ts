/** The macros that bracket a block. JavaScript has no local variable for them to declare. */
import { thread } from '../../state/thread.ts';
import { implementationOf } from '../implementations.ts';

function unblock(): void {
  thread.savedStates.push(implementationOf('PyEval_SaveThread')!());
}

function block(): void {
  if (thread.savedStates.length === 0) {
    throw new Error('There is no Py_BEGIN_ALLOW_THREADS or Py_UNBLOCK_THREADS to undo.');
  }
  implementationOf('PyEval_RestoreThread')!(thread.savedStates.pop());
}

/** A critical section is empty in a build that has the GIL, and no other kind is loaded. */
function criticalSection(): void {}

export const threadMacros = {
  Py_BEGIN_ALLOW_THREADS: unblock,
  Py_UNBLOCK_THREADS: unblock,
  Py_END_ALLOW_THREADS: block,
  Py_BLOCK_THREADS: block,
  Py_BEGIN_CRITICAL_SECTION: criticalSection,
  Py_BEGIN_CRITICAL_SECTION2: criticalSection,
  Py_BEGIN_CRITICAL_SECTION_MUTEX: criticalSection,
  Py_BEGIN_CRITICAL_SECTION2_MUTEX: criticalSection,
  Py_END_CRITICAL_SECTION: criticalSection,
  Py_END_CRITICAL_SECTION2: criticalSection,
};
