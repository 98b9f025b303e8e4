/** What checked functions give back, in the notation of api/decisions. */

/** Words that src/checked/plan.ts explains. */
export const resultShapes = `
informative: PyDict_SetDefaultRef PyIter_Send PyUnicode_AsUTF8AndSize
zero-is-null: PyDict_Next
`;

/**
 * For the types only. A class or a TypeScript type is that of the result, or in parentheses, of an
 * output. `present` says that a result is never absent, and `optional` that an output may be.
 */
export const resultTypes = `
PyLong: PyLong_From{Long,UnsignedLong,LongLong,UnsignedLongLong,Ssize_t,Size_t,Double,Int32,Int64,
  UInt32,UInt64,NativeBytes,UnsignedNativeBytes,UnicodeObject,Unicode,String,VoidPtr,Pid}
  PyNumber_{Long,Index}
PyBool: PyBool_FromLong Py_RETURN_{TRUE,FALSE,RICHCOMPARE}
PyFloat: PyFloat_From{Double,String} PyNumber_Float Py_RETURN_{NAN,INF}
PyComplex: PyComplex_From{Doubles,CComplex}
PyUnicode: PyObject_{ASCII,Repr,Str,Format} PyNumber_ToBase PyBytes_Repr
  PyUnicode_{FromString,FromStringAndSize,FromFormat,FromFormatV,FromKindAndData,FromObject,FromOrdinal,
  FromEncodedObject,FromWideChar,FromUnicode,InternFromString,Substring,Concat,Replace,Format,Join,
  Translate} PyType_Get{Name,QualName,FullyQualifiedName} PyModule_Get{Name,Filename}Object
  PyUnicode_Decode{,ASCII,Latin1,Charmap,UnicodeEscape,RawUnicodeEscape,Locale,LocaleAndSize,FSDefault,
  FSDefaultAndSize} PyUnicode_DecodeUTF{7,8,16,32}{,Stateful}
PyBytes: PyBytes_{FromString,FromStringAndSize,FromObject,FromFormat,FromFormatV,Join,DecodeEscape}
  PyObject_Bytes PyUnicode_Encode{FSDefault,Locale} PyMarshal_WriteObjectToString PyCode_GetCode
  PyUnicode_As{ASCII,Latin1,UTF8,UTF16,UTF32,UnicodeEscape,RawUnicodeEscape,Charmap,Encoded}String
PyByteArray: PyByteArray_{FromObject,FromStringAndSize,Concat}
PyMemoryView: PyMemoryView_{FromObject,GetContiguous}
PyList: PyList_{New,GetSlice} PySequence_List Py{Dict,Mapping}_{Keys,Values,Items} PyObject_Dir
  PyUnicode_{Split,RSplit,Splitlines}
PyTuple: PyTuple_{New,Pack,GetSlice,FromArray} PyList_AsTuple PySequence_Tuple PyStructSequence_New
  PyUnicode_{Partition,RPartition} PyCode_Get{Varnames,Cellvars,Freevars} PyException_GetArgs
  PyFunction_{GetDefaults,GetClosure,GET_DEFAULTS,GET_CLOSURE}
PyDict: PyDict_{New,Copy} PyODict_New PyModule_GetDict PyType_GetDict PyObject_GenericGetDict
  PyFunction_{GetKwDefaults,GET_KW_DEFAULTS} PySys_GetXOptions
PySet: PySet_New
PyFrozenSet: PyFrozenSet_New
PySlice: PySlice_New
PyModule: PyModule_New{,Object} PyImport_AddModule{,Object,Ref}
PyType: Py_TYPE PyObject_Type PyErr_Occurred PyExceptionInstance_Class PyDescr_TYPE
(PyBytes): PyBytes_Concat{,AndDel}
(PyUnicode): PyUnicode_{Append,AppendAndDel,InternInPlace}
(_, PyBytes): PyUnicode_FSConverter
(_, PyUnicode): PyUnicode_FSDecoder

# Copies of C's memory
Buffer present: Py{Bytes,ByteArray}_{AsString,AS_STRING} PyBytes_AsStringAndSize
string: PyUnicode_As{UTF8AndSize,WideCharString}
Uint32Array: PyUnicode_AsUCS4Copy

present: Py_{NewRef,XNewRef,TYPE} Py_RETURN_{NONE,TRUE,FALSE,NOTIMPLEMENTED,RICHCOMPARE} PyBool_FromLong
  PyObject_SelfIter Py{List,Tuple,Sequence_Fast,StructSequence}_GET_ITEM PyStructSequence_GetItem
  PyExceptionInstance_Class PyExceptionClass_Name PyDescr_{NAME,TYPE} PyException_GetArgs
  PyFrame_Get{Builtins,Code,Globals} PyGen_GetCode PyEval_{GetBuiltins,GetFrameBuiltins,GetFuncDesc}
  PyFunction_GET_{CODE,GLOBALS} PyMethod_GET_{FUNCTION,SELF} PyInstanceMethod_GET_FUNCTION
  PyImport_GetModuleDict PyType_GetDict PyWeakref_GET_OBJECT
(optional, optional, optional): PyErr_{Fetch,GetExcInfo,NormalizeException}
(_, _, optional): {PyUnstable_Code,_PyCode}_GetExtra
(_, optional): PyIter_NextItem PyWeakref_GetRef PySys_GetOptionalAttr{,String} PyModule_GetToken
(_, _, optional): PyDict_{GetItemRef,GetItemStringRef,Pop,PopString} PyContextVar_Get
  PyObject_GetOptionalAttr{,String} PyMapping_GetOptionalItem{,String}
`;

/** Where a checked function departs from C, for its documentation. */
export const remarks: Readonly<Record<string, string>> = {
  'Py{List,Tuple,StructSequence}_New': 'Every item starts as `None`.',
  'Py{Tuple,StructSequence}_{SetItem,SET_ITEM}':
    'The wrapper must hold the only reference to the tuple. The old item is released.',
  'PyList_SET_ITEM PyCell_SET': 'The old item is released.',
  PySet_Add: 'A `frozenset` is accepted while the wrapper holds the only reference to it.',
  PyByteArray_Resize: 'New bytes are zero.',
  'Py{Bytes,ByteArray}_{AsString,AS_STRING} PyBytes_AsStringAndSize PyUnicode_AsUCS4Copy':
    'The result is a copy of the whole contents.',
  PyDict_Next: 'Start at position 0, and pass each position back. The result is `null` at the end.',
  PyType_GetDict: 'The result is a copy, since the type would not notice a change to the original.',
  'PyFunction_New{,WithQualName}': 'Free variables start as empty cells.',
  PyFunction_SetClosure: 'There must be one cell for each free variable.',
  PyObject_CopyData: 'Both buffers must be C-contiguous.',
  'PyErr_Print{,Ex}': 'A pending `SystemExit` is thrown, where C would end the process.',
  'PyRun_SimpleString{,Flags}':
    'An exception is thrown, where C would print it or end the process.',
};
