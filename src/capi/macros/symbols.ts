/** The library's symbols that macros expand to, found on first use. */
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import { hasNative, nativeByRow } from '../binder.ts';
import type { Slot } from '../dispatch.ts';

/** A getter for the address of a variable. */
export function lazySymbol(name: string): () => bigint {
  let address: bigint | null = null;
  return () => {
    address ??= library().symbol(name);
    if (address === null) throw new Error(`Python ${library().version} does not export ${name}.`);
    return address;
  };
}

/** An exported function, bound on its first call. */
export function lazyNative(name: string): Slot {
  let bound: Slot | undefined;
  return (...args) => (bound ??= nativeByRow(name))(...args);
}

/** The exported function where the library has one, and otherwise what its headers expand to. */
export function exportedOr(name: string, expansion: Slot): Slot {
  let chosen: Slot | undefined;
  return (...args) => (chosen ??= hasNative(name) ? nativeByRow(name) : expansion)(...args);
}

/** Calls a function pointer whose types, which are koffi's, the caller knows. */
export function pointerCaller(result: string, parameters: string[]): Slot {
  let type: ReturnType<ReturnType<typeof koffi>['proto']> | undefined;
  return (pointer: bigint, ...args) =>
    koffi().call(pointer, (type ??= koffi().proto(result, parameters)), ...args) as unknown;
}

/** Builds one implementation for each key, for families of macros that differ in one detail. */
export function family<Detail>(
  details: Readonly<Record<string, Detail>>,
  make: (detail: Detail, key: string) => Record<string, Slot>,
): Record<string, Slot> {
  const functions: Record<string, Slot> = {};
  for (const key in details) Object.assign(functions, make(details[key], key));
  return functions;
}
