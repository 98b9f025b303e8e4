/** C's `errno`, as the C library that Python uses has it. */
import { koffi } from '../../loader/koffi.ts';
import { readInt32, writeInt32 } from '../../loader/memory.ts';
import { cLibrary } from './c-library.ts';
import { checkedInteger } from './scalars.ts';

/** On Windows each C runtime has an `errno` of its own, and koffi's is not Python's. */
const WINDOWS = process.platform === 'win32';

/**
 * This thread's `errno`. As in C, read it straight after the call that set it: Node's own work, such
 * as `console.log`, may change it.
 */
export function getErrno(): number {
  return WINDOWS ? readInt32(cLibrary().errnoAddress!()) : koffi().errno();
}

/** Sets this thread's `errno`. Call `PyErr_SetFromErrno`, or one of its kin, straight afterwards. */
export function setErrno(value: number): void {
  const errno = Number(checkedInteger(value, { min: -(2 ** 31), limit: 2 ** 31 }, 'errno'));
  if (WINDOWS) writeInt32(cLibrary().errnoAddress!(), 0, errno);
  else koffi().errno(errno);
}
