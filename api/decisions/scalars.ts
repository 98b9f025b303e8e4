/** Numbers, and their conversion to and from text. The words are explained in index.ts. */
export const scalars = `
# Integers
new never: PyBool_FromLong
new: PyLong_From{Long,UnsignedLong,LongLong,UnsignedLongLong,Ssize_t,Size_t,Double,Int32,Int64,
  UInt32,UInt64,NativeBytes,UnsignedNativeBytes,UnicodeObject} PyLong_GetInfo PyLongWriter_Finish
(?) new: PyLong_FromVoidPtr
(_, ?) new: PyLong_FromString
(binary) new: PyLong_FromUnicode
minus-one-if-set: PyLong_As{Int,Ssize_t}
null-if-set: PyLong_AsVoidPtr
(_, ?): PyLong_AsNativeBytes
never: PyUnstable_Long_{IsCompact,CompactValue}
library: PyLong_GetNativeLayout
pending: PyLong_FreeExport
(?) pending: PyLongWriter_Discard

# Floating-point and complex numbers
new: PyFloat_{FromDouble,FromString,GetInfo} PyComplex_From{Doubles,CComplex}
library: PyFloat_Get{Max,Min} _Py_c_{sum,diff,neg,prod,quot,pow,abs}
(binary): PyFloat_Unpack{2,4,8}
indicator: PyComplex_AsCComplex

# Sentinels
(_, ?, ?) new: PySentinel_New

# String conversion
library: PyOS_{mystricmp,mystrnicmp,snprintf,vsnprintf,strtol,strtoul}
(_, ?): PyOS_{strtol,strtoul}
(_, ?, ?): PyOS_string_to_double
(_, _, _, _, ?): PyOS_double_to_string

# Clocks and version numbers
library: PyTime_{AsSecondsDouble,MonotonicRaw,PerfCounterRaw,TimeRaw} Py_PACK_{,FULL_}VERSION
`;
