/** What a defined function returns, in the form that Python wants from a function of that name. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { converterToPython, isLazy } from '../convert/extensions.ts';
import type { LentArguments } from '../convert/lent-arguments.ts';
import { tuple } from '../convert/markers.ts';
import { toPython } from '../convert/to-python.ts';
import { isPromise } from '../loader/realms.ts';
import { newAsyncIterator, newIterator, newLazy } from '../threads/callbacks/iterators.ts';
import type { Answer } from '../threads/callbacks/port.ts';
import { callLent, Lent } from '../types/calls/operations.ts';
import { required } from '../types/errors/results.ts';
import { PyObject } from '../types/object.ts';
import { withNew } from '../types/values/values.ts';
import { builder } from './builders.ts';
import { recordFor } from './states.ts';

/** What an operator or a comparison returns for an operand that it does not know. */
export const NotImplemented: unique symbol = Symbol('NotImplemented');

type Loose = Partial<Iterable<unknown> & AsyncIterable<unknown> & { next: unknown }>;

/** Whether a function that returned this has yet to run, as async functions and generators have. */
export function isUnfinished(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return false;
  return isPromise(result) || (isLazy(result) && 'next' in result);
}

/** Whether the object has a Python form of its own: it is a state, or a converter's. */
function hasOwnForm(value: object): boolean {
  return recordFor(value) !== undefined || converterToPython(value) !== undefined;
}

/** For the methods that must give an iterator, where `next` names the method that one has. */
function newIteration(
  result: Loose,
  next: '__next__' | '__anext__',
  owner: PyObjectPointer,
  path: string,
): PyObjectPointer {
  const isAsync = next === '__anext__';
  if (result instanceof PyObject) {
    return isAsync ? toPython(result) : required(C.PyObject_GetIter(result.pointer));
  }
  const iterates = Symbol.iterator in result || (isAsync && Symbol.asyncIterator in result);
  if (!iterates) return toPython(result, path);
  if (recordFor(result) !== undefined) {
    // `self` stands for the instance if that is an iterator, and otherwise for its own items.
    const instance = toPython(result, path);
    if (C.PyObject_HasAttrString(C.Py_TYPE(instance), next)) return instance;
    C.Py_DECREF(instance);
  }
  const items = result as Iterable<unknown>;
  return isAsync ? newAsyncIterator(items, { owner, path }) : newIterator(items, { owner, path });
}

/** Gives what converts the results of the function with this name. */
export function returnerFor(qualifiedName: string) {
  const path = `${qualifiedName}()`;
  const name = qualifiedName.slice(qualifiedName.lastIndexOf('.') + 1);
  const wantsInt = /^__(hash|int|index)__$/.test(name);
  const iterates = /^__(a?iter|reversed)__$/.test(name);
  return (result: unknown, args: LentArguments): Answer => {
    if (typeof result === 'number') {
      if (name === '__float__') return required(C.PyFloat_FromDouble(result));
      return wantsInt && Number.isInteger(result) ? toPython(BigInt(result)) : result;
    }
    if (typeof result === 'string' && !iterates) return result;
    const mayBeLazy = iterates || isUnfinished(result);
    if (!mayBeLazy) return newReturned(name, path, result, C.Py_None);
    return withNew(args.newTuple(), (owner) => newReturned(name, path, result, owner));
  };
}

/** A new reference, for any result but a number. `owner` is held for as long as a lazy result is. */
function newReturned(
  name: string,
  path: string,
  result: unknown,
  owner: PyObjectPointer,
): PyObjectPointer {
  if (result === NotImplemented) {
    C.Py_INCREF(C.Py_NotImplemented);
    return C.Py_NotImplemented;
  }
  const wantsIterator = name === '__iter__' || name === '__reversed__';
  if (typeof result === 'string' && wantsIterator) return newIterator(result, { owner, path });
  if (typeof result !== 'object' || result === null) return toPython(result, path);
  if (wantsIterator) return newIteration(result, '__next__', owner, path);
  if (name === '__aiter__') return newIteration(result, '__anext__', owner, path);
  if (isPromise(result)) {
    const promise = toPython(result, path);
    if (name !== '__await__') return promise;
    return withNew(promise, () => callLent(builder('wait_for'), new Lent(promise)));
  }
  if (Array.isArray(result) && /^__(r?divmod|reduce(_ex)?|getnewargs(_ex)?)__$/.test(name)) {
    return toPython(hasOwnForm(result) ? result : tupleFor(name, result), path);
  }
  if (!isUnfinished(result) || hasOwnForm(result)) return toPython(result, path);
  return newLazy(result, { owner, path });
}

/** `pickle` also wants the arguments within these results as a tuple. */
function tupleFor(name: string, items: unknown[]): unknown {
  const inner = name.startsWith('__reduce') ? 1 : name === '__getnewargs_ex__' ? 0 : -1;
  return tuple(
    items.map((item, index) => (index === inner && Array.isArray(item) ? tuple(item) : item)),
  );
}
