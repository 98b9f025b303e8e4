/** Reference counting and the abstract objects layer. The words are explained in index.ts. */
export const abstractObjects = `
# Reference counting and identity
(?) pending: Py_IncRef
(steals?) pending: Py_DecRef
new never pending: Py_NewRef
(?) new never pending: Py_XNewRef
borrowed never pending: Py_TYPE
never pending: Py_{REFCNT,SIZE,IS_TYPE,SET_SIZE} PyUnstable_IsImmortal
(?, ?) never pending: Py_Is
(?) never pending: Py_Is{None,True,False}
never: PyUnstable_{TryIncRef,SetImmortal}
  PyUnstable_Object_{EnableDeferredRefcount,IsUniqueReferencedTemporary,IsUniquelyReferenced}

# Object protocol
new: PyObject_{ASCII,Bytes,Repr,Str,Type,RichCompare,GetAttr,GetAttrString,GenericGetAttr,GetItem,
  GetIter,GetAIter} Py_GetConstant
new never: PyObject_SelfIter
borrowed: Py_GetConstantBorrowed
(?) new null-if-set: PyObject_Dir
(_, ?) new: PyObject_{Format,GenericGetDict}
(_, _, ?): PyObject_{SetAttr,SetAttrString,GenericSetAttr}
(_, ?, ?): PyObject_GenericSetDict
(_, _, new): PyObject_GetOptionalAttr{,String}
(?): PyObject_{ASCII,Bytes,Repr,Str,Print,Dump}
pending: PyObject_Dump
never: PyObject_{HasAttr,HasAttrString,GetTypeData,VisitManagedDict,GenericHash} _PyObject_GetDictPtr
(_, _, ?): PyObject_VisitManagedDict
minus-one-if-set: PyObject_LengthHint
always: PyObject_HashNotImplemented
library: PyHash_GetFuncDef Py_Hash{Buffer,Pointer}
(?): Py_HashPointer

# Call protocol
never: PyCallable_Check PyVectorcall_Function
library: PyVectorcall_NARGS
new: PyObject_Call{NoArgs,OneArg,FunctionObjArgs,MethodObjArgs}
(_, ?) new: PyObject_Call{Object,Function} PyEval_CallFunction
(_, _, ?) new: PyObject_{Call,CallMethod} PyVectorcall_Call PyCFunction_Call PyEval_CallMethod
(_, ?, ?) new: PyEval_CallObjectWithKeywords
(_, ?, _, ?) new: PyObject_Vectorcall{,Dict}
(_, _, _, ?) new: PyObject_VectorcallMethod

# Number protocol
never: PyNumber_Check PyIndex_Check
new: PyNumber_{,InPlace}{Add,Subtract,Multiply,MatrixMultiply,FloorDivide,TrueDivide,Remainder,
  Power,Lshift,Rshift,And,Or,Xor}
  PyNumber_{Divmod,Negative,Positive,Absolute,Invert,Long,Float,Index,ToBase}
(_, ?) minus-one-if-set: PyNumber_AsSsize_t

# Sequence and mapping protocols
never: PySequence_Check PyMapping_{Check,HasKey,HasKeyString}
new: PySequence_{Concat,Repeat,InPlaceConcat,InPlaceRepeat,GetItem,GetSlice,List,Tuple,Fast}
  PyMapping_{GetItemString,Keys,Values,Items}
(_, _, ?): PySequence_SetItem
(_, _, _, ?): PySequence_SetSlice
(_, _, new): PyMapping_GetOptionalItem{,String}

# Iterator protocol
never: PyIter_Check PyAIter_Check
new null-if-set: PyIter_Next
(_, new): PyIter_NextItem
(_, _, new) negative: PyIter_Send
new: PySeqIter_New PyCallIter_New

# Buffer protocol
never: PyObject_{CheckBuffer,CheckReadBuffer}
pending: PyBuffer_Release
library: PyBuffer_IsContiguous
(_, array) library: PyBuffer_GetPointer
(_, array, array) library: PyBuffer_FillContiguousStrides
(?, ?, ?): PyBuffer_FillInfo
new: PyMemoryView_From{Object,Buffer,Memory} PyMemoryView_GetContiguous PyPickleBuffer_FromObject

# Parsing arguments and building values
zero: PyArg_{Parse,ParseArray,ParseArrayAndKeywords,ParseTuple,ParseTupleAndKeywords,UnpackTuple,
  VaParse,VaParseTupleAndKeywords,ValidateKeywordArguments}
(?): PyArg_{Parse,ParseArray}
(?, _, ?): PyArg_ParseArrayAndKeywords
(_, ?): PyArg_UnpackTuple
(_, ?, _, array): PyArg_{,Va}ParseTupleAndKeywords
new: Py_{,Va}BuildValue
`;
