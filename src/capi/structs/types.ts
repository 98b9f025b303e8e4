/** The TypeScript type of each C type, worked out from its spelling. */
import type {
  FunctionTypes as DeclaredTypes,
  StructFields,
  VoidPointer,
} from '../generated/types.ts';
import type { Integer, Pointer } from '../pointers.ts';

/** The headers give no name to the converters of `O&`. */
interface FunctionTypes extends DeclaredTypes {
  'int (*)(PyObject *, void *)': { result: 'int'; parameters: ['PyObject *', 'void *'] };
  'PyObject *(*)(void *)': { result: 'PyObject *'; parameters: ['void *'] };
}

/** The name of one of CPython's structs, such as `'PyMethodDef'`. */
export type StructName = keyof StructFields;

/** A typedef of a function pointer, such as `'binaryfunc'`, or the C spelling of an unnamed one. */
export type FunctionTypeName = keyof FunctionTypes;

/** A struct of your own, from `defineStruct`. */
export interface CustomStruct<Fields extends Record<string, string> = Record<string, string>> {
  /** The C type of each field, in order. */
  readonly fields: Fields;
}

/** One of CPython's structs, or one of your own. */
export type Struct = StructName | CustomStruct;

export type FieldsOf<Type> = Type extends StructName
  ? StructFields[Type]
  : Type extends CustomStruct<infer Fields>
    ? Fields
    : Type;

type ObjectName =
  `Py${string}Object` | `PyDateTime_${'Date' | 'DateTime' | 'Delta' | 'Time'}` | 'PyWeakReference';

/** A pointer to `Type`. One to an object's struct serves as a `PyObject *` too. */
export type PointerTo<Type> = Type extends `${'const' | 'struct'} ${infer Bare}`
  ? PointerTo<Bare>
  : Type extends 'void'
    ? VoidPointer
    : Type extends `${string}*${string}`
      ? Pointer
      : Type extends ObjectName
        ? Pointer<Type | 'PyObject'>
        : Type extends string
          ? Pointer<Type>
          : Pointer;

/** Integers whose values can leave the safe range. */
type WideInteger =
  | `${'' | 'unsigned '}long${'' | ' long'}`
  | `${'' | 'u'}int${'64' | 'ptr'}_t`
  | 'size_t'
  | 'Py_hash_t'
  | 'Py_uhash_t'
  | 'PyTime_t';

type Text = 'const char *' | 'wchar_t *' | 'const wchar_t *';

/** What reading a value of a C type gives. An array gives its address, as in C. */
export type CValue<Type> = Type extends Text
  ? string | null
  : Type extends FunctionTypeName
    ? Pointer<Type> | null
    : Type extends `${infer Element}[${string}]`
      ? PointerTo<Element>
      : Type extends `${infer Target} *`
        ? PointerTo<Target> | null
        : Type extends `${string}*${string}`
          ? Pointer | null
          : Type extends StructName | object
            ? StructValues<Type>
            : Type extends WideInteger
              ? Integer
              : number;

/** What may be written as a value of a C type. */
export type CInput<Type> = Type extends FunctionTypeName
  ? FunctionOf<Type> | Pointer | null
  : Type extends `${infer Element}[${string}]`
    ? readonly CInput<Element>[] | Uint8Array
    : Type extends `${'const ' | ''}char *`
      ? string | Pointer | null
      : Type extends `${'const ' | ''}void *`
        ? string | Pointer | ((...args: never[]) => unknown) | null
        : Type extends `${string}*${string}`
          ? Pointer | null
          : Type extends StructName | object
            ? StructInput<Type>
            : Type extends 'double' | 'float'
              ? number
              : Integer;

/** Every field of a struct, as read. */
export type StructValues<Type> = { [Name in keyof FieldsOf<Type>]: CValue<FieldsOf<Type>[Name]> };

/** Some fields of a struct, to write. */
export type StructInput<Type> = {
  readonly [Name in keyof FieldsOf<Type>]?: CInput<FieldsOf<Type>[Name]>;
};

/**
 * What a callback receives. Pointers are typed as never NULL, which spares most callbacks a `!` on
 * each; where the manual says that one may be NULL, it is `null`.
 */
type Received<Type> = Type extends 'char *' ? string : NonNullable<CValue<Type>>;

type Passed<Type> = Type extends `${string}*${'const ' | ''}*`
  ? readonly (Pointer | null)[] | Pointer | null
  : Type extends `${'const ' | ''}char *`
    ? string | Pointer | null
    : Type extends FunctionTypeName | `${string}*${string}`
      ? Pointer | null
      : Integer;

type Returned<Type> = Type extends 'void'
  ? void
  : Type extends FunctionTypeName | `${string}*${string}`
    ? Pointer | null
    : Integer;

type ReceivedAll<Types> = { [Index in keyof Types]: Received<Types[Index]> };
type PassedAll<Types> = { [Index in keyof Types]: Passed<Types[Index]> };
type List<Types> = Types extends unknown[] ? Types : never;

/** The JavaScript function that can stand for a C function of the given type. */
export type FunctionOf<Type extends FunctionTypeName> = (
  ...args: List<ReceivedAll<FunctionTypes[Type]['parameters']>>
) => Returned<FunctionTypes[Type]['result']>;

export type CallArguments<Type extends FunctionTypeName> = List<
  PassedAll<FunctionTypes[Type]['parameters']>
>;

export type CallResult<Type extends FunctionTypeName> = FunctionTypes[Type]['result'] extends 'void'
  ? void
  : CValue<FunctionTypes[Type]['result']>;
