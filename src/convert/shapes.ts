/** `Simple.as`. */
import { PyObject_GetOptionalAttr } from '../capi/backports/index.ts';
import * as C from '../capi/index.ts';
import type { Output, PyObjectPointer } from '../capi/pointers.ts';
import type { TypedArray, TypedArrayClass } from '../protocols/typed-arrays.ts';
import { isPlainObject } from '../types/calls/calling.ts';
import { checkFunction, checkString } from '../types/calls/operations.ts';
import type { WrapperClass } from '../types/classes/registry.ts';
import { check } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { newName } from '../types/values/names.ts';
import { readText } from '../types/values/text.ts';
import { describeValue, withNew } from '../types/values/values.ts';
import { composedShapes } from './composed-shapes.ts';
import { stepToKey } from './conversion-error.ts';
import { type Entry, type FromPython, readAny, type Reader, readScalar } from './from-python.ts';
import { exactKindOf, type Kind, kindOf } from './kinds.ts';
import { passes } from './python-helpers.ts';
import { setOwn } from './records.ts';
import { readerOf, type Returns, type Shape, shape } from './returns.ts';
import { dateReader, enumReader, partReader, typedArrayReader } from './value-shapes.ts';

declare const tag: unique symbol;

/** A wrapper whose tag tells TypeScript what it holds. The tag does not exist at run time. */
export type Handle<Tag> = PyObject & { readonly [tag]: Tag };

/** The type that a shape or validator gives. */
export type Returned<Of> = Of extends Returns<infer Value> ? Value : never;

type EachReturned<Shapes> = { -readonly [Key in keyof Shapes]: Returned<Shapes[Key]> };

function scalar<Value>(expected: string, ...kinds: Kind[]): Reader<Value> {
  return (object, conversion) => {
    const kind = kindOf(object);
    if (!kinds.includes(kind)) throw conversion.mismatch(object, expected);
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

function text(pick: string, expected: string): Shape<string> {
  return shape(partReader(pick, expected, readText));
}

function dateIn(zone: string, exact: boolean): Shape<Date> {
  return shape(dateReader(exact, checkString(zone, 'A time zone')));
}

function readArray(
  object: PyObjectPointer,
  conversion: FromPython,
  readerAt: (index: number) => Reader,
  length?: number,
): unknown[] {
  const kind = kindOf(object);
  if (kind !== 'list' && kind !== 'tuple' && !(kind === 'other' && passes('has_axes', object))) {
    throw conversion.mismatch(object, 'a list or tuple, for an array');
  }
  const items = conversion.items(object, kind);
  if (length !== undefined && items.length !== length) {
    throw conversion.path.error(`a length of ${items.length}`, `a length of ${length}`);
  }
  const array = conversion.fillArray([], items, readerAt);
  return kind === 'tuple' ? conversion.nameFields(object, array) : array;
}

function isMapping(object: PyObjectPointer): boolean {
  const kind = kindOf(object);
  return kind === 'dict' || (kind === 'other' && passes('is_mapping', object));
}

function entriesOf(object: PyObjectPointer, conversion: FromPython): Entry[] {
  if (isMapping(object)) return conversion.entries(object);
  throw conversion.mismatch(object, 'a dict');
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
  throw conversion.mismatch(entries[position][0], 'a string key');
}

/** Those of the attributes that the object has. */
function readAttributes(
  object: PyObjectPointer,
  conversion: FromPython,
  readers: ReadonlyMap<string, Reader>,
): Record<string, unknown> {
  if (exactKindOf(object) !== undefined || !['other', 'tuple'].includes(kindOf(object))) {
    throw conversion.mismatch(object, 'a dict, or an object with attributes');
  }
  conversion.path.checkDepth();
  const record = {};
  for (const [name, read] of readers) {
    const found: Output<PyObjectPointer> = [null];
    withNew(newName(name), (key) => check(PyObject_GetOptionalAttr(object, key, found)));
    if (found[0]) setOwn(record, name, conversion.child(conversion.hold(found[0]), name, read));
  }
  return record;
}

/** `None`, or what pandas and numpy put in the place of a missing value. */
function isMissing(object: PyObjectPointer): boolean {
  return object === C.Py_None || (kindOf(object) === 'other' && passes('is_missing', object));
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
    throw conversion.mismatch(object, `a ${wrapper.name}`);
  });
}

/**
 * Shapes for `returns`. Each checks the Python result and gives its TypeScript type.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * const { as } = Simple;
 * const returns = as.object({ id: as.bigint, tags: as.array(as.string) });
 * const text = '{"id": 7, "tags": ["new"]}';
 * Simple.call('json', 'loads', [text], {}, { returns }); // { id: 7n, tags: ['new'] }
 * ```
 */
export const as = Object.freeze({
  ...composedShapes,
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
  /** The text of a `Decimal`, with all its digits. */
  decimal: text('decimal_text', 'a Decimal'),
  /** The text of a `UUID`, with hyphens. */
  uuid: text('uuid_text', 'a UUID'),
  /** The text of a `Path`, or of any other `os.PathLike`. */
  path: text('path_text', 'a Path'),
  /** Anything: the result is released without being converted. */
  void: shape(() => undefined) as Shape<void>,
  /** Anything: it stays in Python, and a wrapper comes back. */
  handle: shape((object, conversion) => conversion.wrap(object), handleOf) as HandleShape,

  /** `date`, where a naive `datetime` is read in a zone: `'Europe/Paris'`, `'UTC'` or `'+05:30'`. */
  dateIn(zone: string): Shape<Date> {
    return dateIn(zone, true);
  },

  /** `truncatedDate`, where a naive `datetime` is read in a zone. */
  truncatedDateIn(zone: string): Shape<Date> {
    return dateIn(zone, false);
  },

  /** The name of a member of an `Enum`. If names are given, it must be one of them. */
  enum<const Name extends string = string>(...names: Name[]): Shape<Name> {
    for (const name of names) checkString(name, "A member's name");
    return shape(enumReader(names) as Reader<Name>);
  },

  /** The value of a member of an `Enum`. */
  enumValue<Value>(value: Returns<Value>): Shape<Value> {
    return shape(partReader('enum_value', 'a member of an Enum', readerOf(value)));
  },

  /** A copy of a numpy array, or other buffer, of one dimension. Its items must suit the class. */
  typedArray<Data extends TypedArray = TypedArray>(kind?: TypedArrayClass<Data>): Shape<Data> {
    if (kind !== undefined) checkFunction(kind, "A typed array's class");
    return container(typedArrayReader(kind) as Reader<Data>);
  },

  /** A `list`, `tuple` or numpy array whose items all have one shape. */
  array<Item>(item: Returns<Item>): Shape<Item[]> {
    const read = readerOf(item);
    return container((object, conversion) => readArray(object, conversion, () => read) as Item[]);
  },

  /** A `list` or `tuple` of exactly these items: `tuple(a, b)` or `tuple([a, b])`. */
  tuple: ((...shapes: Returns[] | [Returns[]]) => {
    const readers = shapes.flat().map((each) => readerOf(each));
    return container((object, conversion) =>
      readArray(object, conversion, (index) => readers[index], readers.length),
    );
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

  /**
   * A `dict` with these keys, whose further keys are kept and converted by default. Or these
   * attributes of a named tuple, a dataclass or any other instance.
   */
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
      const hasKeys = isMapping(object);
      const record = hasKeys
        ? readRecord(object, conversion, (name) => readers.get(name) ?? readAny)
        : readAttributes(object, conversion, readers);
      for (const [name, read] of readers) {
        if (Object.hasOwn(record, name)) continue;
        if (!optionalReaders.has(read)) {
          conversion.path.steps.push(name);
          throw conversion.path.error(hasKeys ? 'no such key' : 'no such attribute', 'a value');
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

  /** `None`, pandas's `NA` and `NaT`, or a field that an `object` lacks, as `null`; otherwise the shape. */
  optional<Value>(value: Returns<Value>): Shape<Value | null> {
    const readValue = readerOf(value);
    const read: Reader<Value | null> = (object, conversion) =>
      isMissing(object) ? null : readValue(object, conversion);
    optionalReaders.add(read);
    return shape(read);
  },
});
