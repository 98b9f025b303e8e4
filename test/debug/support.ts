import { Python, type PyObject, scope } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { type Ledger, RefcountError, trace } from 'cpython-ffi/debug';
import type { PyObjectPointer } from '../../src/capi/pointers.ts';

export type Raw = PyObjectPointer;

/** Each event as "kind function count". */
export function story({ events }: Ledger): string[] {
  return events.map((event) => `${event.kind} ${event.function} ${event.refcount}`);
}

/** The number of the caller's line. */
export function thisLine(): number {
  return Number(/:(\d+):\d+\)?$/.exec(new Error().stack!.split('\n')[2])![1]);
}

/** The error that `misuse` is refused with. */
export function refusal(misuse: () => unknown): RefcountError {
  try {
    trace(misuse);
  } catch (error) {
    if (error instanceof RefcountError) return error;
    throw error;
  }
  throw new Error('The tracer let it pass.');
}

export const newText = (text = 'a fresh string'): Raw => C.PyUnicode_FromString(text)!;

export function newRef(object: Raw): Raw {
  C.Py_INCREF(object);
  return object;
}

/** A new list that is the only owner of `item`. */
export function listOf(item: Raw): Raw {
  const list = C.PyList_New(1)!;
  C.PyList_SetItem(list, 0, item);
  return list;
}

/** The global `name` of some Python source. */
export function define(source: string, name: string): PyObject {
  return scope(() => Python.execute(source).getItem(name));
}
