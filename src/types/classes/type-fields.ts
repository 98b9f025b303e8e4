/** The fields of type objects that wrappers read, located by the struct layer. */
import { Py_TPFLAGS_HEAPTYPE } from '../../capi/generated/constants.ts';
import { offsetOf } from '../../capi/structs/layout.ts';
import { koffi } from '../../loader/koffi.ts';
import { fromAddress, readPointer, readSize, readUint32 } from '../../loader/memory.ts';

function locateFields() {
  return {
    refcount: offsetOf('PyObject', 'ob_refcnt'),
    type: offsetOf('PyObject', 'ob_type'),
    size: offsetOf('PyVarObject', 'ob_size'),
    tupleItems: offsetOf('PyTupleObject', 'ob_item'),
    name: offsetOf('PyTypeObject', 'tp_name'),
    flags: offsetOf('PyTypeObject', 'tp_flags'),
    iterate: offsetOf('PyTypeObject', 'tp_iter'),
    base: offsetOf('PyTypeObject', 'tp_base'),
    mro: offsetOf('PyTypeObject', 'tp_mro'),
  };
}

let fields: ReturnType<typeof locateFields> | undefined;

export function typeFields(): ReturnType<typeof locateFields> {
  return (fields ??= locateFields());
}

/** A type's `tp_name`, which for a static type includes its module. */
export function typeNameOf(type: bigint): string {
  return koffi().decode.string(readPointer(type, typeFields().name));
}

export function isHeapType(type: bigint): boolean {
  return (readUint32(type, typeFields().flags) & Py_TPFLAGS_HEAPTYPE) !== 0;
}

/** A heap type can be renamed, and its address used again. */
const staticNames = new Map<number, string>();

/** `type(object).__name__`, read without running Python code. */
export function nameOfTypeOf(object: bigint): string {
  const address = readSize(object, typeFields().type);
  const known = staticNames.get(address);
  if (known !== undefined) return known;
  const type = fromAddress(address);
  const full = typeNameOf(type);
  const name = full.slice(full.lastIndexOf('.') + 1);
  if (!isHeapType(type)) staticNames.set(address, name);
  return name;
}
