/** The raw C API: every function, macro, constant and data symbol under its C name. */
import './binder.ts';
import './macros/index.ts';
import './variadics/index.ts';

export { load, type LoadOptions } from '../loader/library.ts';
export * from './generated/constants.ts';
export * from './generated/data.ts';
export * from './generated/functions.ts';
export type { VoidPointer } from './generated/types.ts';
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
