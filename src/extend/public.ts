export { type FunctionDefinition, type FunctionDetails, NotImplemented } from './functions.ts';
export { defineModule, type ExceptionDefinition, type ModuleDefinition } from './module.ts';
export {
  type DefinedType,
  defineType,
  type PropertyDefinition,
  type TypeDefinition,
} from './type.ts';
