/**
 * Where the built-in types keep their values, for the fast paths that read Python's heap directly.
 * Each of those has a general path through the C API beside it, taken when there is no layout.
 */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import { offsetOf, sizeOf } from '../../capi/structs/layout.ts';
import { library } from '../../loader/library.ts';
import { externalBuffersAllowed, readUint32, readUint8 } from '../../loader/memory.ts';
import type { Window } from '../../loader/memory-views.ts';

/** The last version whose private structs (a dict's keys, an int's tag) are described here. */
const NEWEST_KNOWN_MINOR = 15;

const low = (pointer: bigint): number => Number(BigInt.asIntN(32, pointer));
const high = (pointer: bigint): number => Number(pointer >> 32n);

function describe() {
  const { minor } = library();
  const header = sizeOf('PyObject');
  return {
    refcount: offsetOf('PyObject', 'ob_refcnt'),
    type: offsetOf('PyObject', 'ob_type'),
    size: offsetOf('PyVarObject', 'ob_size'),
    /** From 3.12 an int's size field is a tag: the digit count above three bits of sign. */
    taggedInts: minor >= 12,
    digits: header + 8,
    floatValue: header,
    textLength: header,
    textState: header + 16,
    asciiData: sizeOf('PyASCIIObject'),
    compactData: sizeOf('PyCompactUnicodeObject'),
    listItems: offsetOf('PyListObject', 'ob_item'),
    tupleItems: offsetOf('PyTupleObject', 'ob_item'),
    moduleDict: header,
    dictUsed: header,
    dictKeys: header + 16,
    dictValues: header + 24,
    /** From 3.11 a dict's keys hold sizes as logarithms, and string keys have no hash beside them. */
    compactKeys: minor >= 11,
    /** The built-in types lie together in libpython, so they share the upper half of an address. */
    typesHigh: high(C.PyLong_Type),
    noneType: low(C.Py_TYPE(C.Py_None)!),
    boolType: low(C.PyBool_Type),
    intType: low(C.PyLong_Type),
    floatType: low(C.PyFloat_Type),
    textType: low(C.PyUnicode_Type),
    listType: low(C.PyList_Type),
    tupleType: low(C.PyTuple_Type),
    dictType: low(C.PyDict_Type),
    moduleType: low(C.PyModule_Type),
    /** From 3.15 a module's dict holds one of these for a lazy import, until its first use. */
    lazyImportType: minor >= 15 ? low(library().symbol('PyLazyImport_Type') ?? 1n) : 1,
  };
}

export type HeapLayout = Readonly<ReturnType<typeof describe>>;

/** Builds can choose 15-bit digits, and compilers the order of bit fields. */
function holdsOnSamples(layout: HeapLayout): boolean {
  const number = C.PyLong_FromLongLong(2 ** 29 + 1);
  const text = C.PyUnicode_FromString('sample');
  const holds =
    number !== null &&
    text !== null &&
    readUint32(number, layout.digits) === 2 ** 29 + 1 &&
    (readUint8(text, layout.textState) & 0b111_1100) === 0b110_0100 &&
    readUint8(text, layout.asciiData) === 's'.charCodeAt(0);
  C.Py_XDECREF(number);
  C.Py_XDECREF(text);
  return holds;
}

function detect(): HeapLayout | null {
  if (process.env.CPYTHON_FFI_NO_FAST_PATHS || !externalBuffersAllowed()) return null;
  if (library().minor > NEWEST_KNOWN_MINOR) return null;
  const layout = describe();
  const types = [C.Py_TYPE(C.Py_None)!, C.PyBool_Type, C.PyFloat_Type, C.PyUnicode_Type];
  types.push(C.PyList_Type, C.PyTuple_Type, C.PyDict_Type, C.PyModule_Type);
  const together = types.every((type) => high(type) === layout.typesHigh);
  return together && holdsOnSamples(layout) ? layout : null;
}

let detected: HeapLayout | null | undefined;

/** The layout, or `null` where the fast paths are not to be used. Python must be running. */
export function heapLayout(): HeapLayout | null {
  return detected === undefined ? (detected = asHousekeeping(detect)) : detected;
}

/** Runs `work` on the general paths alone, to compare their results with the fast paths'. */
export function withoutFastPaths<Result>(work: () => Result): Result {
  const before = detected;
  detected = null;
  try {
    return work();
  } finally {
    detected = before;
  }
}

/** The lower half of the address of an object's type, or 0 if that is no built-in type. */
export function typeAt(layout: HeapLayout, window: Window, offset: number): number {
  const field = offset + layout.type;
  return window.getInt32(field + 4, true) === layout.typesHigh ? window.getInt32(field, true) : 0;
}
