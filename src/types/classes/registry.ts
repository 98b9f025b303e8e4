/** Which wrapper class stands for which Python type. */
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { readPointer, readSize } from '../../loader/memory.ts';
import type { PyObject } from '../object.ts';
import { isHeapType, typeFields, typeNameOf } from './type-fields.ts';

/** A wrapper class. Their constructors are protected, so they are known by their prototypes. */
export interface WrapperClass<Wrapper = PyObject> {
  readonly prototype: Wrapper;
  readonly name: string;
}

type Constructor = new (pointer: PyObjectPointer) => PyObject;

const byName = new Map<string, Constructor>();
const byStaticType = new Map<number, Constructor>();
let lastType = 0;
let lastClass: Constructor;

/**
 * Makes instances of the static types with these `tp_name`s, and of their subclasses, come back as
 * `wrapper`. Names need no running interpreter, and no import of `datetime`.
 */
export function registerClass(wrapper: WrapperClass, ...typeNames: string[]): void {
  for (const name of typeNames) byName.set(name, wrapper as unknown as Constructor);
}

const baseNames = new Map<bigint, readonly string[]>();

/**
 * The `tp_name`s of the static types that give an object its layout, most derived first. They come
 * from `tp_base` and a static type's own resolution order, which Python code cannot forge.
 */
export function staticBaseNames(object: PyObjectPointer): readonly string[] {
  const { type: typeField, base, mro, size, tupleItems } = typeFields();
  // A heap type's address may be used again, so only the static type under it is remembered.
  let type = readPointer(object, typeField)!;
  while (isHeapType(type)) type = readPointer(type, base)!;
  let names = baseNames.get(type);
  if (names === undefined) {
    const order = readPointer(type, mro);
    const length = order === null ? 0 : readSize(order, size);
    const bases = Array.from({ length }, (_, at) => readPointer(order!, tupleItems + 8 * at)!);
    baseNames.set(type, (names = bases.filter((each) => !isHeapType(each)).map(typeNameOf)));
  }
  return names;
}

/** The wrapper class for an object. */
export function classOf(pointer: PyObjectPointer): Constructor {
  const fields = typeFields();
  const address = readSize(pointer, fields.type);
  if (address === lastType) return lastClass;
  const known = byStaticType.get(address);
  if (known !== undefined) {
    lastType = address;
    return (lastClass = known);
  }
  const found = byName.get(staticBaseNames(pointer).find((name) => byName.has(name)) ?? 'object')!;
  if (!isHeapType(readPointer(pointer, fields.type)!)) byStaticType.set(address, found);
  return found;
}

/** A wrapper of the object's real class, which takes over a new reference. */
export function adopt(pointer: PyObjectPointer): PyObject {
  return new (classOf(pointer))(pointer);
}
