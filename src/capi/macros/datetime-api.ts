/** The table of types and constructors that the `datetime` module hands out in a capsule. */
import { readPointer } from '../../loader/memory.ts';
import { native } from '../binder.ts';
import { announceLateValues } from '../late-values.ts';
import { withErrorSetAside } from '../pending-error.ts';
import type { Pointer, PyObjectPointer } from '../pointers.ts';
import { layoutOf } from '../structs/layout.ts';

type TypePointer = Pointer<'PyTypeObject' | 'PyObject'>;

/** The `datetime` module's C API. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTimeAPI: Pointer<'PyDateTime_CAPI'> | null = null;

/** `datetime.timezone.utc`, borrowed. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_TimeZone_UTC: PyObjectPointer | null = null;

/** `datetime.date`. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_DateType: TypePointer | null = null;

/** `datetime.datetime`. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_DateTimeType: TypePointer | null = null;

/** `datetime.timedelta`. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_DeltaType: TypePointer | null = null;

/** `datetime.time`. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_TimeType: TypePointer | null = null;

/** `datetime.tzinfo`. It is NULL until `PyDateTime_IMPORT()` has run. */
export let PyDateTime_TZInfoType: TypePointer | null = null;

/** A copy, since the table dies with its interpreter while its types and functions are static. */
let members: Record<string, bigint> | null = null;

/** `PyDateTime_IMPORT`. On failure it gives null and leaves the error set. */
export function importDateTime(): Record<string, bigint> | null {
  const api = native('PyCapsule_Import')('datetime.datetime_CAPI', 0);
  const found: Record<string, bigint> = {};
  if (api !== null) {
    for (const [name, { offset }] of layoutOf('PyDateTime_CAPI').fields) {
      found[name] = readPointer(api, offset)!;
    }
    members = found;
  }
  PyDateTimeAPI = api as Pointer<'PyDateTime_CAPI'> | null;
  const object = (name: string): TypePointer | null =>
    api === null ? null : (found[name] as TypePointer);
  PyDateTime_TimeZone_UTC = object('TimeZone_UTC');
  PyDateTime_DateType = object('DateType');
  PyDateTime_DateTimeType = object('DateTimeType');
  PyDateTime_DeltaType = object('DeltaType');
  PyDateTime_TimeType = object('TimeType');
  PyDateTime_TZInfoType = object('TZInfoType');

  announceLateValues();
  return api === null ? null : found;
}

/** The types, for a check, which must neither fail nor disturb a pending error. */
export function dateTimeTypes(): Record<string, bigint> | null {
  return members ?? withErrorSetAside(importDateTime);
}

/** The table, once the current interpreter has set the module up. */
export function dateTimeConstructors(): Record<string, bigint> | null {
  const modules = native('PyImport_GetModuleDict')()!;
  const isImported =
    members !== null && native('PyDict_GetItemString')(modules, '_datetime') !== null;
  return isImported ? members : importDateTime();
}
