/** What `bytes` and `bytearray` share. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import type { PyIteration } from '../calls/iteration.ts';
import {
  type Argument,
  checkInteger,
  callAttribute,
  lend,
  Lent,
  takeNumber,
  takeTruth,
} from '../calls/operations.ts';
import { check, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { checkUsable } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { knownOptions } from '../values/options.ts';
import type { PyValue } from '../values/values.ts';
import { type BytesSource, newBytesLike, withBytesLike } from './binary-data.ts';
import { checkIterable, newSliceOf, withList } from './elements.ts';
import { type FormatValues, withOperands } from './formatting.ts';
import type { PyList } from './list.ts';
import type { PyLong } from './long.ts';
import {
  bounds,
  codec,
  type ErrorHandler,
  type SearchRange,
  type SplitOptions,
} from './searching.ts';
import type { PyTuple } from './tuple.ts';
import type { PyUnicode } from './unicode.ts';

/** Calls a method with binary arguments, and then others. The C API has none of these. */
function send(
  self: PyObject,
  name: string,
  data: readonly BytesSource[],
  ...rest: Argument[]
): PyObjectPointer {
  const pointer = lend(self);
  return withBytesLike(data, (...parts) =>
    callAttribute(pointer, name, ...parts.map((part) => new Lent(part)), ...rest),
  );
}

/** What `bytes` and `bytearray` have in common. `Self` is the type of the results. */
export abstract class PyAnyBytes<out Self extends PyObject = PyObject> extends PyObject {
  /** `len(self)`. */
  abstract get length(): number;

  /** A copy of the bytes. */
  abstract toBuffer(): Buffer;

  /** `self[index]`. */
  get(index: number): number {
    return takeNumber(C.PySequence_GetItem(this.pointer, checkInteger(index, 'An index')));
  }

  /** `self[start:end]`. */
  slice(start?: number, end?: number): Self {
    return own(newSliceOf(lend(this), start, end));
  }

  /** `self + other`. */
  concat(other: BytesSource): Self {
    const pointer = lend(this);
    return withBytesLike([other], (tail) => own(C.PySequence_Concat(pointer, tail)));
  }

  /** `part in self`, for a run of bytes or the value of one. */
  override contains(part: BytesSource | PyValue): boolean {
    if (typeof part !== 'object' || part === null) return super.contains(part);
    const { pointer } = this;
    return withBytesLike([part], (sought) => check(C.PySequence_Contains(pointer, sought))) === 1;
  }

  /** `self.split(separator, maxSplit)`. Without a separator it cuts at runs of white space. */
  split(separator: BytesSource | null = null, options: SplitOptions = {}): PyList<Self> {
    const { maxSplit = -1, fromEnd = false } = knownOptions(options, 'maxSplit', 'fromEnd');
    const name = fromEnd ? 'rsplit' : 'split';
    checkInteger(maxSplit, 'maxSplit');
    if (separator === null) return own(send(this, name, [], null, maxSplit));
    return own(send(this, name, [separator], maxSplit));
  }

  /** `self.splitlines(keepEnds)`. */
  splitLines(options: { keepEnds?: boolean } = {}): PyList<Self> {
    const { keepEnds = false } = knownOptions(options, 'keepEnds');
    return own(send(this, 'splitlines', [], Boolean(keepEnds)));
  }

  /** `self.partition(separator)`, or with `fromEnd`, `rpartition`. */
  partition(
    separator: BytesSource,
    options: { fromEnd?: boolean } = {},
  ): PyTuple<[Self, Self, Self]> {
    const { fromEnd = false } = knownOptions(options, 'fromEnd');
    return own(send(this, fromEnd ? 'rpartition' : 'partition', [separator]));
  }

  /** `self.join(items)`. */
  join(items: Iterable<BytesSource>): Self {
    checkUsable(this);
    checkIterable(items, 'The items');
    const parts = items instanceof PyObject ? items : eachAsObject(items);
    return withList(parts, (list) => own(callAttribute(this.pointer, 'join', new Lent(list))));
  }

  /** `self.translate(table, remove)`. The table has 256 bytes; `null` changes none. */
  translate(table: BytesSource | null, remove: BytesSource = new Uint8Array()): Self {
    if (table !== null) return own(send(this, 'translate', [table, remove]));
    const pointer = lend(this);
    return withBytesLike([remove], (bytes) =>
      own(callAttribute(pointer, 'translate', null, new Lent(bytes))),
    );
  }

  /** `self.startswith(prefix, start, end)`. */
  startsWith(prefix: BytesSource, range?: SearchRange): boolean {
    return takeTruth(send(this, 'startswith', [prefix], ...bounds(range)));
  }

  /** `self.endswith(suffix, start, end)`. */
  endsWith(suffix: BytesSource, range?: SearchRange): boolean {
    return takeTruth(send(this, 'endswith', [suffix], ...bounds(range)));
  }

  /** `self.find(part, start, end)`: the first position, or -1. */
  find(part: BytesSource, range?: SearchRange): number {
    return takeNumber(send(this, 'find', [part], ...bounds(range)));
  }

  /** `self.rfind(part, start, end)`: the last position, or -1. */
  findLast(part: BytesSource, range?: SearchRange): number {
    return takeNumber(send(this, 'rfind', [part], ...bounds(range)));
  }

  /** `self.count(part, start, end)`. */
  count(part: BytesSource, range?: SearchRange): number {
    return takeNumber(send(this, 'count', [part], ...bounds(range)));
  }

  /** `self.replace(part, replacement, maxCount)`: every occurrence, unless there is a limit. */
  replace(part: BytesSource, replacement: BytesSource, maxCount = -1): Self {
    return own(send(this, 'replace', [part, replacement], checkInteger(maxCount, 'maxCount')));
  }

  /** -1, 0 or 1, as these bytes sort before, with or after the others. */
  compare(other: BytesSource): number {
    const { pointer } = this;
    return withBytesLike([other], (right) => {
      if (check(C.PyObject_RichCompareBool(pointer, right, C.Py_LT)) === 1) return -1;
      return check(C.PyObject_RichCompareBool(pointer, right, C.Py_GT));
    });
  }

  /** `self % values`. An array stands for a tuple. */
  format(values: FormatValues): Self {
    checkUsable(this);
    return withOperands(values, (operands) => own(C.PyNumber_Remainder(this.pointer, operands)));
  }

  /** `self.decode(encoding, errors)`. */
  decode(encoding = 'utf-8', errors: ErrorHandler = 'strict'): PyUnicode {
    return own(send(this, 'decode', [], ...codec(encoding, errors)));
  }

  override [Symbol.iterator](): PyIteration<PyLong> {
    return super[Symbol.iterator]() as PyIteration<PyLong>;
  }
}

function* eachAsObject(items: Iterable<BytesSource>): Generator<PyObject> {
  for (const item of items) {
    safePoint();
    const object = own(newBytesLike(item));
    try {
      yield object;
    } finally {
      object.dispose();
    }
  }
}
