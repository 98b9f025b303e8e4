/**
 * Fields whose C type does not say what function they hold. C code casts there. Here a field beside
 * them says it: a slot's id, or a method's flags. The first half of this file works that out at run
 * time, and the second half at compile time.
 */
import { MODULE_SLOTS, TYPE_SLOTS } from '../generated/slots.ts';
import type { Pointer } from '../pointers.ts';
import type { CInput, FunctionOf, FunctionTypeName, StructInput } from './types.ts';

/** The type that `ml_meth` really has, by the bits of `ml_flags` that choose a convention. */
const CONVENTION_BITS = 0x282;
const CONVENTIONS = {
  0x002: 'PyCFunctionWithKeywords',
  0x080: 'PyCFunctionFast',
  0x082: 'PyCFunctionFastWithKeywords',
  0x282: 'PyCMethod',
} as const;

type TypesById = Readonly<Record<number, string | undefined>>;

interface FunctionField {
  /** The field that says the type. */
  readonly key: string;
  readonly typeFor: (key: number) => string | undefined;
}

const slotIn = (key: string, types: TypesById): FunctionField => ({
  key,
  typeFor: (id) => types[id],
});

/** By `struct.field`. */
export const FUNCTION_FIELDS: Readonly<Record<string, FunctionField | undefined>> = {
  'PyType_Slot.pfunc': slotIn('slot', TYPE_SLOTS),
  'PyModuleDef_Slot.value': slotIn('slot', MODULE_SLOTS),
  'PySlot.sl_ptr': slotIn('sl_id', { ...TYPE_SLOTS, ...MODULE_SLOTS }),
  'PySlot.sl_func': slotIn('sl_id', { ...TYPE_SLOTS, ...MODULE_SLOTS }),
  'PyMethodDef.ml_meth': {
    key: 'ml_flags',
    typeFor: (flags) => (CONVENTIONS as TypesById)[flags & CONVENTION_BITS],
  },
};

type AnyFunction = (...args: never[]) => unknown;

/** The function for the slot `Id`. An id that is known only as a `number` takes any function. */
type FunctionIn<Types, Id> = number extends Id
  ? AnyFunction
  : Id extends keyof Types
    ? FunctionOf<Types[Id] & FunctionTypeName>
    : never;

/** The function for a `PySlot`. The ids 1 to 4 say nothing, since types and modules once shared them. */
export type SlotFunction<Id> = [Id] extends [SharedId]
  ? AnyFunction
  : FunctionIn<
      Omit<typeof TYPE_SLOTS, SharedId> & Omit<typeof MODULE_SLOTS, SharedId>,
      Exclude<Id, SharedId>
    >;

type SharedId = 1 | 2 | 3 | 4;

/**
 * `METH_FASTCALL | METH_KEYWORDS` is only a `number` to TypeScript, so with combined flags a method
 * may have any convention, and the number of its parameters decides their types.
 *
 * TypeScript takes the types of an arrow function's parameters from the one member of a union that
 * has enough of them. It passes over a member that has a second, generic signature with enough of
 * them too. So each `Unless` here keeps a convention from being used for shorter functions.
 * The last member gives no types at all, and accepts a function that states its own.
 */
type AnyMethod =
  | FunctionOf<'PyCFunctionWithKeywords'>
  | Unless<[1, 2, 3], FunctionOf<'PyCFunctionFastWithKeywords'>>
  | Unless<[1, 2, 3, 4], FunctionOf<'PyCMethod'>>
  | Unless<never[], (...args: never[]) => Pointer | null>;

type Unless<Shorter extends unknown[], Method> = Method & (<_>(...args: Shorter) => unknown);

type MethodWith<Flags> = number extends Flags
  ? AnyMethod
  : FunctionOf<
      Flags extends keyof typeof CONVENTIONS ? (typeof CONVENTIONS)[Flags] : 'PyCFunction'
    >;

type SlotData = string | Pointer | null;

/** The fields of a slot or a method, given `Key`: its id or its flags, as the compiler infers them. */
type KeyedInput<Type, Key> = Type extends 'PyType_Slot'
  ? {
      readonly slot?: Key;
      readonly pfunc?: SlotData | NoInfer<FunctionIn<typeof TYPE_SLOTS, Key>>;
    }
  : Type extends 'PyModuleDef_Slot'
    ? {
        readonly slot?: Key;
        readonly value?: SlotData | NoInfer<FunctionIn<typeof MODULE_SLOTS, Key>>;
      }
    : Type extends 'PyMethodDef'
      ? {
          readonly ml_name?: SlotData;
          readonly ml_flags?: Key;
          readonly ml_meth?: Pointer | null | NoInfer<MethodWith<Key>>;
          readonly ml_doc?: SlotData;
        }
      : never;

type KeyedStruct = 'PyType_Slot' | 'PyModuleDef_Slot' | 'PyMethodDef';

/** What `allocStruct` takes. `Key` is `never` unless a slot's id or a method's flags are given. */
export type StructFrom<Type, Key> = [Key] extends [never]
  ? NoInfer<StructInput<Type>>
  : KeyedInput<Type, Key>;

/** What `allocArray` takes. `Keys` is `never` unless the elements are slots or methods. */
export type ArrayFrom<Type, Keys> = [Keys] extends [never]
  ? readonly NoInfer<CInput<Type>>[]
  : Type extends KeyedStruct
    ? { readonly [At in keyof Keys]: KeyedInput<Type, Keys[At]> }
    : readonly NoInfer<CInput<Type>>[];
