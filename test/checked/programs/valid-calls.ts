/**
 * Arguments with which a function succeeds, as Python expressions over samples.py. They are those
 * of the checked function, so outputs are left out. A function that is not listed gets a sample of
 * the kind that each parameter requires.
 */
import { expandNames } from '../../../api/decisions/notation.ts';

const CALLS = String.raw`
PyNumber_{,InPlace}{Add,Subtract,FloorDivide,TrueDivide,Or,Xor} PyNumber_Divmod = big() * 999, big() // 9
PyNumber_{,InPlace}{Remainder,And} = big(), big() - 9999
PyNumber_{,InPlace}{Lshift,Rshift} = big(), 2
PyNumber_{,InPlace}Multiply = 50, 60
PyNumber_{,InPlace}Power = big(), 2, None
PyNumber_{Absolute,Float,Index,Invert,Long,Negative,Positive} PyFloat_AsDouble = big()
PyComplex_{AsCComplex,ImagAsDouble,RealAsDouble} PyLong_{GetSign,IsNegative,IsPositive,IsZero} = big()
PyLong_As{Double,Int,Int32,Int64,Long,LongAndOverflow,LongLong,LongLongAndOverflow,Pid,Size_t} = big()
PyLong_As{Ssize_t,UInt32,UInt64,VoidPtr} PyLong_AsUnsigned{Long,LongLong}{,Mask} PyObject_AsFileDescriptor = big()
PyLong_From{Int32,Int64,Long,LongLong,Pid,Size_t,Ssize_t,UInt32,UInt64,UnsignedLong,UnsignedLongLong} = 100000
PyNumber_AsSsize_t = big(), Failure
PyNumber_ToBase = big(), 16
PyLong_AsNativeBytes = big(), bytes(8), 8, -1
PyLong_From{String,UnicodeObject} = text('100000'), 10
PyLong_FromUnicode = '100000', 6, 10
PyFloat_FromString = text('1.5')
PyOS_string_to_double = '1.5', Failure
PyUnicode_FromOrdinal = 0x1F600

PyObject_{GetAttr,GenericGetAttr,GetOptionalAttr,HasAttr,HasAttrWithError,DelAttr} = Thing(), text('name')
PyObject_{SetAttr,GenericSetAttr} = Thing(), text('name'), Thing()
PyObject_{GetItem,DelItem} PyMapping_{DelItem,GetOptionalItem,HasKey,HasKeyWithError} = table(), text('name')
PyMapping_{DelItem,GetItem,GetOptionalItem,HasKey}String PyMapping_HasKeyStringWithError PyObject_DelItemString = table(), 'name'
PyDict_{Contains,GetItem,GetItemRef,GetItemWithError,DelItem,Pop} = table(), text('name')
PyODict_{Contains,DelItem,GetItem,GetItemWithError} = a('ordered-dict'), text('name')
PyObject_SetItem PyMapping_SetItemString = table(), text('name'), Thing()
PyMapping_{Items,Keys,Length,Size,Values} PyDictProxy_New PyFrozenDict_New = table()
PyDict_Update = table(), table()
PyDict_Merge = table(), table(), 1
PyDict_MergeFromSeq2 = table(), [(text(), Thing())], 1
PyDict_Next = table(), 0
PyObject_{GetIter,Length,Size} PySeqIter_New PySequence_{Length,List,Size,Tuple} Py{,Frozen}Set_New = items()
PyObject_LengthHint PySequence_{DelItem,GetItem,InPlaceRepeat,Repeat} = items(), 2
PySequence_{Concat,InPlaceConcat} PyList_Extend = items(), items()
PySequence_{Contains,Count,In,Index} = items(), text()
PySequence_{DelSlice,GetSlice} PyList_GetSlice = items(), 0, 2
PyTuple_GetSlice = a('tuple'), 0, 2
PySequence_SetItem = items(), 1, Thing()
Py{Sequence,List}_SetSlice = items(), 0, 2, items()
PySequence_Fast = a('set'), 'message'
PyTuple_Pack = 2, Thing(), Thing()
PyTuple_FromArray = [Thing(), Thing()], 2
PySlice_GetIndices{,Ex} = a('slice'), 3
PyObject_Is{Instance,Subclass} = fresh_type(), type
PyObject_RichCompare{,Bool} = Thing(), Thing(), 0
PyObject_Format = big(), text('>9')
PyObject_GetAIter = stream()
PyIter_NextItem = a('iterator')
PyIter_Send = generator(), None
PyWeakref_{GetRef,IsDead} = a('weak-reference')
PyWrapper_New = a('slot-wrapper'), Thing()
PyDescr_IsData = a('descriptor')
Py_GenericAlias = list, fresh_type()
PyType_GetModule{,State} = MODULE_TYPE
PyType_GetSlot = fresh_type(), 66
PyCapsule_{GetContext,GetDestructor,GetName} = datetime.datetime_CAPI
PyCapsule_{GetPointer,IsValid} = datetime.datetime_CAPI, 'datetime.datetime_CAPI'
PyCapsule_Import = 'datetime.datetime_CAPI', 0
PyContext_{Copy,Enter,Exit} = contextvars.Context()
PyContextVar_{Get,Set} = VARIABLE, Thing()
PyContextVar_Reset = VARIABLE, VARIABLE.set([1])
PyDict_{Watch,Unwatch} = watchers[0], table()
PyType_{Watch,Unwatch} = watchers[1], fresh_type()

PyObject_CallMethodNoArgs = Thing(), text('method')
PyObject_CallMethod{OneArg,ObjArgs} = Thing(), text('method'), Thing()
PyObject_CallFunctionObjArgs = Thing(), Thing(), Thing()
Py{Object,Eval}_CallFunction = Thing(), 'Ois', Thing(), 1, 'a'
Py{Object,Eval}_CallMethod = Thing(), 'method', 'Ois', Thing(), 1, 'a'
{,_}PyObject_Vectorcall = Thing(), [Thing(), Thing()], 1, (text(),)
PyObject_VectorcallDict = Thing(), [Thing()], 1, table()
PyObject_VectorcallMethod = text('method'), [Thing(), Thing()], 1, (text(),)
PyVectorcall_Call = function(), (Thing(),), {text('second'): Thing()}
PyCFunction_Call = sorted, (items(),), {}
Py_BuildValue = '(Oids#y[S]{sC}D)', Thing(), 1, 0.5, 'abc', 2, b'x', Thing(), 'k', 65, 1j
Py_VaBuildValue = '(Oi)', [Thing(), 1]
PyArg_Parse = big(), 'i'
PyArg_ParseTuple = (big(), text(), data(), items()), 'isy#O!|d', list
PyArg_VaParse = (big(),), 'i', []
PyArg_ParseTupleAndKeywords = (big(),), table(), 'i|OO', ['first', 'name', 'other']
PyArg_VaParseTupleAndKeywords = (big(),), table(), 'i|OO', ['first', 'name', 'other'], []
PyArg_UnpackTuple = a('tuple'), 'name', 1, 4

PyBytes_{AsString,AsStringAndSize,Size} PyByteArray_FromObject PyMemoryView_FromObject PyPickleBuffer_FromObject = data()
PyBytes_FromObject PyObject_Bytes = a('bytearray')
PyBytes_{Concat,ConcatAndDel} PyByteArray_Concat = data(), data()
PyBytes_Join = data(), [data(), data()]
PyBytes_FromFormat = '%s %d', 'a', 1
PyBytes_FromFormatV = '%s %d', ['a', 1]
PyObject_CopyData = a('bytearray'), data()
PyMemoryView_GetContiguous = data(), 256, 67
PyPickleBuffer_{GetBuffer,Release} = pickle.PickleBuffer(data())
PyMarshal_WriteObjectToString = items(), 4
PyMarshal_ReadObjectFromString = b'[\0\0\0\0', 5

PyUnicode_{AsUTF8,AsUTF8AndSize,FSConverter,FSDecoder,FromObject} PyOS_FSPath = text()
PyUnicode_{Compare,Concat,Contains,Equal,Partition,RPartition} = text(), text('me')
PyUnicode_{Split,RSplit} = text(), text('me'), -1
PyUnicode_Replace = text(), text('me'), text('you'), -1
PyUnicode_RichCompare = text(), text(), 2
PyUnicode_Count = text(), text('me'), 0, 9
PyUnicode_{Find,Tailmatch} = text(), text('me'), 0, 9, 1
PyUnicode_Substring = text(), 1, 5
PyUnicode_Format = text('%r'), Thing()
PyUnicode_Join = text(), items()
PyUnicode_Translate = text(), {115: 116}, 'strict'
PyUnicode_AsCharmapString = text('aa'), {97: 98}
PyUnicode_DecodeCharmap = b'aa', 2, {97: 98}, 'strict'
PyUnicode_{Encode,Translate}Charmap = 'aa', 2, {97: 98}, 'strict'
PyUnicode_BuildEncodingMap = ''.join(map(chr, range(256)))
PyUnicode_AsEncoded{Object,String} PyCodec_Encode = text(), 'utf-8', 'strict'
PyUnicode_As{DecodedObject,DecodedUnicode,EncodedUnicode} = text(), 'rot13', 'strict'
PyUnicode_FromEncodedObject PyCodec_Decode = data(), 'utf-8', 'strict'
PyUnicode_DecodeUTF{16,32}{,Stateful} = b'a\0\0\0b\0\0\0', 8, 'strict', -1
PyUnicode_EncodeCodePage = 65001, text(), 'strict'
PyUnicode_FromKindAndData = 4, b'a\0\0\0b\0\0\0', 2
PyUnicode_FromFormat PySys_FormatStd{out,err} PyErr_FormatUnraisable = '%U %R %V %5d %s', Text('a'), Thing(), None, 'b', 1, 'c'
PyUnicode_FromFormatV = '%R', [Thing()]
PyCodec_{BackslashReplace,Ignore,NameReplace,Replace,Strict,XMLCharRefReplace}Errors = a('encode-error')
PyCodec_LookupError = 'strict'
PyCodec_{Register,Unregister} = lambda name: None

PyErr_Format = Failure, '%R', Thing()
PyErr_FormatV = Failure, '%R', [Thing()]
PyErr_NewException = 'sample.Error', Failure, table()
PyErr_NewExceptionWithDoc = 'sample.Error', 'text', Failure, table()
PyErr_SetRaisedException = raised()
PyErr_ProgramText{,Object} = text(os.__file__), 1
PyErr_WarnExplicit{,Object} = UserWarning, text(), text(), 1, text(), {}
PyException_SetTraceback = raised(), a('traceback')
PyTraceBack_Print = a('traceback'), io.StringIO()
PyUnstable_Exc_PrepReraiseStar = raised(), [raised()]
PyThreadState_SetAsyncExc = 0, Failure

PyRun_String{,Flags} = '[1]', 258, table(), table()
PyRun_SimpleString{,Flags} = '[1]'
Py_CompileString{,Flags} = '[1]', 'sample.py', 258
Py_CompileString{ExFlags,Object} = '[1]', text('sample.py'), 258, None, -1
PyCode_Addr2{Line,Location} = a('code'), 0
{PyUnstable_Code,_PyCode}_GetExtra = a('code'), 0
PyFrame_GetBack = (lambda: (lambda: sys._getframe())())()
PyFrame_GetVar = suspended(), text('name')
PyFunction_SetClosure = function(), (a('cell'),)
PyModule_Get{Def,State} = math

PyImport_{Import,GetModule} = text('math')
PyImport_ImportModule{,NoBlock} = 'math'
PyImport_ImportModuleEx = 'os', table(), table(), [text('path')]
PyImport_ImportModuleLevel{,Object} = text('os'), table(), table(), [text('path')], 0
PyImport_ImportModuleAttr{,String} = text('math'), text('pi')
PyImport_ReloadModule = __import__('keyword')
PyImport_GetImporter = os.path.dirname(os.__file__)
PySys_Get{Attr,AttrString,OptionalAttr,OptionalAttrString,Object} = text('path')
PySys_Audit = 'sample.event', 'O', Thing()
PyConfig_Get = 'argv'
PyConfig_GetInt = 'verbose'
PyConfig_Set = 'argv', items()
PyFile_FromFd = DEVNULL, 'name', 'r', -1, 'utf-8', 'strict', '\n', 0
PyFile_GetLine = io.StringIO('a line'), 0
PyFile_OpenCode{,Object} = text(os.devnull)
PyFile_WriteObject = Thing(), io.StringIO(), 0
PyFile_WriteString = 'text', io.StringIO()
PyDate_FromDate = 2024, 2, 29
PyDate{,Time}_FromTimestamp = (big(),)
`;

/** Raw-only functions, for the experiment. An int serves for a pointer. */
const RAW_CALLS = String.raw`
Py_{,X}DECREF Py_DecRef = Thing()
Py_CLEAR = Thing()
Py_{,X}SETREF = Thing(), Thing()
_PyObject_New PyObject_{New,NEW} = object
PyType_GenericAlloc = fresh_type(), 0
PyType_GenericNew = fresh_type(), (), NULL
PyUnicode_New = 9, 127
PyUnicode_Resize = text(), 4
PyUnicode_WriteChar = text(), 1, 65
PyUnicode_Fill = text(), 1, 2, 65
PyUnicode_CopyCharacters = text(), 0, text(), 0, 2
_PyBytes_Resize = data(), 4
_PyTuple_Resize = a('tuple'), 2
PyCapsule_New = 8, None, None
PyCode_Optimize = data(), [], (), data()
PyEval_EvalCodeEx = a('closed-code'), table(), NULL, None, 0, None, 0, None, 0, NULL, NULL
PyFrame_New = addresses['thread'], a('closed-code'), table(), table()
PyCFunction_New = addresses['method'], Thing()
PyCFunction_NewEx = addresses['method'], Thing(), text()
PyCMethod_New = addresses['method'], Thing(), text(), NULL
PyDescr_New{Method,ClassMethod} = fresh_type(), addresses['method']
PyDescr_NewGetSet = fresh_type(), addresses['getset']
PyDescr_NewMember = fresh_type(), addresses['member']
PyMember_GetOne = id(kept(slice(Thing()))), addresses['member']
PyMemoryView_FromMemory = addresses['method'], 8, 256
PyModuleDef_Init = addresses['module']
PyModule_FromDefAndSpec = addresses['module'], math.__spec__
PyModule_FromDefAndSpec2 = addresses['module'], math.__spec__, sys.api_version
PyType_FromSpec = addresses['spec']
PyType_FromSpecWithBases = addresses['spec'], (fresh_type(),)
PyType_FromModuleAndSpec = module(), addresses['spec'], NULL
PyType_FromMetaclass = type, module(), addresses['spec'], NULL
PyType_GetModuleBy{Def,Token} = MODULE_TYPE, addresses['module']
PyType_GetModuleByToken_DuringGC = MODULE_TYPE, addresses['module']
PyType_GetModule_DuringGC = MODULE_TYPE
PyInterpreterState_GetDict = addresses['interpreter']
PyThreadState_GetFrame = addresses['thread']
PyThreadState_GetDict =
`;

/** Arguments with which a function that steals fails, to see whether it steals even then. */
const FAILING_CALLS = String.raw`
PyList_SetItem = items(), 9, Thing()
PyTuple_SetItem = a('tuple'), 9, Thing()
PyModule_Add{,Object} = Thing(), 'name', Thing()
PyBytes_Concat{,AndDel} = data(), Thing()
PyUnicode_Append{,AndDel} = text(), Thing()
_Py{Bytes,Tuple}_Resize = Thing(), 2
`;

function read(list: string): Map<string, string> {
  return new Map(
    list.split('\n').flatMap((line) => {
      const [, names = '', expressions = ''] = /^(.*?) =(.*)$/.exec(line) ?? [];
      return expandNames(names).map((name) => [name, expressions.trim()] as const);
    }),
  );
}

export const validCalls = read(CALLS);
export const failingCalls = read(FAILING_CALLS);
export const validRawCalls = read(RAW_CALLS);
