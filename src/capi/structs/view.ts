/** `viewStruct`: a struct's fields as the properties of an object. */
import type { VoidPointer } from '../generated/types.ts';
import type { Pointer, PyObjectPointer } from '../pointers.ts';
import { structLayout } from './access.ts';
import type { Layout } from './layout.ts';
import { checkedAddress } from './scalars.ts';
import type { CValue, FieldsOf, FunctionTypeName, Struct, StructName } from './types.ts';
import { readNamed, writeMembers } from './values.ts';

/**
 * A property has one type for reading and for writing. So any object suits a field for an object,
 * and any pointer suits a `void *`, or a pointer to data that no function of the C API names.
 */
type ViewedPointer<Value> = Value extends PyObjectPointer
  ? PyObjectPointer
  : Value extends Pointer
    ? VoidPointer extends Value
      ? Value
      : Pointer
    : Value;

type Viewed<Type> = Type extends StructName | object
  ? StructView<Type>
  : Type extends `${'const ' | ''}void *`
    ? Pointer | null
    : Type extends FunctionTypeName
      ? CValue<Type>
      : ViewedPointer<CValue<Type>>;

/** The live fields of a struct, from {@link viewStruct}. */
export type StructView<Type> = {
  -readonly [Name in keyof FieldsOf<Type>]: Viewed<FieldsOf<Type>[Name]>;
};

const ADDRESS = Symbol('address');

interface View {
  readonly [ADDRESS]: bigint;
}

/** Node would print `[Getter/Setter]` for each field. */
const printable = {
  [Symbol.for('nodejs.util.inspect.custom')](this: object): object {
    return { ...this };
  },
};

const propertiesByLayout = new WeakMap<Layout, PropertyDescriptorMap>();

function propertiesOf(layout: Layout): PropertyDescriptorMap {
  const properties = [...layout.fields].map(([name, member]): [string, PropertyDescriptor] => [
    name,
    {
      enumerable: true,
      get(this: View): unknown {
        return member.layout !== undefined && member.length === undefined
          ? viewOf(member.layout, this[ADDRESS] + BigInt(member.offset))
          : readNamed(layout, this[ADDRESS], name);
      },
      set(this: View, value: unknown): void {
        writeMembers(layout, this[ADDRESS], { [name]: value }, layout.name);
      },
    },
  ]);
  return Object.fromEntries(properties);
}

function viewOf(layout: Layout, address: bigint): object {
  if (!propertiesByLayout.has(layout)) propertiesByLayout.set(layout, propertiesOf(layout));
  const view = Object.create(printable, propertiesByLayout.get(layout)!) as object;
  // Sealed, so that a write to a misspelt field throws.
  return Object.seal(Object.defineProperty(view, ADDRESS, { value: address }));
}

/**
 * An object whose properties are the struct's live fields, so that C's `self->x` is `self.x`.
 * Reading one is `readField`, and assigning to one is `writeField`: no reference count changes. A
 * struct inside the struct is a view too. The view must not be used once the memory is freed.
 */
export function viewStruct<Type extends Struct>(struct: Type, pointer: Pointer): StructView<Type> {
  return viewOf(structLayout(struct), checkedAddress(pointer, 'The struct')) as StructView<Type>;
}
