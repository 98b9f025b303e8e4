/**
 * The fast path for calls that come in millions: a few scalars in, and most often a number out. It
 * makes no `bigint`, since each would cost a twentieth of the call.
 *
 * Python usually drops a result before the next call. So the last `int` and `float` are kept and,
 * when nothing else holds them, given a new value in place, as `zip` does with its tuples.
 */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { readExactScalar } from '../../convert/heap-reader.ts';
import { fromAddress } from '../../loader/memory.ts';
import {
  keyAt,
  keyOf,
  offsetAt,
  offsetIn,
  type Window,
  WINDOW_SIZE,
  windowAt,
} from '../../loader/memory-views.ts';
import { required } from '../../types/errors/results.ts';
import { type HeapLayout, typeAt } from '../../types/heap/layout.ts';
import { integerAt } from '../../types/heap/numbers.ts';
import { isInt } from '../../types/values/values.ts';

/** Python shares the ints in part of this range, and code may compare those with `is`. */
const LOWEST_SHARED = -5;
const HIGHEST_SHARED = 1024;
const DIGIT = 2 ** 30;

/** An address, taken apart once. */
export class Place {
  readonly window: Window;
  readonly offset: number;
  readonly low: number;
  readonly high: number;

  constructor(readonly pointer: PyObjectPointer) {
    const key = keyOf(pointer);
    this.window = windowAt(key);
    this.offset = offsetIn(pointer);
    this.low = (key << 24) | this.offset;
    this.high = key >>> 8;
  }

  /** Whether the pointer stored here is `other`. */
  holds(other: Place): boolean {
    const { window, offset } = this;
    return (
      window.getInt32(offset, true) === other.low &&
      window.getInt32(offset + 4, true) === other.high
    );
  }
}

export type AnyFunction = (...args: unknown[]) => unknown;

/** What `call` gives when an argument is one for the general path. */
export const DECLINED = Symbol('declined');

/** For one interpreter, of a build that keeps no total of references. */
export class ScalarCalls {
  #int = new Place(required(C.PyLong_FromLong(DIGIT - 1)));
  #float = new Place(required(C.PyFloat_FromDouble(0.5)));
  readonly #shared = new Array<Place | null>(HIGHEST_SHARED - LOWEST_SHARED + 1).fill(null);

  /** `slots` is where the port has a call's anchor, and after that its arguments. */
  constructor(
    private readonly layout: HeapLayout,
    private readonly slots: Place,
  ) {}

  callUnary(fn: AnyFunction): unknown {
    const only = this.#scalar(this.slots.window, this.slots.offset + 8);
    return only === undefined ? DECLINED : fn(only);
  }

  call(fn: AnyFunction): unknown {
    const { layout, slots } = this;
    const args = windowAt(keyAt(slots.window, slots.offset + 8));
    const offset = offsetAt(slots.window, slots.offset + 8);
    const count = args.getInt32(offset + layout.size, true);
    if (count === 0) return fn();
    if (count > 2) return DECLINED;
    const first = this.#scalar(args, offset + layout.tupleItems);
    if (first === undefined) return DECLINED;
    if (count === 1) return fn(first);
    const second = this.#scalar(args, offset + layout.tupleItems + 8);
    return second === undefined ? DECLINED : fn(first, second);
  }

  #scalar(holder: Window, item: number): unknown {
    const { layout } = this;
    const key = keyAt(holder, item);
    const offset = offsetAt(holder, item);
    if (typeAt(layout, windowAt(key), offset) === layout.intType)
      return integerAt(layout, key, offset);
    return readExactScalar(layout, fromAddress(key * WINDOW_SIZE + offset) as PyObjectPointer);
  }

  /** Puts a number in the anchor's place. False if it is one for the general path. */
  answer(value: number, anchor: Place): boolean {
    let result: Place;
    const whole = value | 0;
    if (whole === value && (whole > HIGHEST_SHARED || whole < LOWEST_SHARED)) {
      if (whole >= DIGIT || whole <= -DIGIT) return false;
      result = this.#intOf(whole);
    } else if (!isInt(value)) result = this.#floatOf(value);
    else if (whole === value) result = this.#sharedInt(whole);
    else return false;
    const { window, offset } = this.slots;
    window.setInt32(offset, result.low, true);
    window.setInt32(offset + 4, result.high, true);
    this.#addToCount(result, 1);
    // The function has its own reference, so this is never the last.
    this.#addToCount(anchor, -1);
    return true;
  }

  #count({ window, offset }: Place): number {
    return window.getInt32(offset + this.layout.refcount, true);
  }

  /** A negative count marks an immortal object. */
  #addToCount(object: Place, change: number): void {
    const count = this.#count(object);
    if (count > 0)
      object.window.setInt32(object.offset + this.layout.refcount, count + change, true);
  }

  #sharedInt(value: number): Place {
    return (this.#shared[value - LOWEST_SHARED] ??= new Place(required(C.PyLong_FromLong(value))));
  }

  #floatOf(value: number): Place {
    const float = this.#float;
    if (this.#count(float) !== 1)
      return (this.#float = replace(float, C.PyFloat_FromDouble(value)));
    float.window.setFloat64(float.offset + this.layout.floatValue, value, true);
    return float;
  }

  #intOf(value: number): Place {
    const { layout } = this;
    const int = this.#int;
    if (this.#count(int) !== 1) return (this.#int = replace(int, C.PyLong_FromLong(value)));
    const size = layout.taggedInts ? (value < 0 ? 0b1010 : 0b1000) : value < 0 ? -1 : 1;
    int.window.setInt32(int.offset + layout.size, size, true);
    int.window.setInt32(int.offset + layout.size + 4, size >> 31, true);
    int.window.setInt32(int.offset + layout.digits, Math.abs(value), true);
    return int;
  }
}

function replace(old: Place, made: PyObjectPointer | null): Place {
  const next = new Place(required(made));
  C.Py_DECREF(old.pointer);
  return next;
}
