/** Calls, modules and monitoring events: macros that pass their arguments on to a function. */
import { library } from '../../loader/library.ts';
import { readPointer, readUint8 } from '../../loader/memory.ts';
import { native } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import type { Integer } from '../pointers.ts';
import { offsetOf } from '../structs/layout.ts';
import { sizeField } from './fields.ts';
import { hasFeature, typeOf } from './header.ts';
import { lazyNative, pointerCaller } from './symbols.ts';

const HAVE_VECTORCALL = 1 << 11;
const PYTHON_API_VERSION = 1013;
const P = 'void *';

const vectorcallOffset = sizeField('PyTypeObject', 'tp_vectorcall_offset');
const vectorcallDict = lazyNative('PyObject_VectorcallDict');
const vectorcallMethod = lazyNative('PyObject_VectorcallMethod');
const threadState = lazyNative('PyThreadState_Get');
const callVectorcall = pointerCaller(P, [P, 'void **', 'size_t', P]);
const callThroughTuple = lazyNative('_PyObject_MakeTpCall');
const checkResult = lazyNative('_Py_CheckFunctionResult');

/** The count without `PY_VECTORCALL_ARGUMENTS_OFFSET`, which is the top bit. */
function argumentCount(nargsf: Integer): number {
  return Number(BigInt.asUintN(63, BigInt(nargsf)));
}

function vectorcallFunction(callable: bigint): bigint | null {
  const type = typeOf(callable);
  return hasFeature(type, HAVE_VECTORCALL) ? readPointer(callable, vectorcallOffset(type)) : null;
}

function inlineVectorcall(
  callable: bigint,
  args: unknown,
  nargsf: Integer,
  names: unknown,
): unknown {
  if (names === null) return vectorcallDict(callable, args, nargsf, null);
  const call = vectorcallFunction(callable);
  return call === null
    ? callThroughTuple(threadState(), callable, args, argumentCount(nargsf), names)
    : checkResult(
        threadState(),
        callable,
        callVectorcall(call, callable, args, nargsf, names),
        null,
      );
}

// These two are on the path of most calls, so they have call sites of their own.
let vectorcallTarget: Slot | undefined;
let oneArgumentTarget: Slot | undefined;

function vectorcall(callable: bigint, args: unknown, nargsf: Integer, names: unknown): unknown {
  vectorcallTarget ??= library().minor >= 11 ? native('PyObject_Vectorcall') : inlineVectorcall;
  // koffi takes a zero sooner than it takes `null`.
  return vectorcallTarget(
    callable,
    args,
    nargsf,
    names ?? (vectorcallTarget === inlineVectorcall ? null : 0n),
  );
}

function callOneArgument(callable: bigint, argument: bigint): unknown {
  oneArgumentTarget ??=
    library().minor >= 11
      ? native('PyObject_CallOneArg')
      : (target, only) => vectorcallDict(target, [only], 1, null) as unknown;
  return oneArgumentTarget(callable, argument);
}

/** The function, with constant arguments after the caller's. */
function completing(name: string, ...last: unknown[]): Slot {
  const call = lazyNative(name);
  return (...args) => call(...args, ...last) as unknown;
}

const EVENTS = `PyStart PyResume PyReturn PyYield PyThrow PyUnwind Call CReturn CRaise Line Jump
  Branch BranchLeft BranchRight Raise Reraise ExceptionHandled StopIteration`;

function eventMacro(event: string): [string, Slot] {
  const name = `PyMonitoring_Fire${event}Event`;
  const fire = lazyNative(`_${name}`);
  const isActive = (state: bigint): number =>
    readUint8(state, offsetOf('PyMonitoringState', 'active'));
  return [name, (state: bigint, ...args): unknown => (isActive(state) ? fire(state, ...args) : 0)];
}

export const callMacros = {
  PyObject_Vectorcall: vectorcall,
  _PyObject_Vectorcall: vectorcall,
  PyObject_CallOneArg: callOneArgument,
  PyObject_CallMethodNoArgs: (self: bigint, name: bigint): unknown =>
    vectorcallMethod(name, [self], 1, null),
  PyObject_CallMethodOneArg: (self: bigint, name: bigint, argument: bigint): unknown =>
    vectorcallMethod(name, [self, argument], 2, null),
  PyVectorcall_Function: vectorcallFunction,
  PyVectorcall_NARGS: argumentCount,
  PyCFunction_New: completing('PyCMethod_New', null, null),
  PyObject_DelAttr: completing('PyObject_SetAttr', null),
  PyObject_DelAttrString: completing('PyObject_SetAttrString', null),
  PyErr_Warn: completing('PyErr_WarnEx', 1),

  PyModule_Create: completing('PyModule_Create2', PYTHON_API_VERSION),
  PyModule_FromDefAndSpec: completing('PyModule_FromDefAndSpec2', PYTHON_API_VERSION),
  Py_CompileString: completing('Py_CompileStringExFlags', null, -1),
  Py_CompileStringFlags: completing('Py_CompileStringExFlags', -1),
  PyImport_ImportModuleEx: completing('PyImport_ImportModuleLevel', 0),

  ...Object.fromEntries(EVENTS.split(/\s+/).map(eventMacro)),
  // 3.14 split the branch event in two, which moved the last local event up by one.
  PY_MONITORING_IS_INSTRUMENTED_EVENT: (event: number) =>
    +(event <= (library().minor >= 14 ? 10 : 9)),
};
