/** Tests of an object's real type. None of them asks the object, which could lie through `__class__`. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { offsetOf, sizeOf } from '../capi/structs/layout.ts';
import { library } from '../loader/library.ts';
import { readPointer } from '../loader/memory.ts';
import { throwIfError } from '../types/errors/results.ts';
import { withNew } from '../types/values/values.ts';
import type { Kind } from './kind-names.ts';

type Test = (object: PyObjectPointer) => number | boolean;

/** The value of an attribute that C defines as an int. */
export function integerAttribute(object: PyObjectPointer, name: string): number {
  const value = withNew(C.PyObject_GetAttrString(object, name), C.PyLong_AsSsize_t);
  if (value === -1) throwIfError();
  return Number(value);
}

/** No flag marks these types, but they share a destructor that no class statement can give. */
function isStructSequenceType(type: PyObjectPointer): boolean {
  const destructorOf = (each: bigint): bigint | null =>
    readPointer(each, offsetOf('PyTypeObject', 'tp_dealloc'));
  return withNew(
    C.PyFloat_GetInfo(),
    (known) => destructorOf(C.Py_TYPE(known)!) === destructorOf(type),
  );
}

function isLiveView(object: PyObjectPointer): boolean {
  if (!C.PyMemoryView_Check(object)) return false;
  const size = C.PyObject_GetAttrString(object, 'nbytes');
  if (size === null && C.PyErr_ExceptionMatches(C.PyExc_ValueError)) C.PyErr_Clear();
  throwIfError();
  C.Py_XDECREF(size);
  return size !== null;
}

function isDescriptor(object: PyObjectPointer): boolean {
  return [
    C.PyMethodDescr_Type,
    C.PyClassMethodDescr_Type,
    C.PyGetSetDescr_Type,
    C.PyMemberDescr_Type,
    C.PyWrapperDescr_Type,
  ].some((type) => C.Py_IS_TYPE(object, type));
}

const makeTests = (): Record<Kind, Test> => ({
  None: (object) => object === C.Py_None,
  int: C.PyLong_Check,
  'compact-int': (object) => C.PyLong_Check(object) && C.PyUnstable_Long_IsCompact(object),
  float: C.PyFloat_Check,
  str: C.PyUnicode_Check,
  'exact-str': C.PyUnicode_CheckExact,
  bytes: C.PyBytes_Check,
  bytearray: C.PyByteArray_Check,
  memoryview: isLiveView,
  list: C.PyList_Check,
  tuple: C.PyTuple_Check,
  'struct-sequence': (object) => isStructSequenceType(C.Py_TYPE(object)!),
  'struct-sequence-type': (object) => C.PyType_Check(object) && isStructSequenceType(object),
  dict: C.PyDict_Check,
  'any-dict': library().minor >= 15 ? C.PyAnyDict_Check : C.PyDict_Check,
  'ordered-dict': C.PyODict_Check,
  set: (object) => C.PyObject_TypeCheck(object, C.PySet_Type),
  frozenset: C.PyFrozenSet_Check,
  slice: C.PySlice_Check,
  cell: C.PyCell_Check,
  'weak-reference': C.PyWeakref_Check,
  sequence: C.PySequence_Check,
  mapping: C.PyMapping_Check,
  iterator: C.PyIter_Check,
  code: C.PyCode_Check,
  'closed-code': (object) => C.PyCode_Check(object) && C.PyCode_GetNumFree(object) === 0,
  frame: C.PyFrame_Check,
  generator: C.PyGen_Check,
  function: C.PyFunction_Check,
  'c-function': C.PyCFunction_Check,
  method: C.PyMethod_Check,
  'instance-method': C.PyInstanceMethod_Check,
  descriptor: isDescriptor,
  'slot-wrapper': (object) => C.Py_IS_TYPE(object, C.PyWrapperDescr_Type),
  // Before 3.11, the dictionary after the header is NULL until `__init__` has run.
  module: (object) => C.PyModule_Check(object) && readPointer(object, sizeOf('PyObject')) !== null,
  type: C.PyType_Check,
  // The interpreter caches what the dictionaries of these two hold.
  instance: (object) => !C.PyType_Check(object) && !C.PyModule_Check(object),
  exception: C.PyExceptionInstance_Check,
  'exception-class': C.PyExceptionClass_Check,
  'warning-class': (object) =>
    C.PyType_Check(object) && C.PyType_IsSubtype(object, C.PyExc_Warning),
  traceback: C.PyTraceBack_Check,
  'decode-error': (object) => C.PyObject_TypeCheck(object, C.PyExc_UnicodeDecodeError),
  'encode-error': (object) => C.PyObject_TypeCheck(object, C.PyExc_UnicodeEncodeError),
  'translate-error': (object) => C.PyObject_TypeCheck(object, C.PyExc_UnicodeTranslateError),
  date: C.PyDate_Check,
  datetime: C.PyDateTime_Check,
  time: C.PyTime_Check,
  timedelta: C.PyDelta_Check,
});

let tests: Record<Kind, Test> | undefined;

export function isOfKind(object: PyObjectPointer, kind: string): boolean {
  return Boolean((tests ??= makeTests())[kind as Kind](object));
}

/** How many positions an `index` into the object has. `kind` is one that the object is known to be. */
export function extentOf(object: PyObjectPointer, kind: string): number {
  if (kind === 'str') return C.PyUnicode_GetLength(object);
  if (kind === 'struct-sequence') return integerAttribute(C.Py_TYPE(object)!, 'n_fields');
  if (kind === 'code') return withNew(C.PyObject_GetAttrString(object, 'co_code'), C.PyBytes_Size);
  return Number(C.Py_SIZE(object));
}
