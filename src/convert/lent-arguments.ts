/** The positional arguments of a call from Python, where its caller has them. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { keyOf, offsetIn, type Window, WINDOW_MASK, windowAt } from '../loader/memory-views.ts';
import { typeFields } from '../types/classes/type-fields.ts';
import { required } from '../types/errors/results.ts';

/** A C array of borrowed objects, which lasts until the call returns. */
export class LentArguments {
  /** The array begins at `offset` in the window that has this `key`. */
  constructor(
    private readonly key: number,
    private readonly offset: number,
    readonly length: number,
  ) {}

  static ofTuple(tuple: PyObjectPointer): LentArguments {
    const first = offsetIn(tuple) + typeFields().tupleItems;
    return new LentArguments(keyOf(tuple), first, Number(C.PyTuple_GET_SIZE(tuple)));
  }

  /** With `offsetOf`, where the pointer to an argument is stored. */
  windowOf(index: number): Window {
    return windowAt(this.key + ((this.offset + 8 * index) >>> 24));
  }

  offsetOf(index: number): number {
    return (this.offset + 8 * index) & WINDOW_MASK;
  }

  at(index: number): PyObjectPointer {
    return this.windowOf(index).getBigUint64(this.offsetOf(index), true) as PyObjectPointer;
  }

  /** All but the first `count`. */
  after(count: number): LentArguments {
    return new LentArguments(this.key, this.offset + 8 * count, this.length - count);
  }

  /** A new reference to a tuple of them. */
  newTuple(): PyObjectPointer {
    const tuple = required(C.PyTuple_New(this.length));
    for (let index = 0; index < this.length; index++) {
      const item = this.at(index);
      C.Py_INCREF(item);
      C.PyTuple_SET_ITEM(tuple, index, item);
    }
    return tuple;
  }
}
