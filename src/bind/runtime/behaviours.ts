/** Types whose values cross bit by bit, after the call: functions, iterators and promises. */
import { PyIter, type PyObject, Simple, type StandIn, standsFor } from '../../entries/index.ts';
import { instancesOf, Sending, type Type, USUAL } from './type.ts';
import { list } from './values.ts';

const { as } = Simple;
const ABC = 'collections.abc';

/** Sends one value by itself. The garbage collector releases what was built for it. */
function sendAlone(type: Type, value: unknown, path: string): unknown {
  return new Sending(path).send(type, value);
}

const has = (key: PropertyKey) => (value: unknown) =>
  typeof value === 'object' && value !== null && key in value;

/** `Callable[[a, b], result]`. With `null` for `params`, it is `Callable[..., result]`. */
export function callable(params: readonly Type[] | null, result: Type): Type {
  const shape = as.custom((wrapper) => {
    const call = (...args: unknown[]): unknown => {
      using sending = new Sending('args');
      const sent = params?.map((type, at) => sending.send(type, args[at], `[${at}]`)) ?? args;
      return Simple.call(wrapper, '__call__', sent, {}, { returns: result.returns });
    };
    return Object.assign(call, { [standsFor]: wrapper });
  });
  const callbacks = new WeakMap<object, unknown>();
  return {
    returns: instancesOf(ABC, 'Callable', () => shape),
    expected: 'a function',
    rank: USUAL,
    fits: (value) => typeof value === 'function',
    send(fn: (...args: unknown[]) => unknown, { path }) {
      // One function stays one Python object, so that a listener can be removed again.
      if (!callbacks.has(fn)) {
        const call = (...args: unknown[]): unknown => sendAlone(result, fn(...args), `${path}()`);
        Object.defineProperties(call, {
          name: { value: fn.name },
          length: { value: params?.length ?? fn.length },
        });
        callbacks.set(fn, Simple.callback(call, { params: params?.map((type) => type.returns) }));
      }
      return callbacks.get(fn);
    },
  };
}

/** A Python iterator's converted items. Python takes it back as that iterator. */
class Items implements IterableIterator<unknown>, StandIn, Disposable {
  readonly [standsFor]: PyObject;
  #finished = false;

  constructor(
    iterable: PyObject,
    private readonly item: Type,
  ) {
    this[standsFor] = iterable.iter();
  }

  next(): IteratorResult<unknown> {
    try {
      using found = this.#finished ? null : PyIter.next(this[standsFor]);
      if (found !== null) return { done: false, value: Simple.fromPy(found, this.item.returns) };
    } catch (error) {
      this.return();
      throw error;
    }
    return this.return();
  }

  return(): IteratorResult<unknown> {
    this.#finished = true;
    this[standsFor].dispose();
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.return();
  }
}

/** `Iterator[item]`, or a generator. */
export function iterator(item: Type): Type {
  const shape = as.custom((wrapper) => new Items(wrapper, item));
  return {
    returns: instancesOf(ABC, 'Iterable', () => shape),
    item,
    expected: 'an iterable',
    rank: USUAL + 1,
    fits: has(Symbol.iterator),
    send: (values: Iterable<unknown>, { path }) =>
      (function* () {
        let index = 0;
        for (const value of values) yield sendAlone(item, value, `${path}[${index++}]`);
      })(),
  };
}

/** `Iterable[item]`. What can be read twice is sent as a `list`. */
export function iterable(item: Type): Type {
  const [lazy, eager] = [iterator(item), list(item)];
  return {
    ...lazy,
    send: (values, sending) => (has('next')(values) ? lazy : eager).send(values, sending),
  };
}

/** `AsyncIterator[item]`, `AsyncIterable[item]` or an asynchronous generator. */
export function asyncIterator(item: Type): Type {
  const shape = as.custom((wrapper) => Simple.iterateAsync(wrapper, { returns: item.returns }));
  return {
    returns: instancesOf(ABC, 'AsyncIterable', () => shape),
    expected: 'an asynchronous iterable',
    rank: USUAL,
    fits: has(Symbol.asyncIterator),
    send: (values: AsyncIterable<unknown>, { path }) =>
      (async function* () {
        let index = 0;
        for await (const value of values) yield sendAlone(item, value, `${path}[${index++}]`);
      })(),
  };
}

/** `Awaitable[result]`, or a coroutine. */
export function awaitable(result: Type): Type {
  const shape = as.custom((wrapper) => Simple.toPromise(wrapper, { returns: result.returns }));
  return {
    returns: instancesOf(ABC, 'Awaitable', () => shape),
    expected: 'a promise',
    rank: USUAL,
    fits: has('then'),
    send: (promise: PromiseLike<unknown>, { path }) =>
      Promise.resolve(promise).then((value) => sendAlone(result, value, path)),
  };
}
