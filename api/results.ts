/** What makes the TypeScript types of results narrower, or wider, than their C types suggest. */

/** Pointer results that are never NULL. */
export const neverNull =
  /^(Py_TYPE|Py_NewRef|Py_RETURN_\w+|PyBool_FromLong|PyExceptionInstance_Class|PyExceptionClass_Name|PyDescr_(NAME|TYPE)|PyObject_INIT(_VAR)?|PyThreadState_(Get|GET|GetInterpreter)|PyInterpreterState_Get|PyEval_SaveThread|PyEval_GetFuncDesc|PyFrame_GetCode|PyGen_GetCode|Py_Get(Version|Platform|Copyright|Compiler|BuildInfo)|PyUnicode_GetDefaultEncoding|PyHash_GetFuncDef|PyLong_GetNativeLayout|Py(Bytes|ByteArray)_AS_STRING|PyUnicode_(\dBYTE_)?DATA|PyMemoryView_GET_BUFFER)$/;

/**
 * A `Py_ssize_t` that counts things in memory is a safe integer. These give one that an object
 * chooses freely: `len(range(2 ** 62))` is legal.
 */
export const unboundedSizes =
  /^(PyLong_AsSsize_t|PyNumber_AsSsize_t|Py(Object|Sequence|Mapping)_(Size|Length)|PyObject_LengthHint|PySequence_(Index|Count)|PySlice_\w+|PyBuffer_SizeFromFormat|PyVectorcall_NARGS)$/;

/** Results with a 64-bit type whose values are always small. */
export const smallResults = /^(PyType_GetFlags|PyImport_GetMagicNumber|Py_UNICODE_strlen)$/;
