/** JavaScript's iterators and async iterables as Python generators, which take each item when asked. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { type Extension, isLazy } from '../../convert/extensions.ts';
import { FloatArgument } from '../../convert/markers.ts';
import { toPython } from '../../convert/to-python.ts';
import { outsideOperation } from '../../runtime/operation.ts';
import { inSession } from '../../runtime/switching.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { withNew } from '../../types/values/values.ts';
import { callHelper } from '../helper-calls.ts';
import source from './iterators.py';
import { newCallable } from './raw-callable.ts';
import { unraisable } from './unraisable.ts';

const helper = helperModule('iterators', source);

/** Where an iterator came from. */
export interface Origin {
  /** Names it in errors. */
  readonly path: string;
  /** Is held for as long as the iterator is. */
  readonly owner?: PyObjectPointer;
  /** Whether the numbers in its items are floats. */
  readonly floats?: boolean;
}

function boxed({ done, value }: IteratorResult<unknown>, { floats }: Origin): unknown[] {
  return done ? [] : [floats ? new FloatArgument(value) : value];
}

/** A new reference to a generator. The JavaScript iterator is closed when Python frees that. */
export function newIterator(iterable: Iterable<unknown>, origin: Origin): PyObjectPointer {
  const iterator = iterable[Symbol.iterator]();
  const root = `next(${origin.path})`;
  const next = (): unknown[] => boxed(iterator.next(), origin);
  const step = newCallable(() => toPython(outsideOperation(next), root), {
    name: 'next',
    onRelease: () => unraisable(() => iterator.return?.()),
  });
  return withNew(step, () => callHelper(helper('iterate'), step, origin.owner ?? C.Py_None));
}

/** The same for `async for`. */
export function newAsyncIterator(
  iterable: AsyncIterable<unknown> | Iterable<unknown>,
  origin: Origin,
): PyObjectPointer {
  const session = thread.session;
  const iterator = (async function* () {
    yield* iterable;
  })();
  const report = (error: unknown): void => {
    if (!session.alive) return;
    inSession(session, () =>
      unraisable(() => {
        throw error;
      }),
    );
  };
  const next = (): Promise<unknown[]> => iterator.next().then((item) => boxed(item, origin));
  const step = newCallable(() => toPython(outsideOperation(next)), {
    name: 'anext',
    onRelease: () => void iterator.return().catch(report),
  });
  return withNew(step, () => callHelper(helper('iterate_async'), step, origin.owner ?? C.Py_None));
}

/** A new reference to the generator for a value that `isLazy`. */
export function newLazy(value: object, origin: Origin): PyObjectPointer {
  return Symbol.asyncIterator in value
    ? newAsyncIterator(value as AsyncIterable<unknown>, origin)
    : newIterator(value as Iterable<unknown>, origin);
}

export const iteratorConversion: Extension = {
  toPython: (value, path, floats) =>
    isLazy(value) ? newLazy(value, { path: String(path), floats }) : undefined,
};
