import type { Slot } from './dispatch.ts';

const implementations = new Map<string, Slot>();

/**
 * Supplies rows of the table that are written in TypeScript: macros, variadics, and functions that
 * the runtime must know about. Call it while modules load; the keys are C names.
 */
export function provide(functions: Readonly<Record<string, Slot>>): void {
  for (const name in functions) implementations.set(name, functions[name]);
}

/** The TypeScript implementation of a row, which is preferred to the library's symbol. */
export function implementationOf(name: string): Slot | undefined {
  return implementations.get(name);
}
