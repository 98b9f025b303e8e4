/** Types, descriptors, allocation, modules and import. The words are explained in index.ts. */
export const typesAndModules = `
# Types
new: PyType_{FromSpec,FromSlots,GenericAlloc,GetName,GetQualName,GetModuleName,
  GetFullyQualifiedName,GetModuleByToken} Py_GenericAlias
new never: PyType_GetDict
(_, ?) new: PyType_FromSpecWithBases
(?, _, ?) new: PyType_FromModuleAndSpec
(?, ?, _, ?) new: PyType_FromMetaclass
(_, ?, ?) new: PyType_GenericNew
borrowed: PyType_GetModule{,ByDef}
(_, _, new?): PyType_GetBaseByToken
null-if-set: PyType_Get{Slot,ModuleState}
never pending: PyType_{GetFlags,IsSubtype}
never: PyType_{ClearCache,GetTypeDataSize,SUPPORTS_WEAKREFS} PyUnstable_Type_AssignVersionTag

# Descriptors
new: PyDescr_New{ClassMethod,GetSet,Member,Method,Wrapper} Py{Class,Static}Method_New PyWrapper_New
never: PyDescr_IsData
(memory) new: PyMember_GetOne
(_, _, ?): PyMember_SetOne

# Allocation and the collector
new: _PyObject_New{,Var} PyUnstable_Object_GC_NewWithExtraData
# The result is the argument, whose count is now 1.
borrowed: PyObject_Init{,Var}
never: PyGC_{Collect,Enable,Disable,IsEnabled} PyObject_{GC_IsTracked,GC_IsFinalized,IS_GC}
never pending: PyObject_{GC_Del,GC_UnTrack,CallFinalizer,CallFinalizerFromDealloc,ClearManagedDict}
(_, ?): PyUnstable_GC_VisitObjects
never pending: PyModule_Get{State,Token}_DuringGC PyObject_Get{Item,Type}Data_DuringGC
  PyType_GetModuleState_DuringGC
borrowed never pending: PyType_GetModule{,ByToken}_DuringGC
(_, _, borrowed?) never pending: PyType_GetBaseByToken_DuringGC

# Modules
new: PyModule_{New,NewObject,Create2,FromDefAndSpec2,FromSlotsAndSpec,GetNameObject,GetFilenameObject}
borrowed: PyModule_GetDict PyModuleDef_Init
borrowed never: PyState_FindModule
null-if-set: PyModule_Get{Def,State}
# The value may be the NULL of a call that has just failed.
(_, _, ?) pending: PyModule_AddObjectRef
(_, _, steals?) pending: PyModule_Add
(_, _, steals-on-success?) pending: PyModule_AddObject
(?, ?): PyABIInfo_Check
(?): PyModule_FromSlotsAndSpec
# 3.9 returns a new module and later versions a static definition: not releasing is safe for both.
borrowed: PyInit__imp

# Import
new: PyImport_{Import,ImportModule,ImportModuleNoBlock,ImportModuleAttr,ImportModuleAttrString,
  ReloadModule,AddModuleRef,ExecCodeModule,GetImporter,CreateModuleFromInitfunc}
(_, ?, ?, ?) new: PyImport_ImportModuleLevel{,Object}
(_, _, ?) new: PyImport_ExecCodeModuleEx
(_, _, ?, ?) new: PyImport_ExecCodeModule{Object,WithPathnames}
new null-if-set: PyImport_GetModule
borrowed: PyImport_AddModule{,Object}
borrowed never: PyImport_GetModuleDict
new never: PyImport_GetLazyImportsFilter
(?): PyImport_SetLazyImportsFilter
never: PyImport_GetLazyImportsMode
library: PyImport_{GetMagicTag,ExtendInittab}
(kept, ?) library: PyImport_AppendInittab
`;
