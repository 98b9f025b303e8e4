/** The arguments of one call, converted together so that what they share stays shared. */
import type { PyObjectPointer } from '../capi/pointers.ts';
import { type ArgumentConverter, callObject } from '../types/calling.ts';
import { Reference } from '../types/reference.ts';
import { newScalar } from '../types/values.ts';
import { argumentRoot } from './conversion-error.ts';
import { ToPython, toPython } from './to-python.ts';

/** Keyword arguments of any convertible values. */
export type AnyKeywords = Readonly<Record<string, unknown>>;

function isScalar(value: unknown): boolean {
  if (typeof value === 'object') return value === null || value instanceof Reference;
  return typeof value !== 'function';
}

function convertScalar(value: unknown, place: number | string): PyObjectPointer {
  return newScalar(value ?? null) ?? toPython(value, argumentRoot(place));
}

/** Runs `use` with a converter for the arguments of one call. */
export function withConverter<Result>(use: (convert: ArgumentConverter) => Result): Result {
  const conversion = new ToPython();
  try {
    return use((value, place) => conversion.convert(value, argumentRoot(place)));
  } finally {
    conversion.close();
  }
}

/** `callee(*args, **kwargs)` with JavaScript values: a new reference, or the error thrown. */
export function callConverting(
  callee: Reference | PyObjectPointer,
  args: readonly unknown[],
  kwargs: AnyKeywords | undefined,
): PyObjectPointer {
  let allScalars = kwargs === undefined;
  for (let index = 0; allScalars && index < args.length; index++) {
    allScalars = isScalar(args[index]);
  }
  if (allScalars) return callObject(callee, args, undefined, convertScalar);
  return withConverter((convert) => callObject(callee, args, kwargs, convert));
}
