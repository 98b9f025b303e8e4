/** Older names for what Python 3 still has. Each is the raw API's own function or symbol. */
export {
  /** `PyUnicode_Type` under py3c's name. */
  PyUnicode_Type as PyStr_Type,
  /** `PyUnicode_Check` under py3c's name. */
  PyUnicode_Check as PyStr_Check,
  /** `PyUnicode_CheckExact` under py3c's name. */
  PyUnicode_CheckExact as PyStr_CheckExact,
  /** `PyUnicode_FromString` under py3c's name. */
  PyUnicode_FromString as PyStr_FromString,
  /** `PyUnicode_FromStringAndSize` under py3c's name. */
  PyUnicode_FromStringAndSize as PyStr_FromStringAndSize,
  /** `PyUnicode_FromFormat` under py3c's name. */
  PyUnicode_FromFormat as PyStr_FromFormat,
  /** `PyUnicode_FromFormatV` under py3c's name. */
  PyUnicode_FromFormatV as PyStr_FromFormatV,
  /** `PyUnicode_Concat` under py3c's name. */
  PyUnicode_Concat as PyStr_Concat,
  /** `PyUnicode_Format` under py3c's name. */
  PyUnicode_Format as PyStr_Format,
  /** `PyUnicode_InternInPlace` under py3c's name. */
  PyUnicode_InternInPlace as PyStr_InternInPlace,
  /** `PyUnicode_InternFromString` under py3c's name. */
  PyUnicode_InternFromString as PyStr_InternFromString,
  /** `PyUnicode_Decode` under py3c's name. */
  PyUnicode_Decode as PyStr_Decode,
  /** `PyUnicode_AsUTF8` under py3c's name. */
  PyUnicode_AsUTF8 as PyStr_AsUTF8,
  /** `PyUnicode_AsUTF8String` under py3c's name. */
  PyUnicode_AsUTF8String as PyStr_AsUTF8String,
  /** `PyUnicode_AsUTF8AndSize` under py3c's name. */
  PyUnicode_AsUTF8AndSize as PyStr_AsUTF8AndSize,
  /** `PyUnicode_AsUTF8` under py3c's name. */
  PyUnicode_AsUTF8 as PyStr_AsString,
  /** `Py_RETURN_RICHCOMPARE` under py3c's name. */
  Py_RETURN_RICHCOMPARE as PY3C_RICHCMP,
  /** `PyLong_Type` under Python 2's name. */
  PyLong_Type as PyInt_Type,
  /** `PyLong_Check` under Python 2's name. */
  PyLong_Check as PyInt_Check,
  /** `PyLong_CheckExact` under Python 2's name. */
  PyLong_CheckExact as PyInt_CheckExact,
  /** `PyLong_FromString` under Python 2's name. */
  PyLong_FromString as PyInt_FromString,
  /** `PyLong_FromLong` under Python 2's name. */
  PyLong_FromLong as PyInt_FromLong,
  /** `PyLong_FromSsize_t` under Python 2's name. */
  PyLong_FromSsize_t as PyInt_FromSsize_t,
  /** `PyLong_FromSize_t` under Python 2's name. */
  PyLong_FromSize_t as PyInt_FromSize_t,
  /** `PyLong_AsLong` under Python 2's name. */
  PyLong_AsLong as PyInt_AsLong,
  /** `PyLong_AS_LONG` under Python 2's name. */
  PyLong_AS_LONG as PyInt_AS_LONG,
  /** `PyLong_AsUnsignedLongMask` under Python 2's name. */
  PyLong_AsUnsignedLongMask as PyInt_AsUnsignedLongMask,
  /** `PyLong_AsUnsignedLongLongMask` under Python 2's name. */
  PyLong_AsUnsignedLongLongMask as PyInt_AsUnsignedLongLongMask,
  /** `PyLong_AsSsize_t` under Python 2's name. */
  PyLong_AsSsize_t as PyInt_AsSsize_t,
  /** `PyBytes_Type` under Python 2's name. */
  PyBytes_Type as PyString_Type,
  /** `PyBytes_Check` under Python 2's name. */
  PyBytes_Check as PyString_Check,
  /** `PyBytes_CheckExact` under Python 2's name. */
  PyBytes_CheckExact as PyString_CheckExact,
  /** `PyBytes_FromString` under Python 2's name. */
  PyBytes_FromString as PyString_FromString,
  /** `PyBytes_FromStringAndSize` under Python 2's name. */
  PyBytes_FromStringAndSize as PyString_FromStringAndSize,
  /** `PyBytes_FromFormat` under Python 2's name. */
  PyBytes_FromFormat as PyString_FromFormat,
  /** `PyBytes_FromFormatV` under Python 2's name. */
  PyBytes_FromFormatV as PyString_FromFormatV,
  /** `PyBytes_Size` under Python 2's name. */
  PyBytes_Size as PyString_Size,
  /** `PyBytes_GET_SIZE` under Python 2's name. */
  PyBytes_GET_SIZE as PyString_GET_SIZE,
  /** `PyBytes_AsString` under Python 2's name. */
  PyBytes_AsString as PyString_AsString,
  /** `PyBytes_AS_STRING` under Python 2's name. */
  PyBytes_AS_STRING as PyString_AS_STRING,
  /** `PyBytes_AsStringAndSize` under Python 2's name. */
  PyBytes_AsStringAndSize as PyString_AsStringAndSize,
  /** `PyBytes_Concat` under Python 2's name. */
  PyBytes_Concat as PyString_Concat,
  /** `PyBytes_ConcatAndDel` under Python 2's name. */
  PyBytes_ConcatAndDel as PyString_ConcatAndDel,
  /** `PyBytes_Repr` under Python 2's name. */
  PyBytes_Repr as PyString_Repr,
  /** `PyBytes_DecodeEscape` under Python 2's name. */
  PyBytes_DecodeEscape as PyString_DecodeEscape,
  /** `_PyBytes_Resize` under Python 2's name. */
  _PyBytes_Resize as _PyString_Resize,
} from '../capi/index.ts';

/** Always 1: only Python 3 is loaded. */
export const IS_PY3 = 1;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_CHECKTYPES = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_CLASS = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_GETCHARBUFFER = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_INDEX = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_INPLACEOPS = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_ITER = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_NEWBUFFER = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_RICHCOMPARE = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_SEQUENCE_IN = 0;

/** A flag that Python 3 removed. It is 0, so use it in a type's definition and never in a test. */
export const Py_TPFLAGS_HAVE_WEAKREFS = 0;
