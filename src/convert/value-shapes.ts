/** The readers behind the shapes for dates, enums, values that are given as text, and arrays. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { copy, describe } from '../protocols/buffer.ts';
import { classFor, type TypedArray, type TypedArrayClass } from '../protocols/typed-arrays.ts';
import { callLent, Lent } from '../types/calls/operations.ts';
import { instants } from '../types/concrete/datetime.ts';
import { borrow } from '../types/errors/results.ts';
import { readText } from '../types/values/text.ts';
import { withNew } from '../types/values/values.ts';
import { fromPython, type Reader } from './from-python.ts';
import { helper, passes } from './python-helpers.ts';

/** `zone` is the one in which a naive value is read. */
export function dateReader(exact: boolean, zone: string | null = null): Reader<Date> {
  return (object, conversion) => {
    const { path } = conversion;
    const answer = withNew(
      callLent(instants('to_nanoseconds'), new Lent(object), zone),
      fromPython,
    );
    if (answer === 'other') throw conversion.mismatch(object, 'a datetime, for a Date');
    if (answer === 'naive') {
      throw path.error(
        'a naive datetime',
        'a datetime with a time zone; Simple.as.dateIn names one',
      );
    }
    if (answer === 'skipped') {
      throw path.error(`a time that the clocks of ${zone} skipped`, 'a time that exists there');
    }
    const nanoseconds = BigInt(answer as number | bigint);
    const rest = ((nanoseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
    if (!exact || rest === 0n) return new Date(Number((nanoseconds - rest) / 1_000_000n));
    throw path.error(
      'a datetime with microseconds that a Date cannot hold',
      `whole milliseconds; Simple.as.truncatedDate${zone === null ? '' : 'In'} drops the rest`,
    );
  };
}

/** Reads the part of an object that a function of helpers.py picks. */
export function partReader<Value>(
  pick: string,
  expected: string,
  read: Reader<Value>,
): Reader<Value> {
  return (object, conversion) => {
    const part = conversion.hold(C.PyObject_CallOneArg(helper(pick), object));
    if (part === helper('mismatch')) throw conversion.mismatch(object, expected);
    return read(part, conversion);
  };
}

/** With no names, any member will do. */
export function enumReader(names: readonly string[]): Reader<string> {
  const expected = names.length === 0 ? 'a member with a name' : `one of ${names.join(', ')}`;
  return partReader('enum_name', 'a member of an Enum', (part, { path }) => {
    if (part === C.Py_None) throw path.error('flags that have no name', expected);
    const name = readText(part);
    if (names.length === 0 || names.includes(name)) return name;
    throw path.error(`the member ${name}`, expected);
  });
}

export function typedArrayReader(wanted: TypedArrayClass | undefined): Reader<TypedArray> {
  return (object: PyObjectPointer, conversion) => {
    const { path } = conversion;
    if (!passes('is_plain_buffer', object)) {
      throw conversion.mismatch(object, 'an array of numbers with none masked, for a typed array');
    }
    const array = borrow(object);
    try {
      const { format, itemSize, shape } = describe(array);
      if (shape.length !== 1) {
        throw path.error(
          `an array of ${shape.length} dimensions`,
          'one dimension; use ravel(), or Simple.as.array for the rows',
        );
      }
      // By name, since a test runner's classes may come from another realm.
      const natural = classFor(format, itemSize)?.name;
      if (natural !== undefined && natural === (wanted?.name ?? natural)) return copy(array).data;
      throw path.error(
        `items of format ${format}, which suit ${natural ?? 'no typed array'}`,
        `items for ${wanted?.name ?? 'a typed array'}; astype() changes them`,
      );
    } finally {
      array.dispose();
    }
  };
}
