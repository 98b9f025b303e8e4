/** Exceptions, warnings and signals. The words are explained in index.ts. */
export const exceptions = `
# The error indicator
borrowed never pending: PyErr_Occurred
new never pending: PyErr_GetRaisedException
never pending: PyErr_{Clear,Print,PrintEx,ExceptionMatches}
(?, ?) never pending: PyErr_GivenExceptionMatches
(new, new, new) pending: PyErr_{Fetch,GetExcInfo}
(inout new, inout new, inout new) pending: PyErr_NormalizeException
# Given NULL, these two clear the indicator.
(steals?, steals?, steals?) indicator pending: PyErr_Restore
(steals?) indicator pending: PyErr_SetRaisedException
(?) pending: PyErr_{WriteUnraisable,FormatUnraisable}
pending: PyErr_{SyntaxLocation,SyntaxLocationEx,SyntaxLocationObject,RangedSyntaxLocationObject}
  PyTraceBack_Here
(?): PyErr_SyntaxLocation{,Ex,Object} PyErr_RangedSyntaxLocationObject

# Raising
always: PyErr_{SetString,SetNone,BadArgument,BadInternalCall}
(_, ?) always: PyErr_SetObject
always-null: PyErr_{Format,FormatV,NoMemory,SetFromErrno,SetFromWindowsErr,SetExcFromWindowsErr}
(_, ?) always-null: PyErr_SetFromErrnoWith{Filename,FilenameObject,UnicodeFilename}
  PyErr_SetFromWindowsErrWith{,Unicode}Filename
(_, ?, ?) always-null: PyErr_SetFromErrnoWithFilenameObjects PyErr_SetImportError
(_, _, ?) always-null: PyErr_SetExcFromWindowsErrWith{Filename,FilenameObject,UnicodeFilename}
(_, _, ?, ?) always-null: PyErr_SetImportErrorSubclass PyErr_SetExcFromWindowsErrWithFilenameObjects

# The exception being handled
new never pending: PyErr_GetHandledException
(?) pending: PyErr_SetHandledException
(steals?, steals?, steals?) pending: PyErr_SetExcInfo

# Printing
(?, _, ?): PyErr_Display
new never: PyErr_ProgramText{,Object}

# Warnings
(?): PyErr_{WarnEx,WarnFormat,ResourceWarning}
(?, _, _, _, ?, ?): PyErr_WarnExplicit{,Object}
(?, _, _, ?, ?): PyErr_WarnExplicitFormat

# Exception classes and objects
(_, ?, ?) new: PyErr_NewException
(_, ?, ?, ?) new: PyErr_NewExceptionWithDoc
never pending: PyExceptionClass_Name
new never pending: PyException_Get{Args,Cause,Context,Traceback}
(_, steals?) pending: PyException_Set{Cause,Context}
new: PyUnstable_Exc_PrepReraiseStar PyUnicode{Decode,Encode}Error_GetEncoding
  PyUnicode{Decode,Encode,Translate}Error_Get{Object,Reason}
(_, binary) new: PyUnicode{Decode,Encode}Error_Create
(binary) new: PyUnicodeTranslateError_Create

# Signals
interpreter: PyErr_SetInterrupt{,Ex}
never: PySignal_SetWakeupFd PyOS_InterruptOccurred
library: PyOS_{getsig,setsig}
(_, ?): PyOS_setsig

# Recursion
nonzero: Py_EnterRecursiveCall
never: Py_GetRecursionLimit
pending: Py_{LeaveRecursiveCall,ReprLeave}

# These return a message in place of raising.
(_, ?) interpreter: PyUnstable_DumpTraceback
(_, ?, ?) interpreter: PyUnstable_DumpTracebackThreads
`;
