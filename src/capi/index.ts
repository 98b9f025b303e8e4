/** The raw C API: every function, macro, constant and data symbol under its C name. */
export { load, type LoadOptions } from '../loader/library.ts';
export * from './generated/functions.ts';
export type { VoidPointer } from './generated/types.ts';
export * from './generated/values.ts';
export * from './handwritten.ts';
export type {
  Integer,
  Memory,
  Output,
  Pointer,
  Py_complex,
  PyObjectPointer,
  PyStatus,
} from './pointers.ts';
