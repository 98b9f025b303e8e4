/** What each C type that is not a struct is in JavaScript, and how it is read and written. */
import type { TypeObject } from 'koffi';
import { koffi } from '../../loader/koffi.ts';
import { koffiType } from '../binder.ts';
import { callbackSignature, resolveTypedef } from '../declarations.ts';
import { scalarCheck } from '../passing.ts';
import type { Integer } from '../pointers.ts';

export interface Scalar {
  /** `text` and `wide` are pointers to strings that end with NUL. */
  readonly kind: 'integer' | 'float' | 'pointer' | 'function' | 'text' | 'wide';
  readonly type: TypeObject;
  /** An integer's range is from `min` up to, but not including, `limit`. */
  readonly min: number;
  readonly limit: number;
}

const scalars = new Map<string, Scalar | undefined>();

function classify(spelling: string): Scalar | undefined {
  const pointer = (kind: Scalar['kind']): Scalar => ({
    kind,
    type: koffi().type('void *'),
    min: 0,
    limit: 0,
  });
  if (callbackSignature(resolveTypedef(spelling)) !== undefined) return pointer('function');
  if (spelling === 'pthread_key_t')
    return classify(process.platform === 'linux' ? 'unsigned int' : 'unsigned long');
  if (spelling === 'const char *') return pointer('text');
  if (/^(const )?wchar_t \*$/.test(spelling)) return pointer('wide');
  if (/\*( ?const)?$/.test(resolveTypedef(spelling))) return pointer('pointer');
  if (scalarCheck(spelling) === undefined) return undefined;
  const type = koffi().type(koffiType(spelling));
  if (type.primitive.startsWith('Float')) return { kind: 'float', type, min: 0, limit: 0 };
  const span = 2 ** (type.size * 8);
  const min = type.primitive.startsWith('U') ? 0 : -span / 2;
  return { kind: 'integer', type, min, limit: min + span };
}

/** Undefined for a struct, for `void`, and for a name that is no C type. */
export function scalarOf(type: string): Scalar | undefined {
  if (!scalars.has(type)) scalars.set(type, classify(type));
  return scalars.get(type);
}

export function isObjectType(type: string): boolean {
  return /^Py\w*Object \*$/.test(type);
}

/** Says where a value was going. An object words it only if an error needs it. */
export type Place = string | { toString(): string };

/** A value as an error message shows it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (typeof value !== 'object' || value === null) return String(value);
  return `an object (${(value.constructor as { name: string } | undefined)?.name ?? 'no class'})`;
}

/** The error for a value of the wrong kind. `place` says where it was going. */
export function mismatch(place: Place, expected: string, value: unknown): TypeError {
  return new TypeError(`${place} must be ${expected}, not ${shown(value)}.`);
}

/** Refuses what C would truncate, and numbers too large to be exact. */
export function checkedInteger(
  value: unknown,
  range: Pick<Scalar, 'min' | 'limit'>,
  place: Place,
): Integer {
  if (typeof value !== 'bigint' && typeof value !== 'number')
    throw mismatch(place, 'an integer', value);
  const { min, limit } = range;
  if (value >= min && value < limit && (typeof value === 'bigint' || Number.isSafeInteger(value))) {
    return value;
  }
  const advice = limit > 2 ** 53 ? ' (a bigint outside the safe range)' : '';
  throw new RangeError(
    `${place} must be an integer from ${BigInt(min)} to ${BigInt(limit) - 1n}${advice}, not ${shown(value)}.`,
  );
}

export function checkedNumber(value: unknown, place: Place): number {
  if (typeof value !== 'number') throw mismatch(place, 'a number', value);
  return value;
}

export function checkedPointer(value: unknown, place: Place): bigint | null {
  if (value === null || (typeof value === 'bigint' && BigInt.asUintN(64, value) === value))
    return value;
  throw mismatch(place, 'a pointer or null', value);
}

export function checkedAddress(value: unknown, place: Place): bigint {
  if (typeof value !== 'bigint' || value === 0n || BigInt.asUintN(64, value) !== value) {
    throw mismatch(place, 'a pointer that is not NULL', value);
  }
  return value;
}
