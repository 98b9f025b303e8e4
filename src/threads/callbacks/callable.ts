/** JavaScript functions as Python callables, with their arguments and results converted. */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { callbackReaders, convertArguments } from '../../convert/callback-parameters.ts';
import type { Extension } from '../../convert/extensions.ts';
import { FloatArgument } from '../../convert/markers.ts';
import { outsideOperation } from '../../runtime/operation.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { required } from '../../types/errors/results.ts';
import { newCallable } from './raw-callable.ts';
import { newResult } from './results.ts';
import { markedIfAsync, signatureOf } from './signatures.ts';

type AnyFunction = (...args: unknown[]) => unknown;

interface Pair {
  readonly fn: AnyFunction;
  /** A Python weak reference to the callable. */
  weak: PyObjectPointer | null;
}

const pairs = perInterpreter(() => ({
  byFunction: new Map<AnyFunction, Pair>(),
  byCallable: new Map<PyObjectPointer, Pair>(),
}));

/** A new reference to the pair's callable, unless Python has freed it. */
function newCallableOf(pair: Pair | undefined): PyObjectPointer | undefined {
  if (!pair?.weak) return undefined;
  const callable = required(C.PyObject_CallNoArgs(pair.weak));
  return callable === C.Py_None ? void C.Py_DECREF(callable) : callable;
}

const floatVersions = new WeakMap<AnyFunction, AnyFunction>();

/** A function that gives what `fn` gives, marked as by `Simple.float`. */
function givingFloats(fn: AnyFunction): AnyFunction {
  if (!floatVersions.has(fn)) floatVersions.set(fn, (...args) => new FloatArgument(fn(...args)));
  return floatVersions.get(fn)!;
}

function newFunction(fn: AnyFunction, floats: boolean): PyObjectPointer {
  const body = floats ? givingFloats(fn) : fn;
  const { byFunction, byCallable } = pairs();
  const known = newCallableOf(byFunction.get(body));
  if (known !== undefined) return known;
  const pair: Pair = { fn, weak: null };
  const readers = callbackReaders.get(fn);
  const plain = newCallable(
    (args, kwargs) => {
      const values = convertArguments(args, kwargs, undefined, readers);
      const result = outsideOperation(body, values);
      return typeof result === 'number' || typeof result === 'string' ? result : newResult(result);
    },
    {
      name: typeof fn.name === 'string' && fn.name !== '' ? fn.name : '<anonymous>',
      signature: signatureOf(fn),
      onRelease() {
        if (pair.weak === null) return;
        // The function may have a newer callable by now, and the address a newer owner.
        if (byFunction.get(body) === pair) byFunction.delete(body);
        if (byCallable.get(callable) === pair) byCallable.delete(callable);
        asHousekeeping(() => C.Py_XDECREF(pair.weak));
      },
    },
  );
  const callable = markedIfAsync(plain, fn);
  pair.weak = asHousekeeping(() => C.PyWeakref_NewRef(callable, null));
  if (pair.weak === null) C.Py_DECREF(callable);
  required(pair.weak);
  byFunction.set(body, pair);
  byCallable.set(callable, pair);
  return callable;
}

function functionOf(object: PyObjectPointer): { value: unknown } | undefined {
  const pair = pairs().byCallable.get(object);
  const callable = newCallableOf(pair);
  if (callable === undefined) return undefined;
  C.Py_DECREF(callable);
  return { value: pair!.fn };
}

export const functionConversion: Extension = {
  toPython: (value, _path, floats) =>
    typeof value === 'function' ? newFunction(value as AnyFunction, floats) : undefined,
  fromPython: functionOf,
};
