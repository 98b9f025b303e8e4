/** Calls into subclasses.py, which knows how to read a container that is not exactly a built-in one. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { helperModule } from '../types/calls/helper-module.ts';
import { callLent, Lent } from '../types/calls/operations.ts';
import { readText } from '../types/values/text.ts';
import source from './subclasses.py';

export const subclassHelper = helperModule('subclasses', source);

/** What a subclass of a built-in container changes. */
export interface Subclass {
  /** The function of subclasses.py that reads it, or `null` if its base's storage will do. */
  readonly way: PyObjectPointer | null;
  /** The names of a named tuple's items, in order. */
  readonly names: readonly string[];
  /** The names of fields that are read as attributes. */
  readonly further: readonly string[];
}

function namesIn(list: PyObjectPointer): string[] {
  const length = Number(C.PyList_GET_SIZE(list));
  return Array.from({ length }, (_, index) => readText(C.PyList_GET_ITEM(list, index)!));
}

/** A class may be changed at any time, so the answer is kept for one conversion only. */
export function describeSubclass(type: PyObjectPointer): Subclass {
  const answer = callLent(subclassHelper('describe'), new Lent(type));
  try {
    const [way, names, further] = [0, 1, 2].map((index) => C.PyTuple_GET_ITEM(answer, index)!);
    return {
      way: way === C.Py_None ? null : way,
      names: namesIn(names),
      further: namesIn(further),
    };
  } finally {
    C.Py_DECREF(answer);
  }
}
