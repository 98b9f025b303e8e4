/** The fields of type objects that wrappers read, located by the struct layer. */
import { offsetOf } from '../capi/structs/layout.ts';
import { koffi } from '../loader/koffi.ts';
import { readPointer } from '../loader/memory.ts';

function locateFields() {
  return {
    refcount: offsetOf('PyObject', 'ob_refcnt'),
    type: offsetOf('PyObject', 'ob_type'),
    size: offsetOf('PyVarObject', 'ob_size'),
    tupleItems: offsetOf('PyTupleObject', 'ob_item'),
    name: offsetOf('PyTypeObject', 'tp_name'),
    flags: offsetOf('PyTypeObject', 'tp_flags'),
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

/** `type(object).__name__`, read without running Python code. */
export function nameOfTypeOf(object: bigint): string {
  const name = typeNameOf(readPointer(object, typeFields().type)!);
  return name.slice(name.lastIndexOf('.') + 1);
}
