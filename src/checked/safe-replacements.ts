/**
 * Safe replacements for raw functions, where checking each argument alone is not enough. Each has
 * the ownership and the error rule of its row. One that throws has taken over no reference.
 */
import { Py_NewRef, PyFrame_GetGenerator } from '../capi/backports/index.ts';
import type { Slot } from '../capi/dispatch.ts';
import * as C from '../capi/index.ts';
import type { Integer, Output, PyObjectPointer } from '../capi/pointers.ts';
import { offsetOf } from '../capi/structs/layout.ts';
import { library } from '../loader/library.ts';
import { readBytes, writeBytes } from '../loader/memory.ts';
import { takeError } from '../types/errors/error.ts';
import { required } from '../types/errors/results.ts';
import { readText } from '../types/values/text.ts';
import { withNew } from '../types/values/values.ts';
import { PADDING } from './arguments.ts';
import { extentOf, integerAttribute } from './kinds.ts';

type Ref = PyObjectPointer;

/** Gets the function's name and the raw function, then the raw arguments. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the table's row has the types
export type Replacement = (name: string, raw: Slot, ...values: any[]) => unknown;

/** `_Py_TPFLAGS_STATIC_BUILTIN`. */
const STATIC_BUILTIN = 1 << 1;

const newNone = (): Ref => C.Py_RETURN_NONE()!;

function itemsOf(tuple: Ref): Ref[] {
  return Array.from({ length: C.PyTuple_Size(tuple) }, (_, index) =>
    C.PyTuple_GetItem(tuple, index)!,
  );
}

/** C leaves NULL in every slot, which almost any use of the object would follow. */
const newFilledWithNone: Replacement = (name, raw, size: Integer) =>
  withNew(raw(1), (one) => {
    (name === 'PyList_New' ? C.PyList_SET_ITEM : C.PyTuple_SET_ITEM)(one, 0, newNone());
    return C.PySequence_Repeat(one, size);
  });

const newStructSequence: Replacement = (_name, raw, type: Ref) => {
  const count = integerAttribute(type, 'n_fields');
  const made = required<Ref>(raw(type));
  for (let index = 0; index < count; index++) C.PyStructSequence_SET_ITEM(made, index, newNone());
  return made;
};

function requireUnshared(name: string, object: Ref): void {
  if (Number(C.Py_REFCNT(object)) === 1) return;
  throw new TypeError(`${name} would change an immutable object that has other references.`);
}

function forgetHash(object: Ref, struct: 'PyTupleObject' | 'PySetObject', field: string): void {
  writeBytes(object + BigInt(offsetOf(struct, field as never)), Buffer.alloc(8, 0xff));
}

function changedTuple(tuple: Ref): void {
  if (library().minor >= 14) forgetHash(tuple, 'PyTupleObject', 'ob_hash');
  // The collector stops tracking a tuple whose items, as `None` does, hold no references.
  if (!C.PyObject_GC_IsTracked(tuple)) C.PyObject_GC_Track(tuple);
}

const setTupleItem: Replacement = (name, _raw, tuple: Ref, index: Integer, item: Ref) => {
  requireUnshared(name, tuple);
  changedTuple(tuple);
  return C.PyTuple_SetItem(tuple, index, item);
};

const setField: Replacement = (name, raw, record: Ref, index: Integer, item: Ref) => {
  requireUnshared(name, record);
  changedTuple(record);
  const old = C.PyStructSequence_GET_ITEM(record, index);
  raw(record, index, item);
  C.Py_XDECREF(old);
};

const addToSet: Replacement = (name, raw, set: Ref, key: Ref) => {
  if (C.PyFrozenSet_Check(set)) {
    requireUnshared(name, set);
    forgetHash(set, 'PySetObject', 'hash');
  }
  return raw(set, key);
};

const setCell: Replacement = (_name, _raw, cell: Ref, value: Ref | null) => {
  C.PyCell_Set(cell, value);
  C.Py_XDECREF(value);
};

const copyOfBytes: Replacement = (_name, _raw, bytes: Ref) =>
  readBytes(required(C.PyBytes_AsString(bytes)), C.PyBytes_Size(bytes));

const copyOfByteArray: Replacement = (_name, _raw, array: Ref) =>
  readBytes(required(C.PyByteArray_AsString(array)), C.PyByteArray_Size(array));

const resizeByteArray: Replacement = (_name, raw, array: Ref, size: Integer) => {
  const before = C.PyByteArray_Size(array);
  const status: number = raw(array, size);
  if (status === 0 && size > before) {
    writeBytes(
      C.PyByteArray_AsString(array)! + BigInt(before),
      Buffer.alloc(Number(size) - before),
    );
  }
  return status;
};

/** C would end the text at its first NUL. */
const wholeText: Replacement = (_name, raw, text: Ref, ...size: Output<Integer>[]) =>
  raw(text, ...size) === null ? null : readText(text);

const codePoints: Replacement = (_name, _raw, text: Ref) => {
  const length = extentOf(text, 'str');
  const points = new Uint32Array(length + 1);
  required(C.PyUnicode_AsUCS4(text, points, length + 1, 1));
  return points.slice(0, length);
};

const fromKindAndData: Replacement = (
  name,
  raw,
  kind: Integer,
  data: Uint8Array,
  size: Integer,
) => {
  const room = Math.floor((data.length - PADDING) / Number(kind));
  if (size > room)
    throw new RangeError(`${name}: the data has only ${room} characters of that kind.`);
  if (
    Number(kind) === 4 &&
    new Uint32Array(data.buffer, 0, Number(size)).some((point) => point > 0x10ffff)
  ) {
    throw new RangeError(`${name}: the data holds a number that is not a code point.`);
  }
  return raw(kind, data, size);
};

/** C reads the byte after the given length, and requires it to be NUL. `data` is the call's own copy. */
const withTerminator: Replacement = (
  _name,
  raw,
  data: Uint8Array,
  length: Integer,
  ...rest: unknown[]
) => raw(data.fill(0, Number(length)), length, ...rest);

const copyData: Replacement = (name, raw, to: Ref, from: Ref) => {
  // For other layouts C indexes the target by the shape of the source.
  const isContiguous = (object: Ref): boolean =>
    withNew(
      C.PyMemoryView_FromObject(object),
      (view) => integerAttribute(view, 'c_contiguous') === 1,
    );
  if (isContiguous(to) && isContiguous(from)) return raw(to, from);
  throw new TypeError(`${name}: both buffers must be C-contiguous.`);
};

function requireCount(name: string, stated: Integer, values: readonly unknown[] | null): void {
  if (Number(stated) === (values?.length ?? 0)) return;
  throw new RangeError(
    `${name}: the count is ${stated}, but there are ${values?.length ?? 0} objects.`,
  );
}

const vectorcall: Replacement = (
  name,
  raw,
  callee: Ref,
  values: Ref[] | null,
  count: Integer,
  last: Ref | null,
) => {
  const keywords = last !== null && C.PyTuple_Check(last) ? itemsOf(last) : [];
  if (
    !keywords.every((each) => C.PyUnicode_Check(each)) ||
    new Set(keywords.map(readText)).size < keywords.length
  ) {
    throw new TypeError(`${name}: kwnames must hold strings, each once.`);
  }
  // The top bit would let the callee write before the array.
  const positional = BigInt.asUintN(63, BigInt(count));
  requireCount(name, positional + BigInt(keywords.length), values);
  if (name.endsWith('Method') && positional === 0n) {
    throw new RangeError(`${name}: the first argument must be the object whose method is called.`);
  }
  return raw(callee, values, positional, last);
};

/** A function whose closure does not fit its code would read past the closure when called. */
const newFunction: Replacement = (_name, raw, code: Ref, ...rest: unknown[]) =>
  withNew(C.PyTuple_New(C.PyCode_GetNumFree(code)), (cells) => {
    const count = C.PyTuple_Size(cells);
    for (let index = 0; index < count; index++)
      C.PyTuple_SET_ITEM(cells, index, required(C.PyCell_New(null)));
    const made: Ref | null = raw(code, ...rest);
    if (made !== null && count > 0) C.PyFunction_SetClosure(made, cells);
    return made;
  });

const setClosure: Replacement = (name, raw, callee: Ref, closure: Ref) => {
  const cells = closure === C.Py_None ? [] : itemsOf(closure);
  const count = C.PyCode_GetNumFree(C.PyFunction_GetCode(callee)!);
  if (cells.length === count && cells.every((cell) => C.PyCell_Check(cell)))
    return raw(callee, closure);
  throw new TypeError(`${name}: the closure must be ${count} cells, one for each free variable.`);
};

const bindSlotWrapper: Replacement = (name, raw, descriptor: Ref, self: Ref) => {
  if (C.PyObject_TypeCheck(self, C.PyDescr_TYPE(descriptor)!)) return raw(descriptor, self);
  throw new TypeError(`${name}: the object is not of the type that the slot wrapper belongs to.`);
};

/** A type built into the interpreter never changes, and C asserts that it is not told otherwise. */
const unlessBuiltIn: Replacement = (_name, raw, type: Ref) =>
  library().minor >= 12 && C.PyType_HasFeature(type, STATIC_BUILTIN) ? 0 : raw(type);

/** In 3.15, C initializes the result's type again on each call. */
const threadInfo: Replacement = () =>
  withNew(C.PyImport_ImportModule('sys'), (sys) => C.PyObject_GetAttrString(sys, 'thread_info'));

const restoreError: Replacement = (
  name,
  raw,
  type: Ref | null,
  value: Ref | null,
  trace: Ref | null,
) => {
  if (type !== null || (value === null && trace === null)) return raw(type, value, trace);
  throw new TypeError(`${name}: a value or a traceback needs a type.`);
};

const printError: Replacement = (_name, raw, ...rest: unknown[]) => {
  if (C.PyErr_ExceptionMatches(C.PyExc_SystemExit)) throw takeError();
  raw(...rest);
};

const runInMain: Replacement = (_name, _raw, source: string) => {
  const globals = Py_NewRef(C.PyModule_GetDict(required(C.PyImport_AddModule('__main__')))!);
  return withNew(globals, (names) =>
    withNew(C.PyRun_String(source, C.Py_file_input, names, names), () => 0),
  );
};

const makeReplacements = (): Record<string, Replacement | undefined> => ({
  PyList_New: newFilledWithNone,
  PyList_SET_ITEM: (_name, _raw, list, index, item) => C.PyList_SetItem(list, index, item),
  PyTuple_New: newFilledWithNone,
  PyTuple_SetItem: setTupleItem,
  PyTuple_SET_ITEM: setTupleItem,
  PyTuple_Pack: (name, raw, count, ...items) => (
    requireCount(name, count, items),
    raw(count, ...items)
  ),
  PyTuple_FromArray: (name, raw, items, count) => (
    requireCount(name, count, items),
    raw(items, count)
  ),
  PyStructSequence_New: newStructSequence,
  PyStructSequence_SetItem: setField,
  PyStructSequence_SET_ITEM: setField,
  PySet_Add: addToSet,
  PyCell_SET: setCell,
  PyBytes_AsString: copyOfBytes,
  PyBytes_AS_STRING: copyOfBytes,
  PyBytes_AsStringAndSize: copyOfBytes,
  PyByteArray_AsString: copyOfByteArray,
  PyByteArray_AS_STRING: copyOfByteArray,
  PyByteArray_Resize: resizeByteArray,
  PyUnicode_AsUTF8: wholeText,
  PyUnicode_AsUTF8AndSize: wholeText,
  PyUnicode_AsWideCharString: (_name, _raw, text) => readText(text),
  PyUnicode_AsUCS4Copy: codePoints,
  PyUnicode_FromKindAndData: fromKindAndData,
  PyUnicode_DecodeLocaleAndSize: withTerminator,
  PyObject_CopyData: copyData,
  PyObject_Vectorcall: vectorcall,
  _PyObject_Vectorcall: vectorcall,
  PyObject_VectorcallDict: vectorcall,
  PyObject_VectorcallMethod: vectorcall,
  PyFunction_New: newFunction,
  PyFunction_NewWithQualName: newFunction,
  PyFunction_SetClosure: setClosure,
  PyFrame_GetGenerator: (_name, _raw, frame) => PyFrame_GetGenerator(frame),
  PyWrapper_New: bindSlotWrapper,
  PyType_GetDict: (_name, raw, type) => withNew(raw(type), C.PyDict_Copy),
  PyType_Modified: unlessBuiltIn,
  PyType_Freeze: unlessBuiltIn,
  PyThread_GetInfo: threadInfo,
  PyErr_Restore: restoreError,
  PyErr_Print: printError,
  PyErr_PrintEx: printError,
  PyRun_SimpleString: runInMain,
  PyRun_SimpleStringFlags: runInMain,
});

let replacements: Record<string, Replacement | undefined> | undefined;

export function replacementFor(name: string): Replacement | undefined {
  return (replacements ??= makeReplacements())[name];
}
