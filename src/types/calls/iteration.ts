/** Python's iterators behind JavaScript's iteration protocol. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { takeError } from '../errors/error.ts';
import { own, required, throwIfError } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { lend } from './operations.ts';

/** A JavaScript iterator that holds a Python one, until it ends, fails or is left. */
export interface PyIteration<Item> extends IterableIterator<Item>, Disposable {
  /** Releases the Python iterator. `for...of` calls this when it is left early. */
  return(): IteratorResult<Item>;
}

export class Iteration<Item> implements PyIteration<Item> {
  #finished = false;

  constructor(
    // An ordinary field, so that a scope which returns this iteration finds and spares it.
    private readonly iterator: PyObject,
    private readonly take: (item: PyObjectPointer) => Item,
  ) {}

  next(): IteratorResult<Item> {
    if (this.#finished) return this.return();
    try {
      const item = C.PyIter_Next(lend(this.iterator));
      if (item !== null) return { done: false, value: this.take(item) };
      throwIfError();
    } catch (error) {
      this.return();
      throw error;
    }
    return this.return();
  }

  return(): IteratorResult<Item> {
    this.#finished = true;
    this.iterator.dispose();
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.return();
  }
}

// Gives it `map`, `take`, `toArray` and the rest on the hosts that have them.
Object.setPrototypeOf(
  Iteration.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())) as object,
);

/** A new reference to `iter(iterable)`, or the error thrown. */
export function newIterator(iterable: PyObjectPointer): PyObjectPointer {
  const iterator = required(C.PyObject_GetIter(iterable));
  // For a released memoryview, some versions raise and return an iterator all the same.
  if (C.PyErr_Occurred() === null) return iterator;
  const error = takeError();
  C.Py_DECREF(iterator);
  throw error;
}

/** Iterates over a lent iterable. `take` is given a new reference to each item. */
export function iterate<Item>(
  iterable: PyObjectPointer,
  take: (item: PyObjectPointer) => Item,
): PyIteration<Item> {
  return new Iteration(own(newIterator(iterable)), take);
}

/** All the items, each its own owner. If the iteration fails, those made so far are released. */
export function collect<Item extends PyObject>(items: Iterable<Item>): Item[] {
  const all: Item[] = [];
  try {
    for (const item of items) all.push(item);
    return all;
  } catch (error) {
    for (const item of all) item.dispose();
    throw error;
  }
}
