/** What the raw API offers besides the rows of the table. */
export {
  callPointer,
  freeFunctionPointer,
  functionPointer,
} from './callbacks/function-pointers.ts';
export * from './macros/by-name.ts';
export {
  PyDateTime_DateTimeType,
  PyDateTime_DateType,
  PyDateTime_DeltaType,
  PyDateTime_TimeType,
  PyDateTime_TZInfoType,
  PyDateTime_TimeZone_UTC,
  PyDateTimeAPI,
} from './macros/datetime-api.ts';
export {
  allocArray,
  allocStruct,
  defineStruct,
  fieldAddress,
  offsetof,
  readField,
  readStruct,
  readValue,
  sizeof,
  writeField,
  writeStruct,
  writeValue,
} from './structs/access.ts';
export { getErrno, setErrno } from './structs/errno.ts';
export * from './structs/files.ts';
export * from './structs/initializers.ts';
export {
  allocString,
  allocWideString,
  freeMemory,
  readBytes,
  readString,
  readWideString,
  writeBytes,
} from './structs/memory.ts';
export type {
  CInput,
  CustomStruct,
  CValue,
  FunctionOf,
  FunctionTypeName,
  StructInput,
  StructName,
  StructValues,
} from './structs/types.ts';
export { type StructView, viewStruct } from './structs/view.ts';
export type { BuildArgument, FormatArgument, ParseArgument } from './variadics/types.ts';
