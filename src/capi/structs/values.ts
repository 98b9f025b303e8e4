/** Moves one value of any C type between JavaScript and memory. */
import { koffi, koffiThatMade } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import {
  readDouble,
  readInt32,
  readPointer,
  readUint32,
  writeInt32,
  writePointer,
} from '../../loader/memory.ts';
import { isBytes } from '../../loader/realms.ts';
import { nameCallback, staticFunctionPointer } from '../callbacks/function-pointers.ts';
import { forwarded } from '../callbacks/koffi-callbacks.ts';
import type { Slot } from '../dispatch.ts';
import { keptText } from '../kept-text.ts';
import type { Pointer } from '../pointers.ts';
import { exact } from '../results.ts';
import { onTransfer, rawObserver } from '../transfers.ts';
import { FUNCTION_FIELDS } from './function-fields.ts';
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

type Fields = Record<string, unknown>;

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
  if (isObjectType(member.type)) onTransfer?.('read', pointer, address);
  return kind === 'text'
    ? readString(pointer)
    : kind === 'wide'
      ? readWideString(pointer)
      : pointer;
}

/** Finds a member that is about to be used, and tells the tracer if it is one for an object. */
export function useMember(layout: Layout, base: bigint, name: string): Member {
  const member = memberOf(layout, name);
  if (rawObserver !== undefined && isObjectType(member.type))
    rawObserver.usingField(layout, base, name);
  return member;
}

export function readNamed(layout: Layout, base: bigint, name: string): unknown {
  const member = useMember(layout, base, name);
  // It is text, although the header does not make it const.
  const isFormat = name === 'format' && layout.name === 'Py_buffer';
  return readMember(isFormat ? { ...member, type: 'const char *' } : member, base);
}

export function readMembers(layout: Layout, base: bigint): Fields {
  const values: Fields = {};
  for (const name of layout.fields.keys()) values[name] = readNamed(layout, base, name);
  return values;
}

function pointerFor(type: string, given: unknown, place: string): bigint | null {
  const { kind } = scalarOf(type)!;
  const value = kind === 'function' ? forwarded(type, given) : given;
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

/** A constant that the loaded version lacks is `undefined`, which must never pass for 0. */
function missingValue(place: string, isInteger: boolean): TypeError {
  const { message } = mismatch(place, isInteger ? 'an integer' : 'given a value', undefined);
  return new TypeError(
    `${message} A constant is undefined where the loaded version, Python ${library().version}, ` +
      'lacks it, and if it was read before load().',
  );
}

export function writeMember(member: Member, base: bigint, value: unknown, place: string): void {
  if (value === undefined) throw missingValue(place, scalarOf(member.type)?.kind === 'integer');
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
    const listener = onTransfer !== undefined && isObjectType(member.type) ? onTransfer : undefined;
    const old = listener && readPointer(address);
    if (old) listener('overwritten', old, address);
    writePointer(address, 0, pointer);
    if (pointer !== null) listener?.('written', pointer, address);
  }
}

/** The member for a JavaScript function, whose type a field beside it may give. */
function functionMember(
  layout: Layout,
  base: bigint,
  name: string,
  given: Fields,
  place: string,
): Member {
  const member = memberOf(layout, name);
  const pythonName = given.ml_name ?? given.name;
  const callback = given[name];
  if (typeof pythonName === 'string' && typeof callback === 'function')
    nameCallback(callback as Slot, pythonName);
  const field = FUNCTION_FIELDS[`${layout.name}.${name}`];
  if (field === undefined) return member;
  const key = field.key in given ? given[field.key] : readNamed(layout, base, field.key);
  if (key === undefined) throw missingValue(`${place}.${field.key}`, true);
  return { ...member, type: field.typeFor(Number(key)) ?? member.type };
}

/** Writes the fields that `values` has, and leaves the others. */
export function writeMembers(layout: Layout, base: bigint, values: unknown, place: string): void {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw mismatch(place, `an object with fields of ${layout.name}`, values);
  }
  const given = values as Fields;
  for (const [name, value] of Object.entries(given)) {
    const member =
      typeof value === 'function' || koffiThatMade(value) !== undefined
        ? functionMember(layout, base, name, given, place)
        : useMember(layout, base, name);
    writeMember(member, base, value, `${place}.${name}`);
  }
}
