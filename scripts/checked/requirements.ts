/**
 * What C takes on trust, in the notation of api/decisions. src/checked/plan.ts explains the words,
 * and src/checked/kinds.ts defines the Python types. An object that nothing is said of may be of any
 * type, either because C accepts any or because it raises a fitting exception itself.
 */
export const requirements = `
# Objects
(lent): Py_REFCNT PyUnstable_Object_IsUniquelyReferenced
(list|tuple|bytes|bytearray): Py_SIZE
(required): Py_{XNewRef,IsNone,IsTrue,IsFalse} PyObject_{ASCII,Bytes,Repr,Str,Dump}
  PyUnicode_FS{Converter,Decoder}
(required, required): Py_Is PyErr_GivenExceptionMatches
(value): PyObject_Dir PyCell_New
(_, _, required): PyObject_SetAttr{,String} PySequence_SetItem
(_, _, _, required): PySequence_SetSlice
(instance, _, required): PyObject_GenericSetAttr
(instance, unused): PyObject_GenericGetDict
(instance, dict required, unused): PyObject_GenericSetDict
(_, _, 0..5): PyObject_RichCompare{,Bool} PyUnicode_RichCompare Py_RETURN_RICHCOMPARE
(_, exception-class): PyNumber_AsSsize_t
(sequence, 0..): PySequence_ITEM
(list|tuple): PySequence_Fast_GET_SIZE
(list|tuple, index): PySequence_Fast_GET_ITEM
(iterator): PyIter_Next

# Calls
(_, tuple, dict): PyObject_Call PyVectorcall_Call PyCFunction_Call PyEval_CallObjectWithKeywords
(_, tuple): PyObject_CallObject PySys_AuditTuple
(_, _, _, tuple): PyObject_Vectorcall _PyObject_Vectorcall
(_, _, _, dict): PyObject_VectorcallDict
(str, _, _, tuple): PyObject_VectorcallMethod
(_, str): PyObject_CallMethod{NoArgs,OneArg,ObjArgs}
(dict): PyArg_ValidateKeywordArguments

# Numbers
(flag): PyBool_FromLong
(int): PyLong_AS_LONG
(compact-int): PyUnstable_Long_CompactValue
(address): PyLong_FromVoidPtr
(_, unused): PyLong_FromString
(str): PyLong_FromUnicodeObject
(data): PyLong_From{,Unsigned}NativeBytes
(_, filled): PyLong_AsNativeBytes
(float): PyFloat_AS_DOUBLE
(_, unused, exception-class): PyOS_string_to_double

# Tuples and lists
(0..): Py{List,Tuple}_New
(tuple): PyTuple_{Size,GET_SIZE,GetItem,GetSlice}
(tuple, index): PyTuple_GET_ITEM
(tuple lent, _, required): PyTuple_SetItem
(tuple lent, index, required): PyTuple_SET_ITEM
(struct-sequence-type): PyStructSequence_New
(struct-sequence, index): PyStructSequence_{GetItem,GET_ITEM}
(struct-sequence lent, index, required): PyStructSequence_{SetItem,SET_ITEM}
(list): PyList_{Size,GET_SIZE,GetItem,GetItemRef,SetItem,Insert,Append,Extend,Clear,GetSlice,SetSlice,
  Sort,Reverse,AsTuple}
(list, index): PyList_GET_ITEM
(list, index, required): PyList_SET_ITEM

# Dictionaries, sets, slices and cells
(any-dict): PyDict_{Contains,ContainsString,Copy,GetItem,GetItemRef,GetItemString,GetItemStringRef,
  GetItemWithError,Items,Keys,Values,Size,GET_SIZE}
(any-dict, 0..): PyDict_Next
(dict): PyDict_{Clear,DelItem,DelItemString,Pop,PopString,SetDefault,SetDefaultRef,SetItem,
  SetItemString,Update}
(dict, _, flag): PyDict_Merge{,FromSeq2}
(ordered-dict): PyODict_{SetItem,DelItem,GetItem,GetItemString,GetItemWithError,Contains,Size,SIZE}
(set|frozenset): PySet_{Size,GET_SIZE,Contains}
(set|frozenset lent): PySet_Add
(set): PySet_{Clear,Discard,Pop}
(slice): PySlice_Unpack
(slice, 0..): PySlice_GetIndices{,Ex}
(cell): PyCell_{Get,GET}
(cell, value): PyCell_{Set,SET}
(weak-reference): PyWeakref_{GetObject,GET_OBJECT}
(_, value): PyContextVar_{New,Get}

# Bytes and buffers
(octets): PyBytes_FromString PyUnicode_Decode{FSDefault,Locale}
(bytes): PyBytes_{GET_SIZE,AS_STRING,Concat,ConcatAndDel}
(_, required): PyBytes_Concat{,AndDel}
(_, unused, unused): PyBytes_AsStringAndSize
(bytes, flag): PyBytes_Repr
(bytearray): PyByteArray_{Size,GET_SIZE,AsString,AS_STRING}
(bytearray, 0..): PyByteArray_Resize
(memoryview): PyMemoryView_GET_{BASE,BUFFER}
(_, 256..256|512..512, 65..65|67..67|70..70): PyMemoryView_GetContiguous

# Strings
(str): PyUnicode_{GET_LENGTH,KIND,DATA,1BYTE_DATA,2BYTE_DATA,4BYTE_DATA,CHECK_INTERNED,IS_ASCII,
  IS_COMPACT,IS_COMPACT_ASCII,IS_READY,READY,MAX_CHAR_VALUE,GET_SIZE,GET_DATA_SIZE,AS_UNICODE,AS_DATA,
  GetLength,GetSize,ReadChar,Substring,InternInPlace,IsIdentifier,CompareWithASCIIString,EqualToUTF8,
  EqualToUTF8AndSize,EncodeFSDefault,EncodeLocale,BuildEncodingMap,AsUCS4Copy,AsUnicode,
  AsUnicodeAndSize,Translate,Join} PyUnstable_Unicode_GET_CACHED_HASH
(str): PyUnicode_As{ASCII,Latin1,UTF8,UTF16,UTF32,UnicodeEscape,RawUnicodeEscape,Charmap,MBCS}String
(str, index): PyUnicode_READ_CHAR
(str, 0..1114111): PyUnicode_FindChar
(str, str required): PyUnicode_Append{,AndDel}
(str, flag): PyUnicode_Splitlines
(str, unused): PyUnicode_AsWideCharString
(1..2|4..4, data): PyUnicode_FromKindAndData
(0..): PyUnicode_{EncodeCodePage,DecodeCodePageStateful}

# Exceptions
(exception-class): PyErr_{SetString,SetNone,SetObject,Format,FormatV,SetFromErrno,
  SetFromErrnoWithFilename,SetFromErrnoWithFilenameObject,SetImportErrorSubclass} PyExceptionClass_Name
  PyErr_SetExcFromWindowsErr{,WithFilename,WithFilenameObject,WithUnicodeFilename}
  PyErr_SetFromErrnoWithUnicodeFilename
(exception-class, required): PyErr_SetFromErrnoWithFilenameObjects
(exception-class, _, required): PyErr_SetExcFromWindowsErrWithFilenameObjects
(exception-class, _, traceback): PyErr_Restore
(exception-class, _, traceback|None): PyErr_NormalizeException
(exception-class, exception, traceback): PyErr_{SetExcInfo,Display}
(_, exception-class): PyThreadState_SetAsyncExc
(exception): PyErr_{SetRaisedException,SetHandledException,DisplayException} PyExceptionInstance_Class
  PyException_{GetArgs,GetCause,GetContext,GetTraceback,SetTraceback}
(exception, exception): PyException_Set{Cause,Context}
(exception, tuple): PyException_SetArgs
(exception, list): PyUnstable_Exc_PrepReraiseStar
(traceback): PyTraceBack_Print
(decode-error): PyUnicodeDecodeError_{GetEncoding,GetObject,GetReason,GetStart,GetEnd,SetStart,SetEnd,SetReason}
(encode-error): PyUnicodeEncodeError_{GetEncoding,GetObject,GetReason,GetStart,GetEnd,SetStart,SetEnd,SetReason}
(translate-error): PyUnicodeTranslateError_{GetObject,GetReason,GetStart,GetEnd,SetStart,SetEnd,SetReason}
(_, _, dict): PyErr_NewException
(_, _, _, dict): PyErr_NewExceptionWithDoc
(warning-class): PyErr_Warn{,Ex,Format}
(warning-class, _, _, _, _, dict): PyErr_WarnExplicit
(warning-class, _, str, _, str, dict): PyErr_WarnExplicitObject
(warning-class required, _, _, _, dict): PyErr_WarnExplicitFormat
(str): PyErr_{ProgramTextObject,SyntaxLocationObject,RangedSyntaxLocationObject}
(flag): PyErr_PrintEx
needs-error: PyErr_{Print,PrintEx,WriteUnraisable,FormatUnraisable,SyntaxLocation,SyntaxLocationEx,
  SyntaxLocationObject,RangedSyntaxLocationObject} PyTraceBack_Here

# Code, functions and descriptors
(_, 256..258, dict, mapping): PyRun_String{,Flags}
(_, _, 256..258): Py_CompileString{,Flags}
(_, _, 256..258, _, -1..2): Py_CompileStringExFlags
(_, str, 256..258, _, -1..2): Py_CompileStringObject
(closed-code, dict, mapping): PyEval_EvalCode
(_, index): PyCode_Addr2{Line,Location}
(code, 0..): {PyUnstable_Code,_PyCode}_GetExtra
(_, str): PyFrame_GetVar
(code, dict): PyFunction_New
(code, dict, str): PyFunction_NewWithQualName
(function): PyFunction_Get{Annotations,Closure,Code,Defaults,Globals,KwDefaults,Module}
  PyFunction_GET_{ANNOTATIONS,CLOSURE,CODE,DEFAULTS,GLOBALS,KW_DEFAULTS,MODULE}
(function, tuple|None): PyFunction_Set{Defaults,Closure}
(function, dict|None): PyFunction_Set{KwDefaults,Annotations}
(method): PyMethod_{Function,Self,GET_FUNCTION,GET_SELF}
(instance-method): PyInstanceMethod_{Function,GET_FUNCTION}
(c-function): PyCFunction_{GetFlags,GetFunction,GetSelf,GET_FLAGS,GET_FUNCTION,GET_SELF,GET_CLASS}
(descriptor): PyDescr_{NAME,TYPE}
(slot-wrapper): PyWrapper_New
(_, 1..): PyType_GetSlot

# Modules, import and files
(module): PyModule_{GetDict,GetName,GetNameObject,GetFilename,GetFilenameObject,GetDef,GetState,
  GetStateSize,GetToken,AddIntConstant,AddStringConstant,AddType,SetDocString}
(module, _, required): PyModule_Add{,Object,ObjectRef}
# 3.13.0 aborts on a module name that the collector tracks.
(exact-str): PyModule_NewObject PyImport_{AddModuleObject,ImportFrozenModuleObject}
(_, closed-code): PyImport_ExecCodeModule{,Ex,WithPathnames}
(exact-str, closed-code, str, str): PyImport_ExecCodeModuleObject
(_, value): PySys_SetObject
(1..2): PyFile_NewStdPrinter
(0.., _, _, _, _, _, _, flag): PyFile_FromFd

# Dates and times
(date): PyDateTime_GET_{YEAR,MONTH,DAY}
(datetime): PyDateTime_DATE_GET_{HOUR,MINUTE,SECOND,MICROSECOND,FOLD,TZINFO}
(time): PyDateTime_TIME_GET_{HOUR,MINUTE,SECOND,MICROSECOND,FOLD,TZINFO}
(timedelta): PyDateTime_DELTA_GET_{DAYS,SECONDS,MICROSECONDS} PyTimeZone_FromOffset
(timedelta, str): PyTimeZone_FromOffsetAndName
(tuple): PyDate{,Time}_FromTimestamp
# Carrying from one field to the next must not overflow an int.
(-2000000000..2000000000, -2000000000..2000000000): PyDelta_FromDSU

# Functions with a format, or any number of objects
build: Py_{,Va}BuildValue Py{Object,Eval}_Call{Function,Method} PySys_Audit
percent: Py{Unicode,Bytes}_FromFormat{,V} PySys_FormatStd{out,err}
  PyErr_{Format,FormatV,FormatUnraisable,WarnFormat,ResourceWarning,WarnExplicitFormat}
(required) parse: PyArg_Parse
(tuple) parse: PyArg_{ParseTuple,VaParse}
(tuple, dict, _, names) parse: PyArg_{,Va}ParseTupleAndKeywords
(tuple, _, 0.., 0..1000) unpack: PyArg_UnpackTuple
objects: PyTuple_Pack PyObject_Call{Function,Method}ObjArgs
`;
