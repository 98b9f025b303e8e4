/** What this folder adds to the public API. */
export type { AsyncCallOptions } from './calls/async-options.ts';
export * from './concrete/index.ts';
export { type ExceptionType, PythonError } from './errors/error.ts';
export type { PyIteration } from './calls/iteration.ts';
export { type Comparison, type Keywords, PyObject, type WithResult } from './object.ts';
export * as Python from './python.ts';
export { scope } from './ownership/scope.ts';
export { type StandIn, standsFor } from './ownership/stand-in.ts';
export * as PySys from './sys.ts';
export type { PyValue } from './values/values.ts';
