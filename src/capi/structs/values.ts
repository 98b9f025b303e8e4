/** Moves one value of any C type between JavaScript and memory. */
import { koffi } from '../../loader/koffi.ts';
import {
  readDouble,
  readInt32,
  readPointer,
  readUint32,
  writeInt32,
  writePointer,
} from '../../loader/memory.ts';
import { isBytes } from '../../loader/realms.ts';
import { staticFunctionPointer } from '../callbacks/function-pointers.ts';
import type { Slot } from '../dispatch.ts';
import { keptText } from '../kept-text.ts';
import type { Pointer } from '../pointers.ts';
import { exact } from '../results.ts';
import { onTransfer } from '../transfers.ts';
import { type Layout, type Member, memberOf, sizeOf } from './layout.ts';
import { checkedText, readString, readWideString } from './memory.ts';
import {
  checkedInteger,
  checkedNumber,
  checkedPointer,
  isObjectType,
  mismatch,
  scalarOf,
} from './scalars.ts';

/** The type that `ml_meth` really has, by the bits of `ml_flags` that choose a convention. */
const CONVENTION_BITS = 0x282;
const CONVENTIONS: Readonly<Record<number, string | undefined>> = {
  0x002: 'PyCFunctionWithKeywords',
  0x080: 'PyCFunctionFast',
  0x082: 'PyCFunctionFastWithKeywords',
  0x282: 'PyCMethod',
};

export function readMember(member: Member, base: bigint): unknown {
  const address = base + BigInt(member.offset);
  if (member.length !== undefined) return address;
  if (member.layout !== undefined) return readMembers(member.layout, address);
  if (member.bits !== undefined) return (readUint32(address) >>> member.shift!) % 2 ** member.bits;
  const { kind, type, min } = scalarOf(member.type)!;
  if (kind === 'integer' && type.size === 4)
    return min < 0 ? readInt32(address) : readUint32(address);
  if (kind === 'float' && type.size === 8) return readDouble(address);
  if (kind === 'integer') return exact(koffi().decode(address, type));
  if (kind === 'float') return koffi().decode(address, type);
  const pointer = readPointer<Pointer>(address);
  if (pointer === null) return null;
  if (isObjectType(member.type)) onTransfer?.('read', pointer);
  return kind === 'text'
    ? readString(pointer)
    : kind === 'wide'
      ? readWideString(pointer)
      : pointer;
}

export function readNamed(layout: Layout, base: bigint, name: string): unknown {
  const member = memberOf(layout, name);
  // It is text, although the header does not make it const.
  const isFormat = name === 'format' && layout.name === 'Py_buffer';
  return readMember(isFormat ? { ...member, type: 'const char *' } : member, base);
}

export function readMembers(layout: Layout, base: bigint): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const name of layout.fields.keys()) values[name] = readNamed(layout, base, name);
  return values;
}

function pointerFor(type: string, value: unknown, place: string): bigint | null {
  const { kind } = scalarOf(type)!;
  if (typeof value === 'function' && (kind === 'function' || type === 'void *')) {
    return staticFunctionPointer(type, value as Slot, place);
  }
  if (typeof value === 'string' && /^(const )?(char|void) \*$/.test(type))
    return keptText(checkedText(value, place));
  if (typeof value === 'string' && kind === 'wide') {
    // PyConfig_Clear would free a string that it did not allocate.
    throw mismatch(place, 'a pointer (for a PyConfig, call PyConfig_SetString)', value);
  }
  return checkedPointer(value, place);
}

function writeElements(member: Member, address: bigint, values: unknown, place: string): void {
  const length = member.length!;
  if (!Array.isArray(values) && !isBytes(values)) throw mismatch(place, 'an array', values);
  // A declared length of 0 or 1 is C's way to say that the allocation decides.
  if (length > 1 && values.length > length) {
    throw new RangeError(`${place} holds ${length} elements, not ${values.length}.`);
  }
  const size = member.layout?.size ?? sizeOf(member.type);
  for (let index = 0; index < values.length; index++) {
    const element = { ...member, offset: index * size, length: undefined };
    writeMember(element, address, values[index], `${place}[${index}]`);
  }
}

export function writeMember(member: Member, base: bigint, value: unknown, place: string): void {
  const address = base + BigInt(member.offset);
  if (member.length !== undefined) return writeElements(member, address, value, place);
  if (member.layout !== undefined) return writeMembers(member.layout, address, value, place);
  if (member.bits !== undefined) {
    const limit = 2 ** member.bits;
    const bits = Number(checkedInteger(value, { min: 0, limit }, place)) << member.shift!;
    return writeInt32(address, 0, (readUint32(address) & ~((limit - 1) << member.shift!)) | bits);
  }
  const scalar = scalarOf(member.type)!;
  if (scalar.kind === 'integer')
    koffi().encode(address, scalar.type, checkedInteger(value, scalar, place));
  else if (scalar.kind === 'float')
    koffi().encode(address, scalar.type, checkedNumber(value, place));
  else {
    const pointer = pointerFor(member.type, value, place);
    writePointer(address, 0, pointer);
    if (pointer !== null && isObjectType(member.type)) onTransfer?.('written', pointer);
  }
}

/** Writes the fields that `values` has, and leaves the others. */
export function writeMembers(layout: Layout, base: bigint, values: unknown, place: string): void {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw mismatch(place, `an object with fields of ${layout.name}`, values);
  }
  const given = values as Record<string, unknown>;
  for (const [name, value] of Object.entries(given)) {
    let member = memberOf(layout, name);
    if (name === 'ml_meth' && layout.name === 'PyMethodDef') {
      const flags = Number(given.ml_flags ?? readNamed(layout, base, 'ml_flags'));
      member = { ...member, type: CONVENTIONS[flags & CONVENTION_BITS] ?? member.type };
    }
    writeMember(member, base, value, `${place}.${name}`);
  }
}
