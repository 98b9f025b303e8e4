/**
 * What else may be called while an error is set. CPython calls these on its own ways out of a failure,
 * and in destructors, which run with whatever error is pending. None runs Python code that could see
 * the error, or takes a set indicator for a failure of its own. The words are explained in index.ts.
 */
export const cleanup = `
# A destructor finds its state, its base's slots and its payload
pending: PyModule_Get{State,Def,Dict} PyState_FindModule PyObject_Get{Type,Item}Data
  PyType_Get{Slot,Module,ModuleState,ModuleByDef,ModuleByToken,BaseByToken,TypeDataSize,Dict}
  PyCapsule_IsValid PyCapsule_Get{Pointer,Name,Context,Destructor} PyCapsule_Set{Context,Destructor}
  PyObject_GET_WEAKREFS_LISTPTR _PyObject_GetDictPtr PyWeakref_{GetObject,GetRef,IsDead}

# The collector. PyGC_Collect sets the error aside itself.
pending: PyObject_{GC_Track,GC_IsTracked,GC_IsFinalized,IS_GC,VisitManagedDict}
  PyGC_{Collect,Enable,Disable,IsEnabled} PyUnstable_{TryIncRef,EnableTryIncRef}
  PyUnstable_Object_{IsUniquelyReferenced,IsUniqueReferencedTemporary}

# Emptying a container, or walking one to release what it holds
pending: Py{Dict,Set,List}_Clear PyList_SetSlice PyCell_{Get,Set} PyDict_{Next,GetItemString}
  Py{List,Tuple,Dict,Set,Bytes,ByteArray}_Size Py{List,Tuple,StructSequence}_GetItem
  Py{Bytes,ByteArray}_AsString PyBytesWriter_Get{Data,Size}
# A struct sequence is filled with results that may be NULL, and the indicator is tested afterwards.
pending: PyStructSequence_SetItem

# Undoing what was entered or changed before the call that failed
pending: PyContext_Exit PyMonitoring_ExitScope PyType_Modified PyOS_AfterFork_Parent
  PyThreadState_{Clear,DeleteCurrent,EnterTracing,LeaveTracing} PyInterpreterState_Clear
  PyCriticalSection{,2}_Begin{,Mutex} Py_{Get,Set}RecursionLimit PyFrame_{FastToLocals,LocalsToFast}

# Adding to an exception, or to its traceback
pending: PyException_Set{Traceback,Args} PyEval_Get{Frame,Globals,Builtins,FuncName,FuncDesc}
  PyThreadState_Get{Frame,Dict} PyInterpreterState_Get{Dict,ID} PyCode_Addr2{Line,Location}
  PyFrame_Get{Code,LineNumber,Lasti,Globals,Builtins,Generator}

# Tests of an object's type or value that cannot fail
pending: Py{AIter,Callable,Index,Iter,Mapping,Number,Sequence}_Check PyObject_CheckBuffer
  PyUnicode_CompareWithASCIIString PyUnicode_EqualToUTF8{,AndSize}
  PyUnstable_Long_{IsCompact,CompactValue}
`;
