/** Where each field of a struct lies. koffi places them, by the rules of the platform. */
import type { TypeObject } from 'koffi';
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import type { Field } from '../c-types.ts';
import { resolveTypedef, structFields } from '../declarations.ts';
import { scalarOf } from './scalars.ts';

export interface Member {
  /** The C type, or an array's element type. */
  readonly type: string;
  readonly offset: number;
  /** An array's declared length; 0 for a flexible one. */
  readonly length?: number;
  /** A bit field's width, and the place of its lowest bit in the integer at `offset`. */
  readonly bits?: number;
  readonly shift?: number;
  /** For a member that is itself a struct or a union. */
  readonly layout?: Layout;
}

export interface Layout {
  readonly name: string;
  readonly size: number;
  readonly alignment: number;
  readonly type: TypeObject;
  /** The members of anonymous structs and unions stand here under their own names, as in C. */
  readonly fields: ReadonlyMap<string, Member>;
}

const layouts = new Map<string, Layout>();

function isPresent({ only }: Field): boolean {
  if (only === 'windows') return process.platform === 'win32';
  if (only === 'apple') return process.platform === 'darwin';
  return only === undefined || library()[only];
}

function nestedLayout(owner: string, field: Field): Layout | undefined {
  if (field.fields !== undefined) {
    return layOut(`${owner}.${field.name}`, field.fields, field.type === 'union');
  }
  return scalarOf(field.type) === undefined ? layoutOf(field.type) : undefined;
}

/** Lays out a list of fields, which need not be one of CPython's. */
export function layOut(name: string, declared: readonly Field[], isUnion = false): Layout {
  const { array, struct, union } = koffi();
  const storage: Record<string, TypeObject | [number, TypeObject]> = {};
  let units = 0;
  let bitsUsed = Infinity;

  const placed = declared.filter(isPresent).map((field) => {
    const layout = nestedLayout(name, field);
    const element = layout?.type ?? scalarOf(field.type)!.type;
    // Bit fields share an integer while they fit in it.
    if (field.bits === undefined || bitsUsed + field.bits > element.size * 8) {
      const type = field.length === undefined ? element : array(element, field.length || 1);
      storage[`m${units++}`] = (field.align ?? 0) > type.alignment ? [field.align!, type] : type;
      bitsUsed = 0;
    }
    const shift = field.bits === undefined ? undefined : bitsUsed;
    bitsUsed += field.bits ?? Infinity;
    return { field, layout, shift, unit: `m${units - 1}` };
  });

  const type = (isUnion ? union : struct)(storage);
  const members = type.members!;
  const fields = new Map<string, Member>();
  let size = type.size;
  for (const { field, layout, shift, unit } of placed) {
    const { offset } = members[unit];
    if (field.name !== '') {
      const { length, bits } = field;
      fields.set(field.name, { type: field.type, offset, length, bits, shift, layout });
    } else {
      for (const [inner, member] of layout?.fields ?? []) {
        fields.set(inner, { ...member, offset: offset + member.offset });
      }
    }
    // koffi has no flexible arrays, so the element that stood in for one is taken off again.
    if (field.length === 0) size = Math.ceil(offset / type.alignment) * type.alignment;
  }
  return { name, size, alignment: type.alignment, type, fields };
}

/** The layout of one of CPython's structs in the loaded version. */
export function layoutOf(name: string): Layout {
  let layout = layouts.get(name);
  if (layout === undefined) {
    const { minor, version } = library();
    const spellings = [name, resolveTypedef(name), `struct ${name}`];
    const fields = spellings
      .map((one) => structFields(one, minor))
      .find((one) => one !== undefined);
    if (fields === undefined)
      throw new TypeError(`Python ${version} has no C type ${name}, or hides its fields.`);
    layouts.set(name, (layout = layOut(name, fields)));
  }
  return layout;
}

export function memberOf(layout: Layout, field: string): Member {
  const member = layout.fields.get(field);
  if (member === undefined) {
    throw new TypeError(
      `${layout.name} has no field ${field} in Python ${library().version}. ` +
        `Its fields are ${[...layout.fields.keys()].join(', ')}.`,
    );
  }
  return member;
}

/** `sizeof`, for a struct or any other C type. */
export function sizeOf(type: string): number {
  return scalarOf(type)?.type.size ?? layoutOf(type).size;
}

/** `offsetof`. Two map lookups; hot code keeps the result. */
export function offsetOf(struct: string, field: string): number {
  return memberOf(layoutOf(struct), field).offset;
}
