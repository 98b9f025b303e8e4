/** What the files that `cpython-ffi bind` writes are made of. Built on the public API alone. */
export * from '../bind/runtime/behaviours.ts';
export * from '../bind/runtime/calls.ts';
export {
  enumeration,
  type Fields,
  flags,
  Instance,
  instance,
  record,
  type RecordOptions,
  typedDict,
} from '../bind/runtime/classes.ts';
export type { Owner, Type } from '../bind/runtime/type.ts';
export * from '../bind/runtime/values.ts';
