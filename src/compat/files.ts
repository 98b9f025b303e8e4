/** Older names that deal with C streams. */
import { consuming } from '../capi/backports/support.ts';
import * as C from '../capi/index.ts';
import type { Pointer, PyObjectPointer } from '../capi/pointers.ts';

/**
 * py3c's stand-in for Python 2's `PyFile_AsFile`: flushes a Python file, and opens a C stream on a
 * duplicate of its descriptor. The two buffer apart, so `fflush` the stream before Python uses the
 * file again. Close it with `fclose`, which leaves the Python file open.
 * @returns The stream, or NULL with an exception set.
 */
export function py3c_PyFile_AsFileWithMode(
  file: PyObjectPointer,
  mode: string,
): Pointer<'FILE'> | null {
  if (!consuming(C.PyObject_CallMethod(file, 'flush', null), false, () => true)) return null;
  const descriptor = C.PyObject_AsFileDescriptor(file);
  if (descriptor < 0) return null;
  return consuming(C.PyImport_ImportModule('os'), null, (os) =>
    consuming(C.PyObject_CallMethod(os, 'dup', 'i', descriptor), null, (duplicate) => {
      try {
        return C.fopen(Number(C.PyLong_AsLong(duplicate)), mode);
      } catch (error) {
        C.Py_XDECREF(C.PyObject_CallMethod(os, 'close', '(O)', duplicate));
        const { errno, message } = error as NodeJS.ErrnoException;
        if (errno === undefined) throw error;
        consuming(C.Py_BuildValue('is', errno, message), undefined, (args) =>
          C.PyErr_SetObject(C.PyExc_OSError, args),
        );
        return null;
      }
    }),
  );
}
