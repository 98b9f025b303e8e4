/** Unchecked access to lists, tuples, dictionaries, sets, bytes and numbers. */
import { library } from '../../loader/library.ts';
import { POINTER_SIZE, readDouble, readPointer, writePointer } from '../../loader/memory.ts';
import type { Integer } from '../pointers.ts';
import { LIST_SUBCLASS, tupleItems } from './checks.ts';
import { lazyOffset, pointerField, sizeField } from './fields.ts';
import { hasFeature, lengthOf, typeOf } from './header.ts';
import { lazyNative, lazySymbol, pointerCaller } from './symbols.ts';

const listItems = pointerField('PyListObject', 'ob_item');
const bytesData = lazyOffset('PyBytesObject', 'ob_sval');
const byteArrayStart = pointerField('PyByteArrayObject', 'ob_start');
const emptyByteArray = lazySymbol('_PyByteArray_empty_string');
const floatValue = lazyOffset('PyFloatObject', 'ob_fval');
const dictSize = sizeField('PyDictObject', 'ma_used');
const sequenceMethods = pointerField('PyTypeObject', 'tp_as_sequence');
const itemSlot = pointerField('PySequenceMethods', 'sq_item');
const callItemSlot = pointerCaller('void *', ['void *', 'intptr_t']);
const floatFromDouble = lazyNative('PyFloat_FromDouble');
const asLong = lazyNative('PyLong_AsLong');
const asInt = lazyNative('PyLong_AsInt');

const isList = (op: bigint): number => hasFeature(typeOf(op), LIST_SUBCLASS);

function listItem(op: bigint, index: Integer): bigint | null {
  return readPointer(listItems(op)!, Number(index) * POINTER_SIZE);
}

function tupleItem(op: bigint, index: Integer): bigint | null {
  return readPointer(op, tupleItems() + Number(index) * POINTER_SIZE);
}

function setTupleItem(op: bigint, index: Integer, item: bigint | null): void {
  writePointer(op, tupleItems() + Number(index) * POINTER_SIZE, item);
}

export const containerMacros = {
  PyList_GET_SIZE: lengthOf,
  PyList_GET_ITEM: listItem,
  PyList_SET_ITEM(op: bigint, index: Integer, item: bigint | null): void {
    writePointer(listItems(op)!, Number(index) * POINTER_SIZE, item);
  },
  PyTuple_GET_SIZE: lengthOf,
  PyTuple_GET_ITEM: tupleItem,
  PyTuple_SET_ITEM: setTupleItem,
  PyStructSequence_GET_ITEM: tupleItem,
  PyStructSequence_SET_ITEM: setTupleItem,
  PySequence_Fast_GET_SIZE: lengthOf,
  PySequence_Fast_GET_ITEM: (op: bigint, index: Integer) =>
    isList(op) ? listItem(op, index) : tupleItem(op, index),
  PySequence_Fast_ITEMS: (op: bigint) => (isList(op) ? listItems(op) : op + BigInt(tupleItems())),
  PySequence_ITEM: (op: bigint, index: Integer): unknown =>
    callItemSlot(itemSlot(sequenceMethods(typeOf(op))!), op, index),

  PyDict_GET_SIZE: dictSize,
  PySet_GET_SIZE: sizeField('PySetObject', 'used'),
  PyMapping_DelItem: lazyNative('PyObject_DelItem'),
  PyMapping_DelItemString: lazyNative('PyObject_DelItemString'),
  PyODict_SIZE: dictSize,
  PyODict_Size: lazyNative('PyDict_Size'),
  PyODict_Contains: lazyNative('PyDict_Contains'),
  PyODict_GetItem: lazyNative('PyDict_GetItem'),
  PyODict_GetItemString: lazyNative('PyDict_GetItemString'),
  PyODict_GetItemWithError: lazyNative('PyDict_GetItemWithError'),

  PyBytes_GET_SIZE: lengthOf,
  PyBytes_AS_STRING: (op: bigint) => op + BigInt(bytesData()),
  PyByteArray_GET_SIZE: lengthOf,
  // Before 3.15 an empty bytearray may have no storage.
  PyByteArray_AS_STRING: (op: bigint) =>
    lengthOf(op) === 0 && library().minor < 15 ? emptyByteArray() : byteArrayStart(op),

  PyFloat_AS_DOUBLE: (op: bigint) => readDouble(op, floatValue()),
  Py_RETURN_NAN: (): unknown => floatFromDouble(NaN),
  Py_RETURN_INF: (sign: number): unknown =>
    floatFromDouble(sign < 0 || Object.is(sign, -0) ? -Infinity : Infinity),
  PyLong_AS_LONG: asLong,
  PyLong_FromPid: lazyNative('PyLong_FromLong'),
  PyLong_AsPid: (op: bigint): unknown => (library().minor >= 13 ? asInt : asLong)(op),
};
