/** Wrappers for the two kinds of iterator that `iter()` makes itself. */
import * as C from '../../capi/index.ts';
import { nameOfTypeOf } from '../classes/type-fields.ts';
import { own, ownOptional } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { type PyValue, withValue, withValues } from '../values/values.ts';

/** `next(iterator, None)`, with `null` at the end. */
export function nextItem(iterator: PyValue): PyObject | null {
  safePoint();
  return withValue(iterator, (pointer) => {
    // `PyIter_Next` calls the slot without looking whether there is one.
    if (C.PyIter_Check(pointer)) return ownOptional(C.PyIter_Next(pointer));
    throw new TypeError(`A Python ${nameOfTypeOf(pointer)} is not an iterator. Call iter() on it.`);
  });
}

/** The iterator that asks a sequence for items 0, 1, 2 and so on, until `IndexError`. */
export class PySequenceIterator extends PyObject {
  // Without a member of its own, TypeScript would take any iterator for one of these.
  declare protected readonly source: 'sequence';

  /** Iterates by `__getitem__`, even if the sequence has an `__iter__`. */
  static from(sequence: PyValue): PySequenceIterator {
    safePoint();
    return withValue(sequence, (pointer) => {
      if (C.PySequence_Check(pointer)) return own(C.PySeqIter_New(pointer));
      throw new TypeError(`A Python ${nameOfTypeOf(pointer)} is not a sequence.`);
    });
  }

  /** The next item, or `null` at the end. */
  next(): PyObject | null {
    return nextItem(this);
  }
}

/** The iterator that calls a function until it returns a sentinel. */
export class PyCallableIterator extends PyObject {
  declare protected readonly source: 'callable';

  /** `iter(callable, sentinel)`. */
  static from(callable: PyObject, sentinel: PyValue): PyCallableIterator {
    safePoint();
    return withValues([callable, sentinel], (source, end) => {
      if (C.PyCallable_Check(source)) return own(C.PyCallIter_New(source, end));
      throw new TypeError(`A Python ${nameOfTypeOf(source)} is not callable.`);
    });
  }

  /** The next item, or `null` at the end. */
  next(): PyObject | null {
    return nextItem(this);
  }
}
