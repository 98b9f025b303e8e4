/** Rows of the table that are written in TypeScript: macros, variadics, and those that the runtime follows. */
import { hooks } from '../state/hooks.ts';
import type { Slot } from './dispatch.ts';

/** The TypeScript implementation of a row, which is preferred to the library's symbol. */
export function implementationOf(name: string): Slot | undefined {
  return hooks.implementations.find((group) => Object.hasOwn(group, name))?.[name];
}
