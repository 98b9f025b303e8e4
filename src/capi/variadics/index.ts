/** The variadic functions. Every argument is checked before C is entered. */
import { library } from '../../loader/library.ts';
import * as checks from '../arguments.ts';
import { nativeByRow } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import { passingOf } from '../passing.ts';
import { mismatch } from '../structs/scalars.ts';
import { functionInfo, slotOf } from '../table.ts';
import { type Role, VariadicCall } from './call.ts';
import { type Plan, planners, twins } from './functions.ts';

/** koffi's limit on the arguments of one call. */
const MAX_ARGUMENTS = 64;

interface Split {
  readonly target: string;
  readonly fixed: readonly unknown[];
  readonly values: readonly unknown[];
}

const checksByName = new Map<string, ((value: unknown) => unknown)[]>();

/** The checks that a generated function would put on the parameters before the `...`. */
function fixedChecks(name: string): ((value: unknown) => unknown)[] {
  let found = checksByName.get(name);
  if (found === undefined) {
    const slot = slotOf(name)!;
    found = functionInfo(name, library().minor)!.parameters.map((parameter, position) => {
      const { check, array } = passingOf(name, parameter);
      const [outer, inner] = [checks[array ?? check], checks[check]];
      return (value) => outer(value, slot, position, inner);
    });
    checksByName.set(name, found);
  }
  return found;
}

function split(name: string, args: readonly unknown[]): Split {
  const target = twins[name] ?? name;
  const count = fixedChecks(target).length;
  if (args.length < count) {
    throw new TypeError(`${name} takes at least ${count} arguments, but got ${args.length}.`);
  }
  const values = target === name ? args.slice(count) : args[count];
  if (!Array.isArray(values)) throw mismatch(`The va_list of ${name}`, 'an array', values);
  if (target !== name && args.length > count + 1) {
    throw new TypeError(`${name} takes ${count + 1} arguments, but got ${args.length}.`);
  }
  return { target, fixed: args.slice(0, count), values };
}

function planFor(name: string, { target, fixed, values }: Split): Plan {
  // One place is kept for the NULL that ends a list of objects.
  const most = MAX_ARGUMENTS - fixed.length - 1;
  if (values.length > most) {
    throw new RangeError(`${name} can take ${most} values in one call, but got ${values.length}.`);
  }
  const plan = planners[target]!(fixed, values, name);
  const wanted = plan.units.reduce((sum, { roles }) => sum + roles.length, 0);
  if (wanted !== values.length) {
    throw new TypeError(`${name}: the format takes ${wanted} values, but got ${values.length}.`);
  }
  return plan;
}

function callVariadic(name: string, args: readonly unknown[]): unknown {
  const parts = split(name, args);
  const fixed = fixedChecks(parts.target).map((check, at) => check(parts.fixed[at]));
  const { units, wasWritten } = planFor(name, parts);
  const call = new VariadicCall(name, parts.values);
  try {
    for (const unit of units) call.add(unit);
    const result: unknown = nativeByRow(parts.target)(...fixed, ...call.pairs);
    if (result !== 0)
      for (const { unit, copy } of call.outputs) if (wasWritten?.(unit) ?? true) copy();
    return result;
  } finally {
    call.release();
  }
}

/** What the variadic part of a call does with Python objects. */
export interface VariadicUse {
  /** The position of the first variadic value or, if `inArray`, of the array that holds them. */
  readonly first: number;
  readonly inArray: boolean;
  readonly values: readonly unknown[];
  /** One for each value. A converter's (`O&`) values have none. */
  readonly roles: readonly (Role | null)[];
}

/**
 * Describes a call of a variadic function or a `va_list` twin; undefined for any other function. It
 * looks only at formats and counts, so the values may be wrappers. It throws for a bad format.
 */
export function variadicUse(name: string, args: readonly unknown[]): VariadicUse | undefined {
  if (!Object.hasOwn(planners, name) && !Object.hasOwn(twins, name)) return undefined;
  const parts = split(name, args);
  const roles = planFor(name, parts).units.flatMap((unit) => unit.roles);
  return { first: parts.fixed.length, inArray: parts.target !== name, values: parts.values, roles };
}

export const variadics: Record<string, Slot> = Object.fromEntries(
  Object.keys({ ...planners, ...twins }).map((name) => [
    name,
    (...args: unknown[]) => callVariadic(name, args),
  ]),
);
