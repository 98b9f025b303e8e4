/** `FILE *`, for `PyRun_File`, `PyObject_Print`, `PyMarshal_WriteObjectToFile` and their like. */
import { koffi } from '../../loader/koffi.ts';
import type { Pointer } from '../pointers.ts';
import { cLibrary } from './c-library.ts';
import { getErrno } from './errno.ts';
import { checkedText } from './memory.ts';
import { checkedAddress, checkedInteger, mismatch } from './scalars.ts';

function systemError(what: string): Error {
  const errno = getErrno();
  const code = Object.entries(koffi().os.errno).find(([, value]) => value === errno)?.[0];
  return Object.assign(new Error(`${what} failed: ${code ?? errno}`), { code, errno });
}

/**
 * C's `fopen`, or given a file descriptor, `fdopen`; the stream then owns the descriptor. On
 * Windows that must be one of Python's, since Node's belong to another C runtime.
 * @throws Error with the system's `code`, such as `ENOENT`, where C would give NULL.
 */
export function fopen(file: string | number, mode: string): Pointer<'FILE'> {
  if (!/^[rwa][+bxe]*$/.test(mode)) throw mismatch('The mode of fopen', "like 'r' or 'wb'", mode);
  const { fopen: openPath, openWide, openDescriptor } = cLibrary();
  // Windows spells close-on-exec its own way, and ends the process for a letter that it does not know.
  if (openWide) mode = mode.replace('e', typeof file === 'string' ? 'N' : '');
  const stream: Pointer<'FILE'> | null =
    typeof file === 'string'
      ? (openWide ?? openPath)(checkedText(file, 'The path'), mode)
      : openDescriptor(checkedInteger(file, { min: 0, limit: 2 ** 31 }, 'The descriptor'), mode);
  if (stream === null) throw systemError(`Opening ${file}`);
  return stream;
}

/** C's `fflush`. Null flushes every stream. It throws on failure. */
export function fflush(stream: Pointer<'FILE'> | null): void {
  if (cLibrary().fflush(stream) !== 0) throw systemError('fflush');
}

/** C's `fclose`. It throws on failure, and the stream is closed even then. */
export function fclose(stream: Pointer<'FILE'>): void {
  if (cLibrary().fclose(checkedAddress(stream, 'The stream')) !== 0) throw systemError('fclose');
}
