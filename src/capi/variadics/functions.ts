/** Each variadic function: where its fixed parameters end, and what its other arguments are. */
import { builtin } from '../../loader/host.ts';
import { readPointer, POINTER_SIZE } from '../../loader/memory.ts';
import { native } from '../binder.ts';
import { lengthOf } from '../macros/header.ts';
import type { Pointer } from '../pointers.ts';
import { checkedText, readBytes } from '../structs/memory.ts';
import { checkedAddress, mismatch } from '../structs/scalars.ts';
import { buildUnits } from './build-format.ts';
import type { Unit } from './call.ts';
import { type ParseFormat, parseFormat, type ParseUnit, passOutput } from './parse-format.ts';
import { type Dialect, percentUnits } from './percent-format.ts';

export interface Plan {
  readonly units: readonly Unit[];
  /** After a successful call: whether C wrote a unit's outputs. It leaves an absent optional's. */
  readonly wasWritten?: (unit: Unit) => boolean;
}

/** Plans a call from its fixed arguments and its variadic values, or throws. */
export type Planner = (fixed: readonly unknown[], values: readonly unknown[], name: string) => Plan;

const CACHED_FORMATS = 500;

/** The bytes of a buffer of any kind, and otherwise undefined. */
function bytesIn(value: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(value))
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return builtin('node:util').types.isArrayBuffer(value) ? Buffer.from(value) : undefined;
}

/** What C will read of a string, of bytes or at a pointer. C itself is given the original. */
function textOf(value: unknown, place: string): string {
  if (typeof value === 'string') return value;
  const bytes =
    typeof value === 'bigint' ? readBytes(checkedAddress(value, place) as Pointer) : bytesIn(value);
  if (bytes === undefined) throw mismatch(place, 'a string, bytes or a pointer', value);
  return bytes.toString().split('\0', 1)[0];
}

function cached<Compiled>(compile: (format: string) => Compiled): (format: unknown) => Compiled {
  const cache = new Map<string, Compiled>();
  return (given) => {
    const format = textOf(given, 'The format');
    let compiled = cache.get(format);
    if (compiled === undefined) {
      if (cache.size >= CACHED_FORMATS) cache.clear();
      cache.set(format, (compiled = compile(checkedText(format, 'The format'))));
    }
    return compiled;
  };
}

const compileBuild = cached(buildUnits);
const compileParse = cached(parseFormat);

const building: Planner = (fixed) => ({ units: compileBuild(fixed.at(-1)) });
const calling: Planner = (fixed) => ({ units: compileBuild(fixed.at(-1) ?? '') });

const auditing: Planner = (fixed, values, name) => {
  const plan = calling(fixed, values, name);
  if (plan.units.some(({ text }) => text === 'N')) {
    throw new SyntaxError(
      `${name} cannot take "N": with no hook installed, the reference would leak.`,
    );
  }
  return plan;
};

function formatting(dialect: Dialect): Planner {
  const compile = cached((format) => percentUnits(dialect, format));
  return (fixed) => ({ units: compile(fixed.at(-1)) });
}

const unicode = formatting('unicode');
const bytes = formatting('bytes');
const printf = formatting('printf');

const printingInto: Planner = (fixed, values, name) => {
  const [buffer, size] = fixed as [unknown, number];
  const room = ArrayBuffer.isView(buffer) ? buffer.byteLength : 2 ** 31 - 2;
  if (buffer === null || !(size >= 1 && size <= room)) {
    throw new RangeError(`${name}: the size must be from 1 to the buffer's own, not ${size}.`);
  }
  return printf(fixed, values, name);
};

const objectUnit: Unit = { text: 'PyObject *', roles: ['object'], pass: (call) => call.address() };
const outputUnit = (argument: number): ParseUnit => ({
  text: 'PyObject **',
  roles: ['borrowed-output'],
  pass: (call) => passOutput(call, readPointer),
  argument,
});

/** The NULL that ends the list in C may be left out. */
const objectList: Planner = (_, values) => {
  const isEnded = values.at(-1) === null;
  const end: Unit = {
    text: 'NULL',
    roles: isEnded ? [null] : [],
    pass: (call) => call.pointer(null),
  };
  return { units: [...values.slice(0, values.length - +isEnded).map(() => objectUnit), end] };
};

function requireCount(name: string, count: unknown, values: readonly unknown[]): void {
  if (Number(count) !== values.length) {
    throw new TypeError(`${name} was told of ${String(count)} values, but got ${values.length}.`);
  }
}

const packing: Planner = ([count], values, name) => {
  requireCount(name, count, values);
  return { units: values.map(() => objectUnit) };
};

const unpacking: Planner = ([args, , min, max], values, name) => {
  requireCount(name, max, values);
  if (!(Number(min) >= 0 && Number(min) <= values.length)) {
    throw new RangeError(`${name}: min must be from 0 to max, not ${String(min)}.`);
  }
  return positional(
    values.map((_, at) => outputUnit(at)),
    () => lengthOf(args as bigint),
  );
};

function positional(units: readonly ParseUnit[], given: () => number): Plan {
  return { units, wasWritten: (unit) => (unit as ParseUnit).argument < given() };
}

function withoutKeywords(name: string, format: unknown): ParseFormat {
  const compiled = compileParse(format);
  if (compiled.hasKeywordOnly) throw new SyntaxError(`${name} takes no keywords, so no "$".`);
  return compiled;
}

const parsingOne: Planner = ([, format], _, name) => {
  const { units, count, hasOptional } = withoutKeywords(name, format);
  if (count > 1 || hasOptional) throw new SyntaxError(`${name} takes a format for one value.`);
  return { units };
};

/** The pointers of a `char *[]` in C memory or in a buffer, up to the NULL that ends it. */
function pointersIn(list: unknown): bigint[] {
  const bytes = bytesIn(list);
  const address = bytes ? 0n : checkedAddress(list, 'The list of keywords, unless an array,');
  const pointers: bigint[] = [];
  for (let offset = 0; ; offset += POINTER_SIZE) {
    if (bytes && offset + POINTER_SIZE > bytes.length) {
      throw new TypeError('A buffer that lists keywords must hold pointers, and end with NULL.');
    }
    const pointer = bytes ? bytes.readBigUInt64LE(offset) : readPointer(address, offset);
    if (!pointer) return pointers;
    pointers.push(pointer);
  }
}

function keywordNames(keywords: unknown): string[] {
  const names: unknown[] = Array.isArray(keywords) ? keywords : pointersIn(keywords);
  const listed = names.at(-1) === null ? names.slice(0, -1) : names;
  return listed.map((name) => textOf(name, 'A keyword'));
}

/** `isNamed` says whether the caller gave an argument by that keyword. */
function withKeywords(
  name: string,
  [format, keywords]: readonly unknown[],
  given: () => number,
  isNamed: (keyword: string) => boolean,
): Plan {
  const { units, count } = compileParse(format);
  const names = keywordNames(keywords);
  if (names.length !== count) {
    throw new TypeError(
      `${name}: the format has ${count} arguments, for ${names.length} keywords.`,
    );
  }
  const wasWritten = (unit: Unit): boolean => {
    const { argument } = unit as ParseUnit;
    return argument < given() || (names[argument] !== '' && isNamed(names[argument]));
  };
  return { units, wasWritten };
}

/** An array that is shorter than its count would be read past its end. */
function requireVector(name: string, vector: unknown, count: unknown, names: unknown = null): void {
  const needed = Number(count) + (typeof names === 'bigint' ? lengthOf(names) : 0);
  if (Number(count) < 0 || (Array.isArray(vector) && vector.length < needed)) {
    throw new RangeError(`${name}: the array does not hold ${needed} arguments.`);
  }
}

function tupleHas(names: bigint, keyword: string): boolean {
  for (let at = 0; at < lengthOf(names); at++) {
    if (native('PyUnicode_EqualToUTF8')(native('PyTuple_GetItem')(names, at)!, keyword))
      return true;
  }
  return false;
}

export const planners: Readonly<Record<string, Planner | undefined>> = {
  Py_BuildValue: building,
  PyObject_CallFunction: calling,
  PyObject_CallMethod: calling,
  PyEval_CallFunction: calling,
  PyEval_CallMethod: calling,
  PySys_Audit: auditing,

  PyTuple_Pack: packing,
  PyObject_CallFunctionObjArgs: objectList,
  PyObject_CallMethodObjArgs: objectList,

  PyArg_Parse: parsingOne,
  PyArg_UnpackTuple: unpacking,
  PyArg_ParseTuple: ([args, format], _, name) =>
    positional(withoutKeywords(name, format).units, () => lengthOf(args as bigint)),
  PyArg_ParseArray([vector, count, format], _, name) {
    requireVector(name, vector, count);
    return positional(withoutKeywords(name, format).units, () => Number(count));
  },
  PyArg_ParseTupleAndKeywords: ([args, kwargs, ...rest], _, name) =>
    withKeywords(
      name,
      rest,
      () => lengthOf(args as bigint),
      (keyword) =>
        kwargs !== null && native('PyDict_GetItemString')(kwargs as bigint, keyword) !== null,
    ),
  PyArg_ParseArrayAndKeywords([vector, count, names, ...rest], _, name) {
    requireVector(name, vector, count, names);
    const isNamed = (keyword: string): boolean =>
      names !== null && tupleHas(names as bigint, keyword);
    return withKeywords(name, rest, () => Number(count), isNamed);
  },

  PyUnicode_FromFormat: unicode,
  PyUnicodeWriter_Format: unicode,
  PyErr_Format: unicode,
  PyErr_FormatUnraisable: ([format], values, name) => unicode([format ?? ''], values, name),
  PyErr_WarnFormat: unicode,
  PyErr_WarnExplicitFormat: unicode,
  PyErr_ResourceWarning: unicode,
  PySys_FormatStdout: unicode,
  PySys_FormatStderr: unicode,
  PyBytes_FromFormat: bytes,
  PyBytesWriter_Format: bytes,
  PySys_WriteStdout: printf,
  PySys_WriteStderr: printf,
  PyOS_snprintf: printingInto,
};

/** The functions that take a `va_list`, which is an array here, and the twin that each calls. */
export const twins: Readonly<Record<string, string | undefined>> = {
  Py_VaBuildValue: 'Py_BuildValue',
  PyArg_VaParse: 'PyArg_ParseTuple',
  PyArg_VaParseTupleAndKeywords: 'PyArg_ParseTupleAndKeywords',
  PyUnicode_FromFormatV: 'PyUnicode_FromFormat',
  PyBytes_FromFormatV: 'PyBytes_FromFormat',
  PyErr_FormatV: 'PyErr_Format',
  PyOS_vsnprintf: 'PyOS_snprintf',
};
