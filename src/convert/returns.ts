/** What `returns` takes: a shape from `Simple.as`, or a Standard Schema validator. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { describeValue } from '../types/values/values.ts';
import type { Step } from './conversion-error.ts';
import { FromPython, fromPython, type Reader } from './from-python.ts';

declare const described: unique symbol;

/** Checks a Python result and converts it to a `Value`. `Simple.as` makes them. */
export interface Shape<Value> {
  readonly [described]: Value;
}

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type SchemaResult<Value> =
  | { readonly value: Value; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** A validator that follows https://standardschema.dev, as those of zod and valibot do. */
export interface StandardSchema<Value> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Value> | Promise<SchemaResult<Value>>;
  };
}

/** Checks a result, and gives its TypeScript type. */
export type Returns<Value = unknown> = Shape<Value> | StandardSchema<Value>;

const readers = new WeakMap<object, Reader>();

/** Makes `holder` a shape that converts with `read`. */
export function shape<Value, Holder extends object = object>(
  read: Reader<Value>,
  holder = {} as Holder,
): Shape<Value> & Holder {
  readers.set(holder, read);
  return Object.freeze(holder) as Shape<Value> & Holder;
}

function schemaReader<Value>(schema: StandardSchema<Value>): Reader<Value> {
  return (object, conversion) => {
    let value = conversion.any(object);
    const result = schema['~standard'].validate(value);
    if ('then' in result) {
      result.then(undefined, () => {});
      throw new TypeError('This validator is asynchronous. Await it on the result yourself.');
    }
    if (result.issues === undefined) return result.value;
    const { message = 'no reason given', path = [] } = result.issues[0] ?? {};
    for (const segment of path) {
      const key = typeof segment === 'object' ? segment.key : segment;
      conversion.path.steps.push((typeof key === 'number' ? key : String(key)) satisfies Step);
      value = (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
    }
    const expected = `what the validator accepts (${message})`;
    throw conversion.path.error(describeValue(value), expected, { cause: result.issues });
  };
}

/** Throws a `TypeError` for anything but a shape or a validator. */
export function readerOf<Value>(returns: Returns<Value>): Reader<Value> {
  const known = readers.get(returns);
  if (known !== undefined) return known as Reader<Value>;
  if (typeof (returns as StandardSchema<Value> | null)?.['~standard']?.validate === 'function') {
    return schemaReader(returns as StandardSchema<Value>);
  }
  throw new TypeError(
    `Expected a shape from Simple.as or a Standard Schema validator, but got ${describeValue(returns)}.`,
  );
}

/** Converts a borrowed object as `returns` says, or without it, by the default table. */
export function convertResult<Value>(
  object: PyObjectPointer,
  returns: Returns<Value> | undefined,
  root = 'result',
): Value {
  if (returns === undefined) return fromPython(object, root) as Value;
  return new FromPython(root).run(object, readerOf(returns));
}

export function isShape(value: object): boolean {
  return readers.has(value);
}
