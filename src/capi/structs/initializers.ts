/** The macros that C writes inside a struct's braces. Each gives fields for `allocStruct`. */
import { library } from '../../loader/library.ts';
import type { Integer, Pointer } from '../pointers.ts';
import { allocStruct } from './access.ts';
import type { SlotFunction } from './function-fields.ts';
import type { StructInput } from './types.ts';

const PySlot_STATIC = 2;
const PySlot_INTPTR = 4;
const PyABIInfo_GIL = 2;

/** The `ob_base` of a static object. From 3.13 it makes the object immortal, as in C. */
export function PyObject_HEAD_INIT(type: Pointer | null): StructInput<'PyObject'> {
  const { minor } = library();
  // The flags say "immortal" and "statically allocated".
  if (minor >= 14) return { ob_refcnt: 3 * 2 ** 30, ob_flags: 0b101, ob_type: type };
  return { ob_refcnt: minor === 13 ? 2 ** 32 - 1 : 1, ob_type: type };
}

/** The `ob_base` of a static object of variable size, such as a `PyTypeObject`. */
export function PyVarObject_HEAD_INIT(
  type: Pointer | null,
  size: Integer,
): StructInput<'PyVarObject'> {
  return { ob_base: PyObject_HEAD_INIT(type), ob_size: size };
}

/** The `m_base` of a `PyModuleDef`. */
export const PyModuleDef_HEAD_INIT: StructInput<'PyModuleDef_Base'> = Object.freeze({
  get ob_base() {
    return PyObject_HEAD_INIT(null);
  },
});

/** The fields of a `Py_tss_t` that has not been created yet. */
export const Py_tss_NEEDS_INIT: StructInput<'Py_tss_t'> = Object.freeze({});

/** A new `PyABIInfo` that describes the loaded library, for the `Py_mod_abi` slot. Python 3.15. */
export function PyABIInfo_VAR(): Pointer<'PyABIInfo'> {
  const { hexVersion } = library();
  return allocStruct('PyABIInfo', {
    abiinfo_major_version: 1,
    flags: PyABIInfo_GIL,
    build_version: hexVersion,
    abi_version: hexVersion,
  });
}

type Slot = StructInput<'PySlot'>;
type SlotData = string | Pointer | number | null;

const asPointer = (value: SlotData): Slot['sl_ptr'] =>
  typeof value === 'number' ? (BigInt.asUintN(64, BigInt(value)) as Pointer) : value;

/** A `PySlot` that holds a pointer, or an integer in a pointer's place. Python 3.15. */
export function PySlot_DATA(id: number, value: SlotData): Slot {
  return { sl_id: id, sl_flags: PySlot_INTPTR, sl_ptr: asPointer(value) };
}

/** The same as {@link PySlot_DATA}. */
export function PySlot_PTR(id: number, value: SlotData): Slot {
  return PySlot_DATA(id, value);
}

/** A `PySlot` that holds a pointer to data that never changes or goes away. Python 3.15. */
export function PySlot_STATIC_DATA(id: number, value: string | Pointer | null): Slot {
  return { sl_id: id, sl_flags: PySlot_STATIC, sl_ptr: value };
}

/** Like {@link PySlot_DATA}, for data that never changes or goes away. */
export function PySlot_PTR_STATIC(id: number, value: SlotData): Slot {
  return { ...PySlot_DATA(id, value), sl_flags: PySlot_INTPTR | PySlot_STATIC };
}

/** A `PySlot` that holds a function, of the type that its id gives, or a pointer to one. Python 3.15. */
export function PySlot_FUNC<Id extends number>(
  id: Id,
  value: Pointer | NoInfer<SlotFunction<Id>>,
): Slot {
  return { sl_id: id, sl_ptr: value };
}

/** A `PySlot` that holds a `Py_ssize_t`. Python 3.15. */
export function PySlot_SIZE(id: number, value: Integer): Slot {
  return { sl_id: id, sl_size: value };
}

/** A `PySlot` that holds an `int64_t`. Python 3.15. */
export function PySlot_INT64(id: number, value: Integer): Slot {
  return { sl_id: id, sl_int64: value };
}

/** A `PySlot` that holds a `uint64_t`. Python 3.15. */
export function PySlot_UINT64(id: number, value: Integer): Slot {
  return { sl_id: id, sl_uint64: value };
}

/** The `PySlot` that ends a list. `allocArray` adds one by itself. */
export const PySlot_END: Slot = Object.freeze({});
