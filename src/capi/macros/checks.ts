/** An object's type, and every `_Check` macro but those of `datetime`. Each gives 1 or 0. */
import { readPointer, readSize, POINTER_SIZE, toAddress } from '../../loader/memory.ts';
import type { Slot } from '../dispatch.ts';
import { Py_TPFLAGS_HEAPTYPE } from '../generated/constants.ts';
import { lazyOffset, pointerField, sizeField } from './fields.ts';
import {
  hasFeature,
  lengthOf,
  setLength,
  setType,
  typeAddress,
  typeHasFeature,
  typeOf,
} from './header.ts';
import { family, lazyNative, lazySymbol } from './symbols.ts';

type Check = (op: bigint) => number;

const HAVE_GC = 1 << 14;
export const LIST_SUBCLASS = 1 << 25;
const BASE_EXC_SUBCLASS = 1 << 30;
const TYPE_SUBCLASS = 1 << 31;

/** The types whose subclasses carry a flag. */
const subclassFlags = {
  Long: 1 << 24,
  List: LIST_SUBCLASS,
  Tuple: 1 << 26,
  Bytes: 1 << 27,
  Unicode: 1 << 28,
  Dict: 1 << 29,
  Type: TYPE_SUBCLASS,
};

const mroOffset = lazyOffset('PyTypeObject', 'tp_mro');
export const tupleItems = lazyOffset('PyTupleObject', 'ob_item');
const isSubtype = lazyNative('PyType_IsSubtype');
const weaklistOffset = sizeField('PyTypeObject', 'tp_weaklistoffset');
const descriptorSetter = pointerField('PyTypeObject', 'tp_descr_set');

/** `PyObject_TypeCheck`. Most method resolution orders are short enough to beat a call. */
function isInstance(op: bigint, type: bigint): number {
  const wanted = toAddress(type);
  if (typeAddress(op) === wanted) return 1;
  const mro = readPointer(typeOf(op), mroOffset());
  if (mro === null) return isSubtype(typeOf(op), type);
  const first = tupleItems();
  for (let index = lengthOf(mro) - 1; index >= 0; index--) {
    if (readSize(mro, first + index * POINTER_SIZE) === wanted) return 1;
  }
  return 0;
}

function exactly(symbol: string): Check {
  const type = lazySymbol(symbol);
  let address = 0;
  return (op) => (typeAddress(op) === (address ||= toAddress(type())) ? 1 : 0);
}

/**
 * A check against one static type, which `type` gives. Static types never change or go away, so the
 * answers for those are remembered, by address and with the sign for the answer.
 */
export function instanceCheck(type: () => bigint | undefined): Check {
  let answers: Float64Array | undefined;
  return (op) => {
    const address = typeAddress(op);
    const at = (address >>> 5) & 63;
    const known = (answers ??= new Float64Array(64))[at];
    if (Math.abs(known) === address) return known > 0 ? 1 : 0;
    const wanted = type();
    if (wanted === undefined) return 0;
    const answer = isInstance(op, wanted);
    if (!typeHasFeature(op, Py_TPFLAGS_HEAPTYPE)) answers[at] = answer ? address : -address;
    return answer;
  };
}

function instanceOf(symbol: string): Check {
  return instanceCheck(lazySymbol(symbol));
}

function either(first: Check, second: Check): Check {
  return (op) => first(op) || second(op);
}

/** `make` applied to `PyName_Type`, under the name `PyName` + `suffix`, for each name. */
function named(names: string, suffix: string, make: typeof exactly): Record<string, Check> {
  const checks: Record<string, Check> = {};
  for (const name of names.split(/\s+/)) checks[`Py${name}${suffix}`] = make(`Py${name}_Type`);
  return checks;
}

const SUBCLASSABLE =
  'ByteArray CFunction CMethod Complex Float FrozenDict FrozenSet Module ODict Set';

const simple: Record<string, Check> = {
  ...family(subclassFlags, (flag, name) => ({
    [`Py${name}_Check`]: (op: bigint) => typeHasFeature(op, flag),
    [`Py${name}_CheckExact`]: exactly(`Py${name}_Type`),
  })),
  ...named(`${SUBCLASSABLE} DictItems DictKeys DictValues Gen`, '_Check', instanceOf),
  ...named(
    `${SUBCLASSABLE} AsyncGen Capsule Context ContextToken ContextVar Coro Gen Sentinel`,
    '_CheckExact',
    exactly,
  ),
  ...named(
    `Bool CallIter Cell Code Frame FrameLocalsProxy Function InstanceMethod MemoryView Method
     PickleBuffer Range Sentinel SeqIter Slice TraceBack`,
    '_Check',
    exactly,
  ),
  PyAsyncGenASend_CheckExact: exactly('_PyAsyncGenASend_Type'),
  PyWeakref_CheckRef: instanceOf('_PyWeakref_RefType'),
  PyWeakref_CheckRefExact: exactly('_PyWeakref_RefType'),
  PyWeakref_CheckProxy: either(
    exactly('_PyWeakref_ProxyType'),
    exactly('_PyWeakref_CallableProxyType'),
  ),
};

export const checkMacros: Record<string, Slot> = {
  ...simple,
  PyAnyDict_Check: either(simple.PyDict_Check, simple.PyFrozenDict_Check),
  PyAnyDict_CheckExact: either(simple.PyDict_CheckExact, simple.PyFrozenDict_CheckExact),
  PyAnySet_Check: either(simple.PySet_Check, simple.PyFrozenSet_Check),
  PyAnySet_CheckExact: either(simple.PySet_CheckExact, simple.PyFrozenSet_CheckExact),
  PyDictViewSet_Check: either(simple.PyDictKeys_Check, simple.PyDictItems_Check),
  PyWeakref_Check: either(simple.PyWeakref_CheckRef, simple.PyWeakref_CheckProxy),
  PyExceptionClass_Check: (op: bigint) =>
    typeHasFeature(op, TYPE_SUBCLASS) && hasFeature(op, BASE_EXC_SUBCLASS),
  PyExceptionInstance_Check: (op: bigint) => typeHasFeature(op, BASE_EXC_SUBCLASS),
  PyExceptionInstance_Class: typeOf,

  Py_TYPE: typeOf,
  Py_SET_TYPE: setType,
  Py_IS_TYPE: (op: bigint, type: bigint) => (typeAddress(op) === toAddress(type) ? 1 : 0),
  Py_SIZE: lengthOf,
  Py_SET_SIZE: setLength,
  PyObject_TypeCheck: isInstance,
  PyType_HasFeature: (type: bigint, flags: number | bigint) => hasFeature(type, Number(flags)),
  PyType_FastSubclass: (type: bigint, flag: number | bigint) => hasFeature(type, Number(flag)),
  PyType_IS_GC: (type: bigint) => hasFeature(type, HAVE_GC),
  PyType_SUPPORTS_WEAKREFS: (type: bigint) => +(weaklistOffset(type) !== 0),
  PyDescr_IsData: (descr: bigint) => +(descriptorSetter(typeOf(descr)) !== null),
};
