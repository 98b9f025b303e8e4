/** Every wrapper class that stands for a Python type, so that results come back as their real class. */
import * as C from '../../capi/index.ts';
import { PyBool } from '../concrete/bool.ts';
import { PyByteArray } from '../concrete/bytearray.ts';
import { PyBytes } from '../concrete/bytes.ts';
import { PyCapsule } from '../concrete/capsule.ts';
import { PyCell } from '../concrete/cell.ts';
import { PyCode } from '../concrete/code.ts';
import { PyComplex } from '../concrete/complex.ts';
import { PyContext, PyContextToken, PyContextVar } from '../concrete/context.ts';
import {
  PyDate,
  PyDateTime,
  PyTime,
  PyTimeDelta,
  PyTimeZone,
  PyTzInfo,
} from '../concrete/datetime.ts';
import { PyDict, PyFrozenDict, PyMappingProxy } from '../concrete/dict.ts';
import { PyBaseException } from '../concrete/exception.ts';
import { PyFloat } from '../concrete/float.ts';
import { PyFrame, PyTraceback } from '../concrete/frame.ts';
import { PyBuiltinFunction, PyFunction } from '../concrete/function.ts';
import { PyAsyncGenerator, PyCoroutine, PyGenerator } from '../concrete/generator.ts';
import { PyGenericAlias } from '../concrete/generic-alias.ts';
import { PyCallableIterator, PySequenceIterator } from '../concrete/iterator.ts';
import { PyList } from '../concrete/list.ts';
import { PyLong } from '../concrete/long.ts';
import { PyMemoryView } from '../concrete/memoryview.ts';
import { PyInstanceMethod, PyMethod } from '../concrete/method.ts';
import { PyModule } from '../concrete/module.ts';
import { PyFrozenSet, PySet } from '../concrete/set.ts';
import { PyEllipsis, PyNone, PyNotImplemented } from '../concrete/singletons.ts';
import { PyRange, PySlice } from '../concrete/slice.ts';
import { PyTuple } from '../concrete/tuple.ts';
import { PyType } from '../concrete/type.ts';
import { PyUnicode } from '../concrete/unicode.ts';
import { PyWeakProxy, PyWeakReference } from '../concrete/weakref.ts';
import { PyObject } from '../object.ts';
import type { ClassRow } from './type-objects.ts';

export const wrapperClasses: readonly ClassRow[] = [
  [PyObject, () => C.PyBaseObject_Type, 'object'],
  [PyBool, () => C.PyBool_Type, 'bool'],
  [PyByteArray, () => C.PyByteArray_Type, 'bytearray'],
  [PyBytes, () => C.PyBytes_Type, 'bytes'],
  [PyCapsule, () => C.PyCapsule_Type, 'PyCapsule'],
  [PyCell, () => C.PyCell_Type, 'cell'],
  [PyCode, () => C.PyCode_Type, 'code'],
  [PyComplex, () => C.PyComplex_Type, 'complex'],
  // The short names are those of 3.9.
  [PyContextVar, () => C.PyContextVar_Type, '_contextvars.ContextVar', 'ContextVar'],
  [PyContextToken, () => C.PyContextToken_Type, '_contextvars.Token', 'Token'],
  [PyContext, () => C.PyContext_Type, '_contextvars.Context', 'Context'],
  [PyDate, ['datetime', 'date'], 'datetime.date'],
  [PyDateTime, ['datetime', 'datetime'], 'datetime.datetime'],
  [PyTime, ['datetime', 'time'], 'datetime.time'],
  [PyTimeDelta, ['datetime', 'timedelta'], 'datetime.timedelta'],
  [PyTzInfo, ['datetime', 'tzinfo'], 'datetime.tzinfo'],
  [PyTimeZone, ['datetime', 'timezone'], 'datetime.timezone'],
  [PyDict, () => C.PyDict_Type, 'dict'],
  [PyFrozenDict, ['builtins', 'frozendict'], 'frozendict'],
  [PyMappingProxy, () => C.PyDictProxy_Type, 'mappingproxy'],
  [PyBaseException, () => C.PyExc_BaseException, 'BaseException'],
  [PyFloat, () => C.PyFloat_Type, 'float'],
  [PyFrame, () => C.PyFrame_Type, 'frame'],
  [PyTraceback, () => C.PyTraceBack_Type, 'traceback'],
  [PyFunction, () => C.PyFunction_Type, 'function'],
  [PyBuiltinFunction, () => C.PyCFunction_Type, 'builtin_function_or_method'],
  [PyGenerator, () => C.PyGen_Type, 'generator'],
  [PyCoroutine, () => C.PyCoro_Type, 'coroutine'],
  [PyAsyncGenerator, () => C.PyAsyncGen_Type, 'async_generator'],
  [PyGenericAlias, () => C.Py_GenericAliasType, 'types.GenericAlias'],
  [PySequenceIterator, () => C.PySeqIter_Type, 'iterator'],
  [PyCallableIterator, () => C.PyCallIter_Type, 'callable_iterator'],
  [PyList, () => C.PyList_Type, 'list'],
  [PyLong, () => C.PyLong_Type, 'int'],
  [PyMemoryView, () => C.PyMemoryView_Type, 'memoryview'],
  [PyMethod, () => C.PyMethod_Type, 'method'],
  [PyInstanceMethod, () => C.PyInstanceMethod_Type, 'instancemethod'],
  [PyModule, () => C.PyModule_Type, 'module'],
  [PySet, () => C.PySet_Type, 'set'],
  [PyFrozenSet, () => C.PyFrozenSet_Type, 'frozenset'],
  [PyNone, () => C.Py_TYPE(C.Py_None)!, 'NoneType'],
  [PyEllipsis, () => C.Py_TYPE(C.Py_Ellipsis)!, 'ellipsis'],
  [PyNotImplemented, () => C.Py_TYPE(C.Py_NotImplemented)!, 'NotImplementedType'],
  [PySlice, () => C.PySlice_Type, 'slice'],
  [PyRange, () => C.PyRange_Type, 'range'],
  [PyTuple, () => C.PyTuple_Type, 'tuple'],
  [PyType, () => C.PyType_Type, 'type'],
  [PyUnicode, () => C.PyUnicode_Type, 'str'],
  // The short names are those of 3.9.
  [PyWeakReference, ['weakref', 'ReferenceType'], 'weakref.ReferenceType', 'weakref'],
  [
    PyWeakProxy,
    ['weakref', 'ProxyType'],
    'weakref.ProxyType',
    'weakref.CallableProxyType',
    'weakproxy',
    'weakcallableproxy',
  ],
];
