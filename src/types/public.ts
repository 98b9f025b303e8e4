export { type ExceptionType, PythonError } from './error.ts';
export { type Keywords, PyObject } from './object.ts';
export { scope } from './scope.ts';
export type { PyValue } from './values.ts';
