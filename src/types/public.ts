export type { AsyncCallOptions } from './async-hooks.ts';
export * from './concrete/index.ts';
export { type ExceptionType, PythonError } from './error.ts';
export type { PyIteration } from './iteration.ts';
export { type Comparison, type Keywords, PyObject, type WithResult } from './object.ts';
export * as Python from './python.ts';
export { scope } from './scope.ts';
export * as PySys from './sys.ts';
export type { PyValue } from './values.ts';
