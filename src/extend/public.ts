/** What this folder adds to the public API. */
export type { FunctionDefinition, FunctionDetails } from './functions.ts';
export { defineModule, type ExceptionDefinition, type ModuleDefinition } from './module.ts';
export { NotImplemented } from './results.ts';
export {
  type DefinedType,
  defineType,
  type PropertyDefinition,
  type TypeDefinition,
} from './type.ts';
