/** Allocating objects and memory. `PyObject_New` and its kin need no C type to cast to. */
import type { Integer } from '../pointers.ts';
import { sizeOf } from '../structs/layout.ts';
import { lazyNative } from './symbols.ts';

const SSIZE_MAX = 2n ** 63n - 1n;

const newObject = lazyNative('_PyObject_New');
const newVarObject = lazyNative('_PyObject_NewVar');
const freeObject = lazyNative('PyObject_Free');
const allocate = lazyNative('PyMem_Malloc');
const reallocate = lazyNative('PyMem_Realloc');
const free = lazyNative('PyMem_Free');

/** NULL, with no error set, when the size in bytes would overflow. */
function withSize(type: string, count: Integer, use: (size: bigint) => unknown): unknown {
  const size = BigInt(count) * BigInt(sizeOf(type));
  return size > SSIZE_MAX ? null : use(size);
}

const newArray = (type: string, count: Integer): unknown => withSize(type, count, allocate);
const resizeArray = (memory: unknown, type: string, count: Integer): unknown =>
  withSize(type, count, (size) => reallocate(memory, size));

export const allocationMacros = {
  PyObject_New: newObject,
  PyObject_NEW: newObject,
  PyObject_NewVar: newVarObject,
  PyObject_NEW_VAR: newVarObject,
  PyObject_GC_New: lazyNative('_PyObject_GC_New'),
  PyObject_GC_NewVar: lazyNative('_PyObject_GC_NewVar'),
  PyObject_GC_Resize: lazyNative('_PyObject_GC_Resize'),
  PyObject_INIT: lazyNative('PyObject_Init'),
  PyObject_INIT_VAR: lazyNative('PyObject_InitVar'),
  PyObject_MALLOC: lazyNative('PyObject_Malloc'),
  PyObject_REALLOC: lazyNative('PyObject_Realloc'),
  PyObject_Del: freeObject,
  PyObject_DEL: freeObject,
  PyObject_FREE: freeObject,
  PyMem_MALLOC: allocate,
  PyMem_REALLOC: reallocate,
  PyMem_New: newArray,
  PyMem_NEW: newArray,
  PyMem_Resize: resizeArray,
  PyMem_RESIZE: resizeArray,
  PyMem_Del: free,
  PyMem_DEL: free,
  PyMem_FREE: free,
};

/** The function behind each macro that C code stores in a slot, as in `tp_free = PyObject_Del`. */
export const functionAliases: Readonly<Record<string, string | undefined>> = {
  PyObject_Del: 'PyObject_Free',
  PyObject_DEL: 'PyObject_Free',
  PyObject_FREE: 'PyObject_Free',
  PyMem_Del: 'PyMem_Free',
  PyMem_DEL: 'PyMem_Free',
  PyMem_FREE: 'PyMem_Free',
};
