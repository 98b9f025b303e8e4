/** Which functions of the table the checked API offers, and why not the others. */
import { expandNames } from '../../api/decisions/notation.ts';
import type { FunctionInfo } from '../../src/capi/table-types.ts';

/** These involve no object directly, but belong with those that do. */
const ALSO = new Set(
  expandNames(`PyErr_{Clear,Print,PrintEx,BadArgument,CheckSignals,SyntaxLocation,SyntaxLocationEx}
    PyErr_FormatUnraisable PySys_{Audit,FormatStdout,FormatStderr} PyRun_SimpleString{,Flags}
    PyGC_{Collect,Enable,Disable,IsEnabled} PyImport_ImportFrozenModule PyCodec_KnownEncoding
    PyCapsule_Import PyConfig_GetInt`),
);

export function touchesObjects({ name, returns, parameters }: FunctionInfo): boolean {
  const takesObjects = parameters.some(
    ({ object, type }) => object ?? type === 'PyObject *const *',
  );
  return takesObjects || returns !== undefined || ALSO.has(name);
}

/** By reason, the functions whose arguments could be checked but whose effect cannot be made safe. */
const UNSAFE: Readonly<Record<string, string>> = {
  'They change reference counts, which wrappers own': `Py_{,X}{INCREF,DECREF,SETREF} Py_{Inc,Dec}Ref
    Py_{CLEAR,SET_REFCNT} PyUnstable_{TryIncRef,EnableTryIncRef,SetImmortal} PyUnicode_InternImmortal
    PyUnstable_Object_{EnableDeferredRefcount,IsUniqueReferencedTemporary}`,
  'They allocate an object without initializing it, or change its header': `_PyObject_New{,Var}
    PyObject_{New,NEW,NewVar,NEW_VAR,GC_New,GC_NewVar,GC_Resize,Init,InitVar,INIT,INIT_VAR}
    PyUnstable_Object_GC_NewWithExtraData PyType_Generic{Alloc,New} Py_SET_{TYPE,SIZE}`,
  'They are steps of a destructor or of the garbage collector': `Py_VISIT
    PyObject_{CallFinalizer,CallFinalizerFromDealloc,ClearWeakRefs,ClearManagedDict,VisitManagedDict}
    PyUnstable_Object_ClearWeakRefsNoCallbacks PyModule_Get{State,Token}_DuringGC
    PyObject_Get{Item,Type}Data_DuringGC PyType_Get{Module,ModuleState,ModuleByToken,BaseByToken}_DuringGC`,
  'They build an immutable object in place, and it is invalid until they are done': `
    PyUnicode_{New,Fill,WriteChar,CopyCharacters,Resize} _Py{Bytes,Tuple}_Resize`,
  'They run or make bytecode and frames that nothing verifies': `PyCode_{New,NewWithPosOnlyArgs,Optimize}
    PyUnstable_Code_New{,WithPosOnlyArgs} PyEval_Eval{CodeEx,Frame,FrameEx} PyFrame_{LocalsToFast,BlockPop,BlockSetup}
    Py{Gen,Coro,AsyncGen}_New PyGen_NewWithQualName PyUnstable_PerfTrampoline_CompileCode`,
  "They expose or redo the interpreter's private state": `PyThreadState_GetDict PyInit__imp PyModule_Exec
    PySequence_Fast_ITEMS _PyObject_GetDictPtr PyObject_{GET_WEAKREFS_LISTPTR,GetTypeData,GetItemData}
    PyST_GetScope`,
  'They hand out C memory or a resource that the caller must look after': `Py_fopen
    PyUnicode_AsUnicodeCopy PyObject_As{Char,Read,Write}Buffer Py_SymtableStringObject
    Py_BEGIN_CRITICAL_SECTION{,2}`,
  'C code trusts what a capsule holds':
    'PyCapsule_{New,SetContext,SetDestructor,SetName,SetPointer}',
};

export const unsafeNames = new Map(
  Object.entries(UNSAFE).flatMap(([reason, list]) =>
    expandNames(list).map((name) => [name, reason] as const),
  ),
);

/** The reason for a function with a parameter that has no role in a checked call. */
export const TAKES_POINTER =
  'They take a pointer to C memory, a struct, a file or a C function, which cannot be verified';
