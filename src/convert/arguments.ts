/** The arguments of one call, converted together so that what they share stays shared. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { type AnyKeywords, tryCall } from '../types/calls/calling.ts';
import { required } from '../types/errors/results.ts';
import { Reference } from '../types/ownership/reference.ts';
import { newScalar } from '../types/values/values.ts';
import { argumentRoot } from './conversion-error.ts';
import { ToPython, toPython } from './to-python.ts';

export type { AnyKeywords };

function isScalar(value: unknown): boolean {
  if (typeof value === 'object') return value === null || value instanceof Reference;
  return typeof value !== 'function';
}

function convertScalar(value: unknown, place: number | string): PyObjectPointer {
  return newScalar(value ?? null) ?? toPython(value, argumentRoot(place));
}

/** `callee(*args, **kwargs)` with JavaScript values: a new reference, or NULL with the call's error set. */
export function tryConverting(
  callee: Reference | PyObjectPointer,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
): PyObjectPointer | null {
  let allScalars = kwargs === undefined;
  for (let index = 0; allScalars && index < args.length; index++) {
    allScalars = isScalar(args[index]);
  }
  return allScalars
    ? tryCall(callee, args, undefined, convertScalar)
    : callTogether(callee, args, kwargs);
}

function callTogether(
  callee: Reference | PyObjectPointer,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
): PyObjectPointer | null {
  let conversion: ToPython | undefined;
  try {
    return tryCall(
      callee,
      args,
      kwargs,
      (value, place) =>
        newScalar(value ?? null) ??
        (conversion ??= new ToPython()).convert(value, argumentRoot(place)),
    );
  } finally {
    conversion?.close();
  }
}

/** `tryConverting` that throws the error. */
export function callConverting(
  callee: Reference | PyObjectPointer,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
): PyObjectPointer {
  return required(tryConverting(callee, args, kwargs));
}
