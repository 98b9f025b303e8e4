/** Code, frames, functions, files and running source. The words are explained in index.ts. */
export const execution = `
# Running and compiling source
new: PyRun_{String,StringFlags,File,FileEx,FileFlags,FileExFlags}
  Py_CompileString{,Flags,ExFlags,Object} PyEval_EvalFrame{,Ex}
(_, _, _, ?): PyRun_String{,Flags}
(_, _, _, _, ?): PyRun_File{,Ex,Flags,ExFlags}
(_, _, ?) new: PyEval_EvalCode
(_, _, ?, ?, _, ?, _, ?, _, ?, ?) new: PyEval_EvalCodeEx
# These print an exception and clear it before they return -1.
never: PyRun_{Any,Simple}File{,Ex,ExFlags} PyRun_AnyFileFlags PyRun_SimpleString{,Flags}
  PyRun_Interactive{One,Loop}{,Flags} PyRun_InteractiveOneObject
(_, ?): PyRun_AnyFile{,Ex,Flags,ExFlags}
(required) never: PyEval_MergeCompilerFlags
library: PyCompile_OpcodeStackEffect{,WithJump}
(_, ?) null-if-set: PyOS_Readline

# Code objects
new: PyCode_{New,NewWithPosOnlyArgs,NewEmpty,GetCode,GetVarnames,GetCellvars,GetFreevars,Optimize}
  PyUnstable_Code_New{,WithPosOnlyArgs}
never: PyCode_Addr2{Line,Location} {PyUnstable_Eval,_PyEval}_RequestCodeExtraIndex
(?): {PyUnstable_Eval,_PyEval}_RequestCodeExtraIndex
(_, _, ?): {PyUnstable_Code,_PyCode}_SetExtra

# Frames and reflection
new never: PyFrame_Get{Builtins,Code,Generator,Globals} PyUnstable_InterpreterFrame_GetCode
  PyEval_GetFrame{Builtins,Globals}
new null-if-set: PyFrame_GetBack PyEval_GetFrameLocals
new: PyFrame_Get{Locals,Var,VarString}
(_, _, _, ?) new: PyFrame_New
never: PyFrame_{GetLasti,GetLineNumber,BlockPop} PyUnstable_InterpreterFrame_Get{Lasti,Line}
  PyEval_GetFuncDesc
borrowed never: PyEval_Get{Builtins,Frame,Globals}
borrowed null-if-set: PyEval_GetLocals

# Generators and coroutines
(steals) new: PyGen_New
(steals, ?, ?) new: PyGen_NewWithQualName PyCoro_New PyAsyncGen_New
new never: PyGen_GetCode

# Functions and methods
new: PyFunction_New PyMethod_New PyInstanceMethod_New
(_, _, ?) new: PyFunction_NewWithQualName
borrowed: PyFunction_Get{Code,Globals} PyMethod_{Function,Self} PyInstanceMethod_Function
borrowed null-if-set: PyFunction_Get{Module,Defaults,KwDefaults,Closure,Annotations}
  PyCFunction_GetSelf
(_, ?): PyFunction_SetVectorcall
(_, ?) new: PyCFunction_New
(_, ?, ?) new: PyCFunction_NewEx
(_, ?, ?, ?) new: PyCMethod_New
null: PyCFunction_GetFunction

# Files
(_, ?, _, _, ?, ?, ?) new: PyFile_FromFd
new: PyFile_{GetLine,NewStdPrinter,OpenCode,OpenCodeObject} PyOS_FSPath
(_, ?) gil-once-running minus-one-if-set: PyFile_SetOpenCodeHook
(_, _, _, ?) library: Py_UniversalNewlineFgets
# From 3.12 it reads the current interpreter's configuration.
(_, ?) never pending: Py_FdIsInteractive
library: Py_fclose

# Profiling and tracing
(?, ?): PyEval_Set{Profile,Trace}{,AllThreads}
(?, ?): PyRefTracer_SetTracer
never: PyRefTracer_GetTracer
(?, inout): PyMonitoring_EnterScope
never: PyUnstable_{CopyPerfMapFile,PerfMapState_Init,WritePerfMapEntry}
  PyUnstable_PerfTrampoline_SetPersistAfterFork
minus-one-if-set: PyUnstable_PerfTrampoline_CompileCode

# The parser and compiler of 3.9
new: PyAST_Compile{Ex,Object} PyNode_Compile PySymtable_Lookup
(_, steals-on-success): PyArena_AddPyObject
null: PyAST_FromNode{,Object}
zero: PyAST_Validate
always: PyParser_SetError
never: PyNode_{New,AddChild} PyST_GetScope
  PyParser_Parse{File,FileFlags,FileFlagsEx,FileObject,String,StringFlags,StringFlagsFilename,
  StringFlagsFilenameEx,StringObject}
(_, _, _, _, _, inout): PyParser_ParseString{FlagsFilenameEx,Object}
(_, _, ?, _, _, ?, ?, _, inout): PyParser_ParseFile{FlagsEx,Object}
(_, _, ?, _, _, ?, ?): PyParser_ParseFileFlags
(_, _, _, _, ?, ?): PyParser_ParseFile
(_, _, ?, _, ?, ?, _, ?): PyParser_ASTFromFile{,Object}
pending: PyArena_Free PyNode_Free PySymtable_Free PyParser_ClearError
(?): PyNode_{Free,ListTree}
library: PyToken_{OneChar,TwoChars,ThreeChars}
`;
