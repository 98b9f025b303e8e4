/** Unchecked access to functions, methods, code, cells, descriptors, views and weak references. */
import { library } from '../../loader/library.ts';
import { readInt32, writePointer } from '../../loader/memory.ts';
import { offsetOf } from '../structs/layout.ts';
import { lazyOffset, pointerField } from './fields.ts';
import { lengthOf, refcount } from './header.ts';
import { none } from './references.ts';
import { exportedOr, family, lazyNative } from './symbols.ts';

const METH_STATIC = 0x20;
const METH_METHOD = 0x200;

const methodDefinition = pointerField('PyCFunctionObject', 'm_ml');
const boundSelf = pointerField('PyCFunctionObject', 'm_self');
const definingClass = pointerField('PyCMethodObject', 'mm_class');
const methodFunction = pointerField('PyMethodDef', 'ml_meth');
const flagsOffset = lazyOffset('PyMethodDef', 'ml_flags');
const cellOffset = lazyOffset('PyCellObject', 'ob_ref');
const viewOffset = lazyOffset('PyMemoryViewObject', 'view');
const exporter = pointerField('Py_buffer', 'obj');
const referent = pointerField('PyWeakReference', 'wr_object');
const freeVariables = pointerField('PyCodeObject', 'co_freevars');

const methodFlags = (op: bigint): number => readInt32(methodDefinition(op)!, flagsOffset());
const bufferOf = (view: bigint): bigint => view + BigInt(viewOffset());
const codeCount = (code: bigint, field: string): number =>
  readInt32(code, offsetOf('PyCodeObject', field));

const functionFields = {
  ANNOTATIONS: 'func_annotations',
  CLOSURE: 'func_closure',
  CODE: 'func_code',
  DEFAULTS: 'func_defaults',
  GLOBALS: 'func_globals',
  KW_DEFAULTS: 'func_kwdefaults',
  MODULE: 'func_module',
};

/** 3.12 renamed these, and kept the old names as inline functions. */
const renamed = {
  PyCode_New: 'PyUnstable_Code_New',
  PyCode_NewWithPosOnlyArgs: 'PyUnstable_Code_NewWithPosOnlyArgs',
  _PyCode_GetExtra: 'PyUnstable_Code_GetExtra',
  _PyCode_SetExtra: 'PyUnstable_Code_SetExtra',
  _PyEval_RequestCodeExtraIndex: 'PyUnstable_Eval_RequestCodeExtraIndex',
};

export const callableMacros = {
  ...family(functionFields, (field, name) => ({
    [`PyFunction_GET_${name}`]: pointerField('PyFunctionObject', field),
  })),
  ...family(renamed, (current, old) => ({ [old]: exportedOr(old, lazyNative(current)) })),
  PyMethod_GET_FUNCTION: pointerField('PyMethodObject', 'im_func'),
  PyMethod_GET_SELF: pointerField('PyMethodObject', 'im_self'),
  PyInstanceMethod_GET_FUNCTION: pointerField('PyInstanceMethodObject', 'func'),
  PyCFunction_GET_FLAGS: methodFlags,
  PyCFunction_GET_FUNCTION: (op: bigint) => methodFunction(methodDefinition(op)!),
  PyCFunction_GET_SELF: (op: bigint) => (methodFlags(op) & METH_STATIC ? null : boundSelf(op)),
  PyCFunction_GET_CLASS: (op: bigint) => (methodFlags(op) & METH_METHOD ? definingClass(op) : null),

  PyCode_GetNumFree: (code: bigint) =>
    library().minor >= 11 ? codeCount(code, 'co_nfreevars') : lengthOf(freeVariables(code)!),
  PyUnstable_Code_GetFirstFree: (code: bigint) =>
    codeCount(code, 'co_nlocalsplus') - codeCount(code, 'co_nfreevars'),
  PyCell_GET: pointerField('PyCellObject', 'ob_ref'),
  PyCell_SET: (cell: bigint, value: bigint | null) => writePointer(cell, cellOffset(), value),
  PyDescr_NAME: pointerField('PyDescrObject', 'd_name'),
  PyDescr_TYPE: pointerField('PyDescrObject', 'd_type'),

  PyMemoryView_GET_BUFFER: bufferOf,
  PyMemoryView_GET_BASE: (view: bigint) => exporter(bufferOf(view)),
  PyWeakref_GET_OBJECT(ref: bigint): bigint {
    // The referent's count is 0 while it is being freed, before the reference is cleared.
    const object = referent(ref)!;
    return refcount(object) > 0 ? object : none();
  },
};
