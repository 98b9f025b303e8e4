/** The public classes of Python's concrete types. */
export { PyAnyBytes } from './any-bytes.ts';
export type { BytesSource } from './binary-data.ts';
export { PyBool } from './bool.ts';
export type { BufferLayout } from './buffer-layout.ts';
export { PyByteArray } from './bytearray.ts';
export { PyBytes } from './bytes.ts';
export { PyCapsule } from './capsule.ts';
export { PyCell } from './cell.ts';
export { type CompileOptions, type Namespaces, PyCode } from './code.ts';
export { PyComplex } from './complex.ts';
export { PyContext, PyContextToken, PyContextVar } from './context.ts';
export {
  type DateFields,
  type DurationFields,
  PyDate,
  PyDateTime,
  PyTime,
  PyTimeDelta,
  PyTimeZone,
  PyTzInfo,
  type TimeFields,
} from './datetime.ts';
export { type DictSource, PyAnyMapping, PyDict, PyFrozenDict, PyMappingProxy } from './dict.ts';
export type { ValueFor } from './elements.ts';
export { PyBaseException } from './exception.ts';
export { PyFloat } from './float.ts';
export type { FormatValues } from './formatting.ts';
export { PyFrame, PyTraceback } from './frame.ts';
export { type FunctionParts, PyBuiltinFunction, PyFunction } from './function.ts';
export {
  PyAsyncGenerator,
  PyCoroutine,
  PyGenerator,
  PyResumable,
  type Resumption,
} from './generator.ts';
export { PyGenericAlias } from './generic-alias.ts';
export { PyCallableIterator, PySequenceIterator } from './iterator.ts';
export { PyList, type SortOptions } from './list.ts';
export { PyLong } from './long.ts';
export { type MemoryViewOptions, PyMemoryView } from './memoryview.ts';
export { PyInstanceMethod, PyMethod } from './method.ts';
export { PyModule } from './module.ts';
export type { ErrorHandler, SearchRange, SplitOptions } from './searching.ts';
export { PyAnySet, PyFrozenSet, PySet } from './set.ts';
export { PyEllipsis, PyNone, PyNotImplemented } from './singletons.ts';
export { PyRange, PySlice, type SliceIndices } from './slice.ts';
export { PyTuple } from './tuple.ts';
export { PyType } from './type.ts';
export { PyUnicode, type TextSource } from './unicode.ts';
export { PyWeakProxy, PyWeakReference } from './weakref.ts';
