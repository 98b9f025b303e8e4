/** Start-up, configuration, threads, memory and `sys`. The words are explained in index.ts. */
export const runtime = `
# Starting and stopping
library: Py_{Initialize,InitializeEx,InitializeFromConfig,InitializeFromInitConfig,IsInitialized,
  IsFinalizing,Finalize,FinalizeEx,RunMain,PreInitialize,ExitStatusException,Exit,FatalError,AtExit}
  _Py_InitializeMain
(_, array) library: Py_{Main,BytesMain,FrozenMain}
(_, _, array) library: Py_PreInitializeFrom{,Bytes}Args
# Given no configuration, these report an error.
(?): Py_PreInitialize{,FromArgs,FromBytesArgs} Py_InitializeFrom{,Init}Config
(_, _, ?): PyUnstable_AtExit

# Process-wide parameters
library: Py_Get{BuildInfo,Compiler,Copyright,Platform,Version,ArgcArgv}
text library: Py_Get{ExecPrefix,Path,Prefix,ProgramFullPath,ProgramName,PythonHome} Py_GETENV
(kept?) library: Py_Set{ProgramName,PythonHome}
(?) library: Py_SetPath
(?, ?) library: Py_SetStandardStreamEncoding
(_, ?) library: Py_DecodeLocale
# Its result comes from PyMem_Malloc.
(_, ?) never pending: Py_EncodeLocale

# Configuration
library: Py{,Pre}Config_Init{Isolated,Python}Config PyConfig_{Clear,Read,SetArgv,SetBytesArgv}
  PyStatus_{Ok,NoMemory,Exit,Exception,IsError,IsExit} PyWideStringList_{Append,Insert}
  PyInitConfig_{Create,GetExitCode,GetInt,GetStr,GetStrList,HasOption,SetInt,SetStr,SetStrList}
# The second argument is the address of a member of the configuration.
(?, array, ?) library: PyConfig_Set{,Bytes}String
(_, _, _, array) library: PyConfig_SetWideStringList
(kept) library: PyStatus_Error
(?) library: PyInitConfig_Free
(?): PyInitConfig_HasOption
(_, array) library: PyInitConfig_FreeStrList
(_, text) library: PyInitConfig_GetError
(_, kept, ?) library: PyInitConfig_AddModule
new: PyConfig_{Get,Names}

# The sys module
borrowed never pending: PySys_GetObject
borrowed: PySys_GetXOptions
new: PySys_GetAttr{,String}
(_, new): PySys_GetOptionalAttr{,String}
(_, ?): PySys_{SetObject,Audit,AuditTuple}
(_, array?): PySys_SetArgv{,Ex}
never: PySys_HasWarnOptions
pending: PySys_{Write,Format}Std{out,err}
# With no thread state these only take a note for the next start.
gil-once-running: PySys_{AddWarnOption,AddXOption,ResetWarnOptions}
(_, ?) gil-once-running minus-one-if-set: PySys_AddAuditHook

# The GIL
interpreter: PyEval_{AcquireLock,ReleaseLock,AcquireThread,RestoreThread} PyGILState_Ensure
  PyThreadState_Ensure{,FromView}
never pending: PyEval_{SaveThread,ReleaseThread} PyGILState_Release PyThreadState_Release
library: PyEval_{InitThreads,ThreadsInitialized} PyGILState_{Check,GetThisThreadState}
  PyThreadState_GetUnchecked
(?) interpreter: PyThreadState_Swap

# Thread and interpreter states
never pending: PyThreadState_{Get,GetID,GetInterpreter} PyInterpreterState_Get
interpreter: PyThreadState_{New,Delete,Next} PyInterpreterState_{New,Delete,Next,ThreadHead}
  PyInterpreterView_FromMain
library: PyInterpreterState_{Head,Main} PyInterpreterGuard_{FromView,Close} PyInterpreterView_Close
(?): PyInterpreterState_GetID PyInterpreterView_Close
borrowed never: Py{Thread,Interpreter}State_GetDict
new never: PyThreadState_GetFrame
new: PyUnstable_InterpreterState_GetMainModule PyThread_GetInfo
(_, ?) never: PyThreadState_SetAsyncExc
never: Py_NewInterpreter _PyInterpreterState_{GetEvalFrameFunc,IsSpecializationEnabled}
(_, ?): _PyInterpreterState_SetEvalFrameFunc
(_, ?) interpreter: Py_AddPendingCall

# Threads, locks and thread-local storage
library: PyThread_{init_thread,exit_thread,get_thread_ident,get_thread_native_id,allocate_lock,
  free_lock,acquire_lock,acquire_lock_timed,release_lock,ReInitTLS,create_key,delete_key,
  delete_key_value,get_key_value} PyThread_tss_{alloc,create,delete,get,is_created}
  PyMutex_{Lock,Unlock,IsLocked}
(?) library: PyThread_tss_free
(?): PyThread_free_lock
(_, ?) library: PyThread_{start_new_thread,set_key_value,tss_set}
never: PyThread_{get,set}_stacksize
pending: PyCriticalSection{,2}_End
# Where there is a GIL, these do nothing.
(?): PyCriticalSection{,2}_{Begin,End}
(?, ?): PyCriticalSection_BeginMutex
(?, ?, ?): PyCriticalSection2_BeginMutex

# Memory. An allocator that fails returns NULL and sets no exception.
library: PyMem_{RawMalloc,RawCalloc,GetAllocator} PyObject_GetArenaAllocator
gil-once-running: PyMem_{SetAllocator,SetupDebugHooks} PyObject_SetArenaAllocator
(?) library: PyMem_Raw{Realloc,Free}
never pending: Py{Mem,Object}_{Malloc,Calloc}
(?) never pending: Py{Mem,Object}_{Realloc,Free}
interpreter: PyTraceMalloc_{Track,Untrack}
`;
