/** Which wrapper class stands for which Python type. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { readPointer, readSize, readUint32 } from '../loader/memory.ts';
import { typeFields, typeNameOf } from './layout.ts';
import type { PyObject } from './object.ts';

/** A wrapper class. Their constructors are protected, so they are known by their prototypes. */
export interface WrapperClass<Wrapper = PyObject> {
  readonly prototype: Wrapper;
  readonly name: string;
}

type Constructor = new (pointer: PyObjectPointer) => PyObject;

const Py_TPFLAGS_HEAPTYPE = 1 << 9;

const byName = new Map<string, Constructor>();
const byStaticType = new Map<number, Constructor>();

/**
 * Makes instances of the static types with these `tp_name`s, and of their subclasses, come back as
 * `wrapper`. Names need no running interpreter, and no import of `datetime`.
 */
export function registerClass(wrapper: WrapperClass, ...typeNames: string[]): void {
  for (const name of typeNames) byName.set(name, wrapper as unknown as Constructor);
  byStaticType.clear();
}

function isHeapType(type: bigint): boolean {
  return (readUint32(type, typeFields().flags) & Py_TPFLAGS_HEAPTYPE) !== 0;
}

/** The first registered static type in the method resolution order decides. */
function classOfStaticType(type: bigint): Constructor {
  const { mro, size, tupleItems } = typeFields();
  const order = readPointer(type, mro);
  for (let index = 0; order !== null && index < readSize(order, size); index++) {
    const base = readPointer(order, tupleItems + 8 * index)!;
    const found = isHeapType(base) ? undefined : byName.get(typeNameOf(base));
    if (found !== undefined) return found;
  }
  return byName.get('object')!;
}

let lastType = 0;
let lastClass: Constructor;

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
  // A heap type's address may be used again, so only the static type under it is remembered.
  let type = readPointer(pointer, fields.type)!;
  while (isHeapType(type)) type = readPointer(type, fields.base)!;
  const key = Number(type);
  if (!byStaticType.has(key)) byStaticType.set(key, classOfStaticType(type));
  return byStaticType.get(key)!;
}

/** A wrapper of the object's real class, which takes over a new reference. */
export function adopt(pointer: PyObjectPointer): PyObject {
  return new (classOf(pointer))(pointer);
}
