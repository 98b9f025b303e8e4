/** Words the refusal of an argument. Kept apart so that the checks stay small enough to inline. */
import { library } from '../loader/library.ts';
import { functionAt } from './table.ts';
import type { ParameterInfo } from './table-types.ts';
import { classNameOf } from './value-names.ts';

export function parameterAt(slot: number, position: number): ParameterInfo {
  return functionAt(slot, library().minor).parameters[position];
}

/** Raw code mixes up numbers and pointers, so a scalar is shown with its value. */
function describeArgument(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number' || typeof value === 'boolean')
    return `the ${typeof value} ${value}`;
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'an array';
  const name = classNameOf(value);
  return name === undefined ? 'an object' : `an instance of ${name}`;
}

function adviceFor(value: unknown): string {
  if (value === undefined) {
    return ' A constant or data symbol is undefined before load(), and where the version lacks it.';
  }
  if (typeof value === 'function') return ' functionPointer() makes a C function from one.';
  const isWrapper = typeof value === 'object' && value !== null && 'pointer' in value;
  return isWrapper ? ' Pass its .pointer.' : '';
}

/** The start of a message: the function, and the parameter with its C type. */
export function subject(slot: number, position: number): string {
  const { name, type } = parameterAt(slot, position);
  return `${functionAt(slot).name}: argument ${position + 1} (${name}, ${type})`;
}

export function refuseType(value: unknown, slot: number, position: number, wanted: string): never {
  const found = `${describeArgument(value)}.${adviceFor(value)}`;
  throw new TypeError(`${subject(slot, position)} must be ${wanted}, but is ${found}`);
}

export function refuseValue(slot: number, position: number, problem: string): never {
  throw new RangeError(`${subject(slot, position)} ${problem}`);
}
