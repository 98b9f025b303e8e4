/** The types of the asynchronous methods of `PyObject`, which a higher layer implements. */
import type { PyObject } from '../object.ts';
import type { AnyKeywords } from './calling.ts';

/** Options of an asynchronous call. */
export interface AsyncCallOptions {
  /** Cancels the call. */
  readonly signal?: AbortSignal;
}

export interface AsyncCalls {
  call(
    callee: PyObject,
    args: readonly unknown[],
    kwargs: AnyKeywords | undefined,
    options: AsyncCallOptions | undefined,
  ): Promise<PyObject>;
  iterate(iterable: PyObject): AsyncIterableIterator<PyObject>;
}
