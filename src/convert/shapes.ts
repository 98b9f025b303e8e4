/** `Simple.as`. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { isPlainObject } from '../types/calls/calling.ts';
import type { WrapperClass } from '../types/classes/registry.ts';
import { nameOfTypeOf } from '../types/classes/type-fields.ts';
import type { PyObject } from '../types/object.ts';
import { readInteger } from '../types/values/integer.ts';
import { describeValue, withNew } from '../types/values/values.ts';
import { stepToKey } from './conversion-error.ts';
import { type Entry, type FromPython, readAny, type Reader, readScalar } from './from-python.ts';
import { type Kind, kindOf } from './kinds.ts';
import { helper } from './python-helpers.ts';
import { setOwn } from './records.ts';
import { readerOf, type Returns, type Shape, shape } from './returns.ts';

declare const tag: unique symbol;

/** A wrapper whose tag tells TypeScript what it holds. The tag does not exist at run time. */
export type Handle<Tag> = PyObject & { readonly [tag]: Tag };

/** The type that a shape or validator gives. */
export type Returned<Of> = Of extends Returns<infer Value> ? Value : never;

type EachReturned<Shapes> = { -readonly [Key in keyof Shapes]: Returned<Shapes[Key]> };

function mismatch(object: PyObjectPointer, conversion: FromPython, expected: string): Error {
  const found = object === C.Py_None ? 'None' : `a Python ${nameOfTypeOf(object)}`;
  return conversion.path.error(found, expected);
}

function scalar<Value>(expected: string, ...kinds: Kind[]): Reader<Value> {
  return (object, conversion) => {
    const kind = kindOf(object);
    if (!kinds.includes(kind)) throw mismatch(object, conversion, expected);
    return readScalar(object, kind) as Value;
  };
}

const readNumeric = scalar<number | bigint>('a number', 'float', 'int', 'numpy float', 'numpy int');
const readWhole = scalar<number | bigint>('an int, for a bigint', 'int', 'numpy int');

const readNumber: Reader<number> = (object, conversion) => {
  const value = readNumeric(object, conversion);
  if (typeof value === 'number') return value;
  throw conversion.path.error('an int beyond the safe range', 'a number; ask for a bigint');
};

function dateReader(exact: boolean): Reader<Date> {
  return (object, conversion) =>
    withNew(C.PyObject_CallOneArg(helper('nanoseconds_since_epoch'), object), (result) => {
      if (result === C.Py_False) throw mismatch(object, conversion, 'a datetime, for a Date');
      if (result === C.Py_True) {
        throw conversion.path.error('a naive datetime', 'a datetime with a time zone');
      }
      const nanoseconds = BigInt(readInteger(result));
      const rest = ((nanoseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
      if (!exact || rest === 0n) return new Date(Number((nanoseconds - rest) / 1_000_000n));
      throw conversion.path.error(
        'a datetime with microseconds that a Date cannot hold',
        'whole milliseconds; Simple.as.truncatedDate drops the rest',
      );
    });
}

function itemsOf(object: PyObjectPointer, conversion: FromPython): PyObjectPointer[] {
  const kind = kindOf(object);
  if (kind === 'list' || kind === 'tuple') return conversion.items(object, kind);
  throw mismatch(object, conversion, 'a list or tuple, for an array');
}

function entriesOf(object: PyObjectPointer, conversion: FromPython): Entry[] {
  const kind = kindOf(object);
  if (kind === 'dict' || kind === 'ordered dict') return conversion.entries(object, kind);
  throw mismatch(object, conversion, 'a dict');
}

function readRecord(
  object: PyObjectPointer,
  conversion: FromPython,
  readerFor: (name: string) => Reader,
): Record<string, unknown> {
  const entries = entriesOf(object, conversion);
  const position = entries.findIndex(([key]) => kindOf(key) !== 'str');
  if (position < 0) return conversion.fillRecord({}, entries, readerFor);
  conversion.path.steps.push(stepToKey(position));
  throw mismatch(entries[position][0], conversion, 'a string key');
}

/** A container met twice under one shape converts once, so sharing cannot multiply the work. */
function container<Value>(read: Reader<Value>): Shape<Value> {
  return shape((object, conversion) => conversion.once(object, read));
}

const optionalReaders = new WeakSet<Reader>();

/** The object stays in Python, and a wrapper comes back. */
interface HandleShape extends Shape<PyObject> {
  /** A wrapper that is checked to be of this class. */
  <Wrapper extends PyObject>(wrapper: WrapperClass<Wrapper>): Shape<Wrapper>;
  /** A wrapper with a tag for TypeScript: `handle('Graph')` or `handle<Graph>()`. */
  <const Tag>(tag?: Tag & string): Shape<Handle<Tag>>;
}

function handleOf(wrapper?: unknown): Shape<PyObject> {
  if (typeof wrapper !== 'function') return as.handle;
  return shape((object, conversion) => {
    const made = conversion.wrap(object);
    if (made instanceof wrapper) return made;
    throw mismatch(object, conversion, `a ${wrapper.name}`);
  });
}

/** Shapes for `returns`. Each checks the Python result and gives its TypeScript type. */
export const as = Object.freeze({
  /** A `float`, or an `int` in the safe range. */
  number: shape(readNumber) as Shape<number>,
  /** An `int` of any size. */
  bigint: shape((object, conversion) => BigInt(readWhole(object, conversion))) as Shape<bigint>,
  /** A `str`. */
  string: shape(scalar('a string', 'str')) as Shape<string>,
  /** A `bool`. */
  boolean: shape(scalar('a boolean', 'bool', 'numpy bool')) as Shape<boolean>,
  /** A copy of a `bytes` or `bytearray`. */
  bytes: shape(scalar('bytes', 'bytes', 'bytearray')) as Shape<Buffer>,
  /** A `datetime` that has a time zone and a whole number of milliseconds. */
  date: shape(dateReader(true)) as Shape<Date>,
  /** A `datetime` that has a time zone, rounded down to the millisecond. */
  truncatedDate: shape(dateReader(false)) as Shape<Date>,
  /** Anything: the result is released without being converted. */
  void: shape(() => undefined) as Shape<void>,
  /** Anything: it stays in Python, and a wrapper comes back. */
  handle: shape((object, conversion) => conversion.wrap(object), handleOf) as HandleShape,

  /** A `list` or `tuple` whose items all have one shape. */
  array<Item>(item: Returns<Item>): Shape<Item[]> {
    const read = readerOf(item);
    return container(
      (object, conversion) =>
        conversion.fillArray([], itemsOf(object, conversion), () => read) as Item[],
    );
  },

  /** A `list` or `tuple` of exactly these items: `tuple(a, b)` or `tuple([a, b])`. */
  tuple: ((...shapes: Returns[] | [Returns[]]) => {
    const readers = shapes.flat().map((each) => readerOf(each));
    return container((object, conversion) => {
      const items = itemsOf(object, conversion);
      if (items.length !== readers.length) {
        throw conversion.path.error(`a length of ${items.length}`, `a length of ${readers.length}`);
      }
      return conversion.fillArray([], items, (index) => readers[index]);
    });
  }) as unknown as {
    <const Shapes extends readonly Returns[]>(...items: Shapes): Shape<EachReturned<Shapes>>;
    <const Shapes extends readonly Returns[]>(items: Shapes): Shape<EachReturned<Shapes>>;
  },

  /** A `dict` with `str` keys whose values all have one shape. */
  record<Value>(value: Returns<Value>): Shape<Record<string, Value>> {
    const read = readerOf(value);
    return container(
      (object, conversion) => readRecord(object, conversion, () => read) as Record<string, Value>,
    );
  },

  /** A `dict` with these keys. Further keys are kept, and converted by default. */
  object<Fields extends Readonly<Record<string, Returns>>>(
    fields: Fields,
  ): Shape<EachReturned<Fields>> {
    if (!isPlainObject(fields)) {
      throw new TypeError(
        `Simple.as.object takes an object of shapes, but got ${describeValue(fields)}.`,
      );
    }
    const readers = new Map(Object.entries(fields).map(([name, each]) => [name, readerOf(each)]));
    return container((object, conversion) => {
      const record = readRecord(object, conversion, (name) => readers.get(name) ?? readAny);
      for (const [name, read] of readers) {
        if (Object.hasOwn(record, name)) continue;
        if (!optionalReaders.has(read)) {
          conversion.path.steps.push(name);
          throw conversion.path.error('no such key', 'a value');
        }
        setOwn(record, name, null);
      }
      return record as EachReturned<Fields>;
    });
  },

  /** A `dict`, as a `Map` whatever its keys are. */
  map<Key, Value>(key: Returns<Key>, value: Returns<Value>): Shape<Map<Key, Value>> {
    const readers = [readerOf(key), readerOf(value)] as const;
    return container(
      (object, conversion) =>
        conversion.fillMap(new Map(), entriesOf(object, conversion), ...readers) as Map<Key, Value>,
    );
  },

  /** `None`, or a key that an `object` lacks, as `null`; otherwise the shape. */
  optional<Value>(value: Returns<Value>): Shape<Value | null> {
    const readValue = readerOf(value);
    const read: Reader<Value | null> = (object, conversion) =>
      object === C.Py_None ? null : readValue(object, conversion);
    optionalReaders.add(read);
    return shape(read);
  },
});
