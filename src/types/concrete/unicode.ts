/** The wrapper for `str`. */
import * as C from '../../capi/index.ts';
import { iterate, type PyIteration } from '../calls/iteration.ts';
import {
  checkedSize,
  checkInteger,
  checkString,
  callAttribute,
  lend,
  Lent,
} from '../calls/operations.ts';
import { own, required, throwIfError } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { CHARACTER, checkUsable, OWNERSHIP } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { knownOptions } from '../values/options.ts';
import { newText, readText } from '../values/text.ts';
import { type PyValue, withNew, withValue, withValues } from '../values/values.ts';
import { type BytesSource, withBytesLike } from './binary-data.ts';
import type { PyBytes } from './bytes.ts';
import { type DictSource, withDict } from './dict.ts';
import { newSliceOf, withList } from './elements.ts';
import { type FormatValues, withOperands } from './formatting.ts';
import type { PyList } from './list.ts';
import {
  bounds,
  codec,
  type ErrorHandler,
  type SearchRange,
  type SplitOptions,
} from './searching.ts';
import type { PyTuple } from './tuple.ts';

/** A string, or the wrapper of a `str`. */
export type TextSource = string | PyObject;

const FORWARD = 1;
const BACKWARD = -1;

/**
 * A `str`. Lengths and positions count code points, where JavaScript counts UTF-16 units.
 *
 * @example
 * ```ts
 * import { PyUnicode } from 'cpython-ffi';
 *
 * using word = PyUnicode.from('naïve');
 * word.len(); // 5
 * word.text; // 'naïve'
 * ```
 */
export class PyUnicode extends PyObject {
  /** A `str` of exactly this text, NULs and lone surrogates included. */
  static from(text: string): PyUnicode {
    checkString(text, "A str's value");
    safePoint();
    return own(newText(text));
  }

  /** `str(object)`. */
  static fromObject(object: PyValue): PyUnicode {
    safePoint();
    return withValue(object, (pointer) => own(C.PyObject_Str(pointer)));
  }

  /** `str(data, encoding, errors)`. */
  static decode(data: BytesSource, encoding = 'utf-8', errors: ErrorHandler = 'strict'): PyUnicode {
    const names = codec(encoding, errors);
    safePoint();
    return withBytesLike([data], (bytes) => own(C.PyUnicode_FromEncodedObject(bytes, ...names)));
  }

  /** The characters themselves, where `toString()` would run a subclass's `__str__`. */
  get text(): string {
    // The length is asked first because that checks the type.
    return this.length === 0 ? '' : readText(this.pointer);
  }

  /** `len(self)`. */
  get length(): number {
    return checkedSize(C.PyUnicode_GetLength(this.pointer));
  }

  /** `self[index]`. */
  get(index: number): PyUnicode {
    return own(C.PySequence_GetItem(lend(this), checkInteger(index, 'An index')));
  }

  /** `self[start:end]`. */
  slice(start?: number, end?: number): PyUnicode {
    return own(newSliceOf(lend(this), start, end));
  }

  /** `self + other`. */
  concat(other: TextSource): PyUnicode {
    const pointer = lend(this);
    return withValue(other, (tail) => own(C.PyUnicode_Concat(pointer, tail)));
  }

  /** `self.split(separator, maxSplit)`. Without a separator it cuts at runs of white space. */
  split(separator: TextSource | null = null, options: SplitOptions = {}): PyList<PyUnicode> {
    const { maxSplit = -1, fromEnd = false } = knownOptions(options, 'maxSplit', 'fromEnd');
    checkInteger(maxSplit, 'maxSplit');
    const split = fromEnd ? C.PyUnicode_RSplit : C.PyUnicode_Split;
    const pointer = lend(this);
    return withValue(separator, (at) =>
      own(split(pointer, at === C.Py_None ? null : at, maxSplit)),
    );
  }

  /** `self.splitlines(keepEnds)`. */
  splitLines(options: { keepEnds?: boolean } = {}): PyList<PyUnicode> {
    const { keepEnds = false } = knownOptions(options, 'keepEnds');
    return own(C.PyUnicode_Splitlines(lend(this), keepEnds ? 1 : 0));
  }

  /** `self.partition(separator)`, or with `fromEnd`, `rpartition`. */
  partition(
    separator: TextSource,
    options: { fromEnd?: boolean } = {},
  ): PyTuple<[PyUnicode, PyUnicode, PyUnicode]> {
    const { fromEnd = false } = knownOptions(options, 'fromEnd');
    const partition = fromEnd ? C.PyUnicode_RPartition : C.PyUnicode_Partition;
    const pointer = lend(this);
    return withValue(separator, (at) => own(partition(pointer, at)));
  }

  /** `self.join(items)`. */
  join(items: Iterable<TextSource>): PyUnicode {
    checkUsable(this);
    return withList(items, (list) => own(C.PyUnicode_Join(this.pointer, list)));
  }

  /**
   * `self.translate(table)`. A Python table is used as it is. A JavaScript one goes through
   * `str.maketrans`, so its keys may be characters or code points; `null` deletes a character.
   */
  translate(table: DictSource): PyUnicode {
    checkUsable(this);
    if (table instanceof PyObject) {
      return own(C.PyUnicode_Translate(lend(this), table.pointer, 'ignore'));
    }
    return withDict(table, (dict) =>
      withNew(callAttribute(C.PyUnicode_Type, 'maketrans', new Lent(dict)), (map) =>
        own(C.PyUnicode_Translate(this.pointer, map, 'ignore')),
      ),
    );
  }

  /** `self.startswith(prefix, start, end)`. */
  startsWith(prefix: TextSource, range?: SearchRange): boolean {
    return search(C.PyUnicode_Tailmatch, this, prefix, range, BACKWARD) === 1;
  }

  /** `self.endswith(suffix, start, end)`. */
  endsWith(suffix: TextSource, range?: SearchRange): boolean {
    return search(C.PyUnicode_Tailmatch, this, suffix, range, FORWARD) === 1;
  }

  /** `self.find(part, start, end)`: the first position, or -1. */
  find(part: TextSource, range?: SearchRange): number {
    return search(C.PyUnicode_Find, this, part, range, FORWARD);
  }

  /** `self.rfind(part, start, end)`: the last position, or -1. */
  findLast(part: TextSource, range?: SearchRange): number {
    return search(C.PyUnicode_Find, this, part, range, BACKWARD);
  }

  /** `self.count(part, start, end)`. */
  count(part: TextSource, range?: SearchRange): number {
    const [start, end] = bounds(range);
    const { pointer } = this;
    return withValue(part, (sought) => checkedSize(C.PyUnicode_Count(pointer, sought, start, end)));
  }

  /** `self.replace(part, replacement, maxCount)`: every occurrence, unless there is a limit. */
  replace(part: TextSource, replacement: TextSource, maxCount = -1): PyUnicode {
    checkInteger(maxCount, 'maxCount');
    const pointer = lend(this);
    return withValues([part, replacement], (from, to) =>
      own(C.PyUnicode_Replace(pointer, from, to, maxCount)),
    );
  }

  /** -1, 0 or 1, as this text sorts before, with or after the other, by code points. */
  compare(other: TextSource): number {
    const { pointer } = this;
    return withValue(other, (right) => {
      const order = C.PyUnicode_Compare(pointer, right);
      if (order === -1) throwIfError();
      return order;
    });
  }

  /** `self % values`. An array stands for a tuple, and a plain object for a dict. */
  format(values: FormatValues): PyUnicode {
    checkUsable(this);
    return withOperands(values, (operands) => own(C.PyUnicode_Format(this.pointer, operands)));
  }

  /** `sys.intern(self)`: the one shared `str` of this text. */
  intern(): PyUnicode {
    const place = [required(C.PyUnicode_FromObject(lend(this)))];
    C.PyUnicode_InternInPlace(place);
    return own(place[0]);
  }

  /** `self.encode(encoding, errors)`. */
  encode(encoding = 'utf-8', errors: ErrorHandler = 'strict'): PyBytes {
    return own(C.PyUnicode_AsEncodedString(lend(this), ...codec(encoding, errors)));
  }

  override [Symbol.iterator](): PyIteration<PyUnicode> {
    return iterate(lend(this), (item) => {
      const character = own<PyUnicode>(item);
      character[OWNERSHIP].marks |= CHARACTER;
      if (!(this.marks & CHARACTER) || !Object.hasOwn(this, 'python')) return character;
      // A character's only item is itself. Test runners would otherwise compare items for ever.
      character.dispose();
      return this;
    });
  }
}

function search(
  find: typeof C.PyUnicode_Find,
  text: PyUnicode,
  part: TextSource,
  range: SearchRange | undefined,
  direction: number,
): number {
  const [start, end] = bounds(range);
  const { pointer } = text;
  return withValue(part, (sought) => {
    const result = find(pointer, sought, start, end, direction);
    if (result < 0) throwIfError();
    return Number(result);
  });
}
