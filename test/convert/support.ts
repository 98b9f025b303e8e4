import { ConversionError, type PyObject, PythonError, Simple } from 'cpython-ffi';
import { expect } from 'vitest';
import { python } from '../support/index.ts';

/** The value of a Python expression, as a wrapper. `setUp` runs first. */
export function evaluate(expression: string, setUp = ''): PyObject {
  using make = Simple.def(`${setUp}\nexport = lambda: (${expression})`, {
    returns: Simple.as.handle,
  });
  return make();
}

/** The JavaScript form of a Python expression. */
export function converted(expression: string, setUp = ''): unknown {
  using object = evaluate(expression, setUp);
  return Simple.fromPy(object);
}

/** The `ascii()` of a value's Python form. */
export function asPython(value: unknown): string {
  return Simple.call('builtins', 'ascii', [value]);
}

function thrownBy<Thrown>(action: () => unknown, kind: new (...args: never[]) => Thrown): Thrown {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(kind);
    return error as Thrown;
  }
  throw new Error('Nothing was thrown.');
}

export const refusal = (action: () => unknown) => thrownBy(action, ConversionError);
export const raised = (action: () => unknown) => thrownBy(action, PythonError);

/**
 * What a second run of `action` leaves behind, once the first has warmed the caches: references on
 * a debug build, and otherwise blocks of memory.
 */
export function growthOf(action: () => void): number {
  const total = (): number => {
    Simple.call('gc', 'collect');
    Simple.call('sys', python.minor < 13 ? '_clear_type_cache' : '_clear_internal_caches');
    return Simple.call('sys', python.debug ? 'gettotalrefcount' : 'getallocatedblocks');
  };
  action();
  total();
  const before = total();
  action();
  return total() - before;
}
