/** Wrappers for generators, coroutines and asynchronous generators. */
// These go through Python's methods: Cython's generators have the same type names and another layout.
import { PyErr_GetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { PyIteration } from '../calls/iteration.ts';
import { getAttribute, lend, optionalAttribute, textAttribute } from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { type PyValue, withNew, withValue } from '../values/values.ts';
import type { PyFrame } from './frame.ts';

/** What a generator or a coroutine did when resumed: it yielded a value, or it returned one. */
export type Resumption<Item extends PyObject = PyObject> =
  | { readonly done: false; readonly value: Item }
  | { readonly done: true; readonly value: PyObject };

function resume<Item extends PyObject>(
  target: PyObject,
  method: 'send' | 'throw',
  argument: PyValue,
): Resumption<Item> {
  return withNew(getAttribute(lend(target), method), (callee) =>
    withValue(argument, (sent): Resumption<Item> => {
      const item = C.PyObject_CallOneArg(callee, sent);
      if (item !== null || C.PyErr_ExceptionMatches(C.PyExc_StopIteration) === 0) {
        return { done: false, value: own<Item>(item) };
      }
      const value = withNew(PyErr_GetRaisedException(), (stop) => getAttribute(stop, 'value'));
      return { done: true, value: own(value) };
    }),
  );
}

/** What a generator and a coroutine have in common. */
export class PyResumable<out Item extends PyObject = PyObject> extends PyObject {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyResumable;

  /** `self.__name__`. */
  get name(): string {
    return textAttribute(this, '__name__');
  }

  /** `self.send(value)`. `StopIteration` comes back as `done`, with the value returned. */
  send(value: PyValue = null): Resumption<Item> {
    return resume(this, 'send', value);
  }

  /** `self.throw(exception)`, for an exception or its class. */
  throw(exception: PyObject): Resumption<Item> {
    return resume(this, 'throw', exception);
  }

  /** `self.close()`. */
  close(): void {
    this.callMethod('close').dispose();
  }
}

/** A generator. As in Python, leaving a loop over it does not close it. */
export class PyGenerator<out Item extends PyObject = PyObject> extends PyResumable<Item> {
  /** Makes `instanceof` and `cast` narrow to the default type arguments, and not to `any`. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyGenerator;

  /** The next item, or `null` at the end. */
  next(): Item | null {
    const { done, value } = this.send();
    if (!done) return value;
    value.dispose();
    return null;
  }

  /** `self.gi_frame`, or `null` once it has finished. */
  getFrame(): PyFrame | null {
    return optionalAttribute(this, 'gi_frame');
  }

  override [Symbol.iterator](): PyIteration<Item> {
    return super[Symbol.iterator]() as PyIteration<Item>;
  }
}

/** What calling an `async def` function gives. `send` drives it by hand, with no event loop. */
export class PyCoroutine extends PyResumable {
  /** Makes `instanceof` and `cast` narrow to this class, and not to its base. */
  declare static [Symbol.hasInstance]: (value: unknown) => value is PyCoroutine;

  // Without a member of its own, TypeScript would take a `PyGenerator` for one of these.
  declare protected readonly awaitable: true;

  /** `self.cr_frame`, or `null` once it has finished. */
  getFrame(): PyFrame | null {
    return optionalAttribute(this, 'cr_frame');
  }
}

/** What calling an `async def` function with `yield` gives. `for await` iterates over it. */
export class PyAsyncGenerator extends PyObject {
  /** `self.__name__`. */
  get name(): string {
    return textAttribute(this, '__name__');
  }

  /** `self.asend(value)`: an awaitable. */
  asend(value: PyValue = null): PyObject {
    return this.callMethod('asend', [value]);
  }

  /** `self.athrow(exception)`: an awaitable. */
  athrow(exception: PyObject): PyObject {
    return this.callMethod('athrow', [exception]);
  }

  /** `self.aclose()`: an awaitable. */
  aclose(): PyObject {
    return this.callMethod('aclose');
  }

  /** `self.ag_frame`, or `null` once it has finished. */
  getFrame(): PyFrame | null {
    return optionalAttribute(this, 'ag_frame');
  }
}
