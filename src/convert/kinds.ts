/** Which row of the conversion table a Python object falls in. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { perInterpreter } from '../runtime/per-interpreter.ts';
import { staticBaseNames } from '../types/classes/registry.ts';

export type Kind =
  | 'none'
  | 'bool'
  | 'int'
  | 'float'
  | 'str'
  | 'bytes'
  | 'bytearray'
  | 'list'
  | 'tuple'
  | 'dict'
  | 'set'
  | 'numpy bool'
  | 'numpy int'
  | 'numpy float'
  | 'other';

/** By `tp_name`. The first of a type's bases that stands here decides. */
const KINDS: ReadonlyMap<string, Kind> = new Map([
  ['NoneType', 'none'],
  ['bool', 'bool'],
  ['int', 'int'],
  ['float', 'float'],
  ['str', 'str'],
  ['bytes', 'bytes'],
  ['bytearray', 'bytearray'],
  ['list', 'list'],
  ['tuple', 'tuple'],
  ['dict', 'dict'],
  ['set', 'set'],
  ['frozenset', 'set'],
  ['numpy.bool', 'numpy bool'],
  ['numpy.bool_', 'numpy bool'],
  ['numpy.integer', 'numpy int'],
  ['numpy.floating', 'numpy float'],
  // One is an integer with a unit, and the others are wider than a JavaScript number.
  ['numpy.timedelta64', 'other'],
  ['numpy.longdouble', 'other'],
  ['numpy.float96', 'other'],
  ['numpy.float128', 'other'],
]);

const exactKinds = perInterpreter(
  () =>
    new Map<bigint, Kind>([
      [C.Py_TYPE(C.Py_None)!, 'none'],
      [C.PyBool_Type, 'bool'],
      [C.PyLong_Type, 'int'],
      [C.PyFloat_Type, 'float'],
      [C.PyUnicode_Type, 'str'],
      [C.PyBytes_Type, 'bytes'],
      [C.PyByteArray_Type, 'bytearray'],
      [C.PyList_Type, 'list'],
      [C.PyTuple_Type, 'tuple'],
      [C.PyDict_Type, 'dict'],
      [C.PySet_Type, 'set'],
      [C.PyFrozenSet_Type, 'set'],
    ]),
);

/** The kind of an object that is exactly of a built-in type, and `undefined` for any other. */
export function exactKindOf(object: PyObjectPointer): Kind | undefined {
  return exactKinds().get(C.Py_TYPE(object)!);
}

/** Whether the objects of a kind become JavaScript primitives. */
export function isPrimitiveKind(kind: Kind): boolean {
  return PRIMITIVE_KINDS.has(kind) || kind.startsWith('numpy ');
}

const PRIMITIVE_KINDS: ReadonlySet<Kind> = new Set(['none', 'bool', 'int', 'float', 'str']);

/** Whether an object is no more than a primitive. An instance of a subclass, such as an `IntEnum`, is more. */
export function isPrimitive(object: PyObjectPointer): boolean {
  const exact = exactKindOf(object);
  if (exact !== undefined) return PRIMITIVE_KINDS.has(exact);
  return staticBaseNames(object).includes('numpy.generic') && isPrimitiveKind(kindOf(object));
}

export function kindOf(object: PyObjectPointer): Kind {
  const exact = exactKindOf(object);
  if (exact !== undefined) return exact;
  for (const name of staticBaseNames(object)) {
    const kind = KINDS.get(name);
    if (kind !== undefined) return kind;
  }
  return 'other';
}
