/** Wrappers for `set` and `frozenset`. */
import * as C from '../../capi/index.ts';
import { collect, type PyIteration } from '../calls/iteration.ts';
import { checkedSize, lend } from '../calls/operations.ts';
import { check, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { type PyValue, withValue } from '../values/values.ts';
import { type ValueFor, withList } from './elements.ts';

/** What `set` and `frozenset` have in common. `Item` is a promise that nothing checks. */
export class PyAnySet<out Item extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyAnySet;

  /** `len(self)`. */
  get size(): number {
    return checkedSize(C.PySet_Size(this.pointer));
  }

  /** `item in self`. */
  has(item: PyValue): boolean {
    return this.contains(item);
  }

  /** The items, each its own owner. */
  toArray(): Item[] {
    return collect(this);
  }

  override [Symbol.iterator](): PyIteration<Item> {
    return super[Symbol.iterator]() as PyIteration<Item>;
  }
}

/**
 * A `set`. `PyNumber.or`, `and`, `subtract` and `xor` combine sets.
 *
 * @example
 * ```ts
 * import { PySet } from 'cpython-ffi';
 *
 * using seen = PySet.from([1, 1, 2]);
 * seen.add(3);
 * seen.len(); // 3
 * ```
 */
export class PySet<out Item extends PyObject = PyObject> extends PyAnySet<Item> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PySet;

  /** `set(items)`, of a JavaScript iterable or a Python one. */
  static from<Item extends PyObject = PyObject>(
    items: Iterable<ValueFor<NoInfer<Item>>> = [],
  ): PySet<Item> {
    return withList(items, (list) => own(C.PySet_New(list)));
  }

  /** `self.add(item)`. */
  add(item: ValueFor<Item>): void {
    const { pointer } = this;
    withValue(item, (object) => check(C.PySet_Add(pointer, object)));
  }

  /** `self.discard(item)`. Says whether the item was there. */
  delete(item: PyValue): boolean {
    const { pointer } = this;
    return withValue(item, (object) => check(C.PySet_Discard(pointer, object))) === 1;
  }

  /** `self.pop()`. */
  pop(): Item {
    return own(C.PySet_Pop(lend(this)));
  }

  /** `self.clear()`. */
  clear(): void {
    check(C.PySet_Clear(this.pointer));
  }
}

/** A `frozenset`. */
export class PyFrozenSet<out Item extends PyObject = PyObject> extends PyAnySet<Item> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyFrozenSet;

  // Without a member of its own, TypeScript would take a `PySet` for one of these.
  declare protected readonly frozen: true;

  /** `frozenset(items)`, of a JavaScript iterable or a Python one. */
  static from<Item extends PyObject = PyObject>(
    items: Iterable<ValueFor<NoInfer<Item>>> = [],
  ): PyFrozenSet<Item> {
    return withList(items, (list) => own(C.PyFrozenSet_New(list)));
  }
}
