/** Dates, paths and binary data: the JavaScript objects that hold no other values. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { builtin } from '../loader/host.ts';
import { writeBytes } from '../loader/memory.ts';
import { callObject } from '../types/calls/calling.ts';
import { intrinsic, STRUCT_FORMATS, TYPED_ARRAY } from '../types/concrete/binary-data.ts';
import { instants } from '../types/concrete/datetime.ts';
import { required } from '../types/errors/results.ts';
import { newName } from '../types/values/names.ts';
import { newBytes } from '../types/values/text.ts';
import { newReference, withNew, withValue } from '../types/values/values.ts';
import type { Path } from './conversion-error.ts';
import { helper } from './python-helpers.ts';

const FIRST_DATE = -62_135_596_800_000;
const LAST_DATE = 253_402_300_799_999;

function bytesOf(
  buffer: ArrayBufferLike,
  path: Path,
  offset?: number,
  length?: number,
): Uint8Array {
  try {
    return new Uint8Array(buffer, offset, length);
  } catch (cause) {
    throw path.error('a detached buffer', 'one that still has its memory', { cause });
  }
}

function newDatetime(date: Date, path: Path): PyObjectPointer {
  const time = Date.prototype.getTime.call(date);
  if (time >= FIRST_DATE && time <= LAST_DATE) {
    return callObject(instants('from_milliseconds'), [time], undefined, newReference);
  }
  const found = Number.isNaN(time) ? 'an invalid Date' : `the Date ${new Date(time).toISOString()}`;
  throw path.error(found, 'a Date in the years 1 to 9999');
}

function newPath(url: URL, path: Path): PyObjectPointer {
  let file: string;
  try {
    file = builtin('node:url').fileURLToPath(url);
  } catch (cause) {
    const found =
      url.protocol === 'file:' ? 'a URL that is no path here' : `a URL of ${url.protocol}`;
    throw path.error(found, "the URL of a file; another URL's href is text", { cause });
  }
  return callObject(helper('path_from_text'), [file], undefined, newReference);
}

/** Typed arrays of small integers, which a `Float64Array` holds exactly. A `Uint8Array` is bytes. */
const INTEGER_FORMATS = /^[bBhHiI]$/;

/** A new reference, or `undefined` for any other kind of object. */
export function newLeaf(value: object, path: Path, floats: boolean): PyObjectPointer | undefined {
  const { types } = builtin('node:util');
  if (types.isDate(value)) return newDatetime(value, path);
  if (types.isAnyArrayBuffer(value)) return required(newBytes(bytesOf(value, path)));
  if (!types.isTypedArray(value)) return value instanceof URL ? newPath(value, path) : undefined;
  const offset = intrinsic<number>(TYPED_ARRAY, 'byteOffset', value);
  const data = bytesOf(
    intrinsic<ArrayBufferLike>(TYPED_ARRAY, 'buffer', value),
    path,
    offset,
    intrinsic<number>(TYPED_ARRAY, 'byteLength', value),
  );
  const format = STRUCT_FORMATS[intrinsic<string>(TYPED_ARRAY, Symbol.toStringTag, value)];
  if (format === undefined) return required(newBytes(data));
  if (floats && INTEGER_FORMATS.test(format)) {
    return newLeaf(new Float64Array(value as Int32Array), path, false);
  }
  const copy = required(C.PyByteArray_FromStringAndSize(null, data.length));
  writeBytes(C.PyByteArray_AS_STRING(copy)!, data);
  return withNew(copy, () =>
    withValue(format, (code) =>
      withNew(C.PyMemoryView_FromObject(copy), (view) =>
        withNew(newName('cast'), (cast) => required(C.PyObject_CallMethodOneArg(view, cast, code))),
      ),
    ),
  );
}
