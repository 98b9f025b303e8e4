/** Structs and arrays by name: the public face of layout.ts and values.ts. */
import type { Field } from '../c-types.ts';
import type { Integer, Pointer } from '../pointers.ts';
import type { ArrayFrom, StructFrom } from './function-fields.ts';
import { type Layout, layOut, layoutOf, type Member, memberOf } from './layout.ts';
import { allocate } from './memory.ts';
import { checkedAddress, checkedInteger, mismatch, scalarOf } from './scalars.ts';
import type {
  CInput,
  CustomStruct,
  CValue,
  FieldsOf,
  PointerTo,
  Struct,
  StructInput,
  StructValues,
} from './types.ts';
import {
  readMember,
  readMembers,
  readNamed,
  useMember,
  writeMember,
  writeMembers,
} from './values.ts';

const INDEXES = { min: -(2 ** 48), limit: 2 ** 48 };
const customLayouts = new WeakMap<CustomStruct, Layout>();

function parseField([name, spelling]: [string, string]): Field {
  const parts = /^(.*?)\s*(?:\[(\d*)\])?$/.exec(spelling.trim())!;
  const type = parts[1].includes('(') ? parts[1] : parts[1].replace(/(\w)\*/, '$1 *');
  return parts.at(2) === undefined ? { name, type } : { name, type, length: Number(parts[2]) };
}

export function structLayout(struct: string | CustomStruct): Layout {
  if (typeof struct === 'string') return layoutOf(struct);
  let layout = customLayouts.get(struct);
  if (layout === undefined) {
    layout = {
      ...layOut('The struct', Object.entries(struct.fields).map(parseField)),
      isCustom: true,
    };
    customLayouts.set(struct, layout);
  }
  return layout;
}

/** Element `index` of an array of `type`, as if it were a member. */
function element(type: string | CustomStruct, index: Integer): Member {
  const offset = Number(checkedInteger(index, INDEXES, 'The index')) * sizeof(type);
  if (typeof type === 'string' && scalarOf(type) !== undefined) return { type, offset };
  return { type: 'struct', offset, layout: structLayout(type) };
}

const labelOf = (type: string | CustomStruct): string =>
  typeof type === 'string' ? type : 'struct';

/**
 * Declares a struct of your own, such as an instance's or a module's state. Nothing is loaded until
 * it is used.
 * @param fields - The C type of each field, in order: `{ ob_base: 'PyObject', x: 'double', name:
 * 'char[16]' }`. A field `ob_base` first is what `PyObject_HEAD` declares in C.
 */
export function defineStruct<const Fields extends Record<string, string>>(
  fields: Fields,
): CustomStruct<Fields> {
  const entries = Object.entries<unknown>(fields);
  if (entries.length === 0) throw new TypeError('A struct needs at least one field.');
  for (const [name, type] of entries) {
    // JavaScript would move a numeric key to the front.
    if (!/^[A-Za-z_]\w*$/.test(name)) throw mismatch('The name of a field', 'a C identifier', name);
    if (typeof type !== 'string') throw mismatch(`The type of ${name}`, 'a C type, as text', type);
  }
  return Object.freeze({ fields: Object.freeze({ ...fields }) });
}

/** C's `sizeof`, in the loaded version: `sizeof('PyObject')`, `sizeof('long')`. */
export function sizeof(type: Struct | (string & {})): number {
  return (
    (typeof type === 'string' ? scalarOf(type)?.type.size : undefined) ?? structLayout(type).size
  );
}

/** C's `offsetof`, in the loaded version. */
export function offsetof<Type extends Struct>(
  struct: Type,
  field: keyof FieldsOf<Type> & string,
): number {
  return memberOf(structLayout(struct), field).offset;
}

/** C's `&pointer->field`, for `Py_CLEAR`, for outputs, and for a struct inside another. */
export function fieldAddress<Type extends Struct, Name extends keyof FieldsOf<Type> & string>(
  struct: Type,
  pointer: Pointer,
  field: Name,
): PointerTo<FieldsOf<Type>[Name]> {
  const base = checkedAddress(pointer, 'The struct');
  const address = base + BigInt(useMember(structLayout(struct), base, field).offset);
  return address as PointerTo<FieldsOf<Type>[Name]>;
}

/** C's `pointer->field`. Objects are borrowed. */
export function readField<Type extends Struct, Name extends keyof FieldsOf<Type> & string>(
  struct: Type,
  pointer: Pointer,
  field: Name,
): CValue<FieldsOf<Type>[Name]> {
  const value = readNamed(structLayout(struct), checkedAddress(pointer, 'The struct'), field);
  return value as CValue<FieldsOf<Type>[Name]>;
}

/**
 * C's `pointer->field = value`. No reference count changes. A string or a JavaScript function
 * becomes a pointer that lasts as long as the process, as a literal or a function does in C.
 */
export function writeField<Type extends Struct, Name extends keyof FieldsOf<Type> & string>(
  struct: Type,
  pointer: Pointer,
  field: Name,
  value: CInput<FieldsOf<Type>[Name]>,
): void {
  writeStruct(struct, pointer, { [field]: value } as unknown as StructInput<Type>);
}

/** A copy of every field. */
export function readStruct<Type extends Struct>(
  struct: Type,
  pointer: Pointer,
): StructValues<Type> {
  return readMembers(
    structLayout(struct),
    checkedAddress(pointer, 'The struct'),
  ) as StructValues<Type>;
}

/** Writes the given fields as {@link writeField} does, and leaves the others. */
export function writeStruct<Type extends Struct>(
  struct: Type,
  pointer: Pointer,
  values: NoInfer<StructInput<Type>>,
): void {
  writeMembers(
    structLayout(struct),
    checkedAddress(pointer, 'The struct'),
    values,
    labelOf(struct),
  );
}

/** A new struct, zeroed but for the given fields. It lasts until `freeMemory`, like a `static`. */
export function allocStruct<Type extends Struct, Key extends Integer | undefined = never>(
  struct: Type,
  values: StructFrom<Type, Key> = {} as StructFrom<Type, Key>,
): PointerTo<Type> {
  const layout = structLayout(struct);
  const fill = (memory: bigint): void => writeMembers(layout, memory, values, labelOf(struct));
  return allocate(layout.size, fill) as PointerTo<Type>;
}

/**
 * A new array of any C type. One more element follows, zeroed, which is the sentinel that method
 * tables, slot lists and keyword lists end with. It lasts until `freeMemory`. A slot's id, or
 * a method's flags, gives the type of a JavaScript function beside it.
 * @param elements - The elements, or how many zeroed ones to make.
 */
export function allocArray<
  Type extends Struct | (string & {}),
  Keys extends readonly (Integer | undefined)[] = never,
>(type: Type, elements: ArrayFrom<Type, Keys> | number): PointerTo<Type> {
  const values: readonly unknown[] = Array.isArray(elements) ? elements : [];
  const length = Array.isArray(elements)
    ? values.length
    : Number(checkedInteger(elements, { ...INDEXES, min: 0 }, 'The length of an array'));
  return allocate((length + 1) * sizeof(type), (memory) => {
    for (const [index, value] of values.entries()) {
      writeMember(element(type, index), memory, value, `${labelOf(type)}[${index}]`);
    }
  }) as PointerTo<Type>;
}

/** C's `((type *)pointer)[index]`: `readValue('PyObject *', args, 1)`. */
export function readValue<Type extends Struct | (string & {})>(
  type: Type,
  pointer: Pointer,
  index: Integer = 0,
): CValue<Type> {
  return readMember(
    element(type, index),
    checkedAddress(pointer, 'The memory to read'),
  ) as CValue<Type>;
}

/** C's `((type *)pointer)[index] = value`. */
export function writeValue<Type extends Struct | (string & {})>(
  type: Type,
  pointer: Pointer,
  index: Integer,
  value: NoInfer<CInput<Type>>,
): void {
  const address = checkedAddress(pointer, 'The memory to write');
  writeMember(element(type, index), address, value, `${labelOf(type)}[${index}]`);
}
