/** Containers, slices, cells, weak references and capsules. The words are explained in index.ts. */
export const containers = `
# Tuples and struct sequences
new: PyTuple_{New,Pack,GetSlice} PyStructSequence_{New,NewType}
(?) new: PyTuple_FromArray
borrowed: PyTuple_GetItem
borrowed never: PyStructSequence_GetItem
(_, _, steals): PyTuple_SetItem PyStructSequence_SetItem
(inout new): _PyTuple_Resize
indicator: PyStructSequence_InitType

# Lists
new: PyList_{New,GetItemRef,GetSlice,AsTuple}
borrowed: PyList_GetItem
(_, _, steals): PyList_SetItem
(_, _, _, ?): PyList_SetSlice

# Dictionaries
new: PyDict_{New,Copy,Keys,Values,Items} PyDictProxy_New PyODict_New
(?) new: PyFrozenDict_New
borrowed never pending: PyDict_GetItem
borrowed never: PyDict_GetItemString
borrowed null-if-set: PyDict_GetItemWithError
borrowed: PyDict_SetDefault
(_, _, new): PyDict_GetItem{,String}Ref
(_, _, new?): PyDict_Pop{,String}
(_, _, _, new?): PyDict_SetDefaultRef
(_, inout, borrowed?, borrowed?) never: PyDict_Next

# Sets
(?) new: PySet_New PyFrozenSet_New
new: PySet_Pop

# Slices
(?, ?, ?) new: PySlice_New
(_, inout, inout) library: PySlice_AdjustIndices
# Indices out of range give -1 with no exception.
minus-one-if-set: PySlice_GetIndices

# Cells
(?) new: PyCell_New
new null-if-set: PyCell_Get
(_, ?): PyCell_Set

# Weak references
(_, ?) new: PyWeakref_New{Ref,Proxy}
borrowed: PyWeakref_GetObject
(_, new): PyWeakref_GetRef
never: PyObject_GET_WEAKREFS_LISTPTR
pending: PyObject_ClearWeakRefs PyUnstable_Object_ClearWeakRefsNoCallbacks

# Capsules
(_, kept?, ?) new: PyCapsule_New
null-if-set: PyCapsule_Get{Context,Destructor,Name}
(_, ?): PyCapsule_{GetPointer,SetContext,SetDestructor}
(_, kept?): PyCapsule_SetName
(?, ?) never: PyCapsule_IsValid

# Context variables
new: PyContext_{New,Copy,CopyCurrent} PyContextVar_Set
(_, ?) new: PyContextVar_New
(_, ?, new): PyContextVar_Get
`;
