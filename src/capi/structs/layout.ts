/** Where each field of a struct lies. Each starts at the next multiple of its alignment, as in C. */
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
  /** It is the user's, from `defineStruct`. */
  readonly isCustom?: true;
  readonly size: number;
  readonly alignment: number;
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

const roundUp = (size: number, alignment: number): number =>
  Math.ceil(size / alignment) * alignment;

/**
 * Lays out a list of fields, which need not be one of CPython's. koffi could, but it aborts the
 * process if a Worker is terminated meanwhile.
 */
export function layOut(name: string, declared: readonly Field[], isUnion = false): Layout {
  const fields = new Map<string, Member>();
  let [offset, end, alignment] = [0, 0, 1];
  let bitsUsed = Infinity;

  for (const field of declared.filter(isPresent)) {
    const { type, length, bits } = field;
    const layout = nestedLayout(name, field);
    const element = layout ?? scalarOf(type)!.type;
    // Bit fields share an integer while they fit in it.
    if (bits === undefined || bitsUsed + bits > element.size * 8) {
      const own = Math.max(element.alignment, field.align ?? 1);
      offset = isUnion ? 0 : roundUp(end, own);
      end = Math.max(end, offset + element.size * (length ?? 1));
      alignment = Math.max(alignment, own);
      bitsUsed = 0;
    }
    const shift = bits === undefined ? undefined : bitsUsed;
    bitsUsed += bits ?? Infinity;
    if (field.name !== '') {
      fields.set(field.name, { type, offset, length, bits, shift, layout });
    } else {
      for (const [inner, member] of layout?.fields ?? []) {
        fields.set(inner, { ...member, offset: offset + member.offset });
      }
    }
  }
  if (declared.length === 0) throw new TypeError(`${name} must have a field.`);
  if (end > Number.MAX_SAFE_INTEGER) throw new RangeError(`${name} is too large.`);
  return { name, size: roundUp(end, alignment), alignment, fields };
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
