/** The shapes of `Simple.as` that choose among others, or hand an object to the caller's own code. */
import * as C from '../capi/index.ts';
import { checkFunction, wrongType } from '../types/calls/operations.ts';
import { borrow } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { scope } from '../types/ownership/scope.ts';
import { ConversionError } from './conversion-error.ts';
import { type FromPython, readAny, type Reader, readScalar } from './from-python.ts';
import { isPrimitiveKind, kindOf } from './kinds.ts';
import { readerOf, type Returns, type Shape, shape } from './returns.ts';

type Literal = string | number | bigint | boolean | null;
type ValueOf<Of> = Of extends Returns<infer Value> ? Value : never;

/** The default conversion. */
export interface UnknownShape extends Shape<unknown> {
  /** The same, where `otherwise` reads each object that would come back as a wrapper. */
  (otherwise: Returns): Shape<unknown>;
}

function spell(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** Runs the caller's code. If that converts the object and fails, the error's path continues ours. */
function delegate<Value>(conversion: FromPython, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    const rest = error instanceof ConversionError && /^(?:value|result)\b(.*)/s.exec(error.path);
    if (!rest) throw error;
    conversion.path.steps.push({ text: rest[1] });
    throw conversion.path.error(error.found, error.expected, { cause: error.cause });
  }
}

/** The error that got furthest, or if all failed at one place, one that lists what each expected. */
function merge(errors: ConversionError[]): ConversionError {
  const [{ path, found }] = errors.toSorted((a, b) => b.path.length - a.path.length);
  const expected = errors.filter((each) => each.path === path).map((each) => each.expected);
  return new ConversionError(path, found, [...new Set(expected)].join(', or '));
}

export const composedShapes = {
  /** Anything, converted by default. */
  unknown: shape(readAny, (otherwise: Returns) => {
    const read = readerOf(otherwise);
    return shape((object, conversion) => conversion.anyWith(object, read));
  }) as UnknownShape,

  /** Exactly one of these values. `null` is `None`. */
  literal<const Values extends readonly Literal[]>(...values: Values): Shape<Values[number]> {
    const wrong = values.findIndex((value) => value === undefined || Object(value) === value);
    if (wrong >= 0) throw wrongType('A literal', 'a primitive or null', values[wrong]);
    const expected = values.map(spell).join(' or ');
    return shape((object, conversion) => {
      const kind = kindOf(object);
      if (!isPrimitiveKind(kind)) throw conversion.mismatch(object, expected);
      const found = readScalar(object, kind);
      const isSame = (value: Literal): boolean =>
        value === found || (Number.isSafeInteger(found) && value === BigInt(found as number));
      const match = values.find(isSame);
      if (match !== undefined) return match;
      throw conversion.path.error(object === C.Py_None ? 'None' : spell(found), expected);
    });
  },

  /** The first of these shapes that takes the object. */
  union<const Shapes extends readonly Returns[]>(
    ...members: Shapes
  ): Shape<ValueOf<Shapes[number]>> {
    if (members.length === 0) throw new TypeError('Simple.as.union takes at least one shape.');
    const readers = members.map((member) => readerOf(member));
    return shape((object, conversion) => {
      const errors: ConversionError[] = [];
      for (const read of readers) {
        try {
          return conversion.attempt(object, read) as never;
        } catch (error) {
          if (!(error instanceof ConversionError)) throw error;
          errors.push(error);
        }
      }
      throw merge(errors);
    });
  },

  /** A `set` or `frozenset` whose members all have one shape. */
  set<Item>(item: Returns<Item>): Shape<Set<Item>> {
    const readItem = readerOf(item);
    const read: Reader = (object, conversion) => {
      if (kindOf(object) !== 'set') throw conversion.mismatch(object, 'a set');
      return conversion.fillSet(new Set(), conversion.items(object, 'set'), readItem);
    };
    return shape((object, conversion) => conversion.once(object, read) as Set<Item>);
  },

  /**
   * The shape that `choose` gives each time an object is read: for a shape that holds itself, or one
   * that depends on the object. The wrapper is lent until `choose` returns.
   */
  lazy<Value>(choose: (object: PyObject) => Returns<Value>): Shape<Value> {
    checkFunction(choose, "Simple.as.lazy's argument");
    return shape((object, conversion) => {
      const chosen = delegate(conversion, () => {
        using wrapper = borrow(object);
        return choose(wrapper);
      });
      return readerOf(chosen)(object, conversion);
    });
  },

  /**
   * What `read` makes of the object. It runs in a `scope`, so its wrapper lives on only as part of
   * what it returns. To refuse the object, it throws a `ConversionError` with the path `value`.
   */
  custom<Value>(read: (object: PyObject) => Value): Shape<Value> {
    checkFunction(read, "Simple.as.custom's argument");
    return shape((object, conversion) =>
      delegate(conversion, () => scope(() => read(conversion.wrap(object)))),
    );
  },
};
