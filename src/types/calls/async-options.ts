/** The types of the asynchronous methods of `PyObject`, which a higher layer implements. */
import type { Keywords, PyObject } from '../object.ts';
import type { PyValue } from '../values/values.ts';

/** Options of an asynchronous call. */
export interface AsyncCallOptions {
  /** Cancels the call. */
  readonly signal?: AbortSignal;
}

export interface AsyncCalls {
  call(
    callee: PyObject,
    args: readonly PyValue[],
    kwargs: Keywords | undefined,
    options: AsyncCallOptions | undefined,
  ): Promise<PyObject>;
  iterate(iterable: PyObject): AsyncIterableIterator<PyObject>;
}
