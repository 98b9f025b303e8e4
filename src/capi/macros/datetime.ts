/** The macros of `datetime.h`. Unlike C's, they run `PyDateTime_IMPORT` when they need it. */
import { readInt32, readUint8 } from '../../loader/memory.ts';
import type { Slot } from '../dispatch.ts';
import { instanceCheck } from './checks.ts';
import { dateTimeConstructors, dateTimeTypes, importDateTime } from './datetime-api.ts';
import { lazyOffset, pointerField } from './fields.ts';
import { typeOf } from './header.ts';
import { none } from './references.ts';
import { family, pointerCaller } from './symbols.ts';

const P = 'void *';

/** A big-endian number packed into `size` bytes of a field. */
function packed(struct: string, field: string, start: number, size = 1): (op: bigint) => number {
  const offset = lazyOffset(struct, field);
  return (op) => {
    let value = 0;
    for (let at = start; at < start + size; at++)
      value = (value << 8) | readUint8(op, offset() + at);
    return value;
  };
}

/** The getters that times and datetimes share. `start` is where the hour is in `data`. */
function clockGetters(prefix: string, struct: string, start: number): Record<string, Slot> {
  const isAware = packed(struct, 'hastzinfo', 0);
  const zone = pointerField(struct, 'tzinfo');
  return {
    [`${prefix}_HOUR`]: packed(struct, 'data', start),
    [`${prefix}_MINUTE`]: packed(struct, 'data', start + 1),
    [`${prefix}_SECOND`]: packed(struct, 'data', start + 2),
    [`${prefix}_MICROSECOND`]: packed(struct, 'data', start + 3, 3),
    [`${prefix}_FOLD`]: packed(struct, 'fold', 0),
    [`${prefix}_TZINFO`]: (op: bigint) => (isAware(op) ? zone(op) : none()),
  };
}

/** Calls a member of the table. `shape` has `i` for each `int` parameter and `p` for a pointer. */
function construct(
  member: string,
  shape: string,
  complete: (api: Record<string, bigint>, args: unknown[]) => unknown[],
): Slot {
  const call = pointerCaller(
    P,
    Array.from(shape, (letter) => (letter === 'i' ? 'int' : P)),
  );
  return (...args) => {
    const api = dateTimeConstructors();
    return api === null ? null : (call(api[member], ...complete(api, args)) as unknown);
  };
}

/** The fold comes after the time zone in the table's functions. */
const withFold = (args: unknown[]): unknown[] => [...args.slice(0, -1), none(), args.at(-1)];

const checkedTypes = { Date: 0, DateTime: 0, Time: 0, Delta: 0, TZInfo: 0 };

export const dateTimeMacros = {
  PyDateTime_IMPORT: (): void => void importDateTime(),
  ...family(checkedTypes, (_, name) => {
    const member = `${name}Type`;
    return {
      [`Py${name}_Check`]: instanceCheck(() => dateTimeTypes()?.[member]),
      [`Py${name}_CheckExact`]: (op: bigint) => +(typeOf(op) === dateTimeTypes()?.[member]),
    };
  }),

  PyDateTime_GET_YEAR: packed('PyDateTime_Date', 'data', 0, 2),
  PyDateTime_GET_MONTH: packed('PyDateTime_Date', 'data', 2),
  PyDateTime_GET_DAY: packed('PyDateTime_Date', 'data', 3),
  ...clockGetters('PyDateTime_DATE_GET', 'PyDateTime_DateTime', 4),
  ...clockGetters('PyDateTime_TIME_GET', 'PyDateTime_Time', 0),
  ...family({ DAYS: 'days', SECONDS: 'seconds', MICROSECONDS: 'microseconds' }, (field, name) => {
    const offset = lazyOffset('PyDateTime_Delta', field);
    return { [`PyDateTime_DELTA_GET_${name}`]: (op: bigint) => readInt32(op, offset()) };
  }),

  PyDate_FromDate: construct('Date_FromDate', 'iiip', (api, args) => [...args, api.DateType]),
  PyDateTime_FromDateAndTime: construct('DateTime_FromDateAndTime', 'iiiiiiipp', (api, args) => [
    ...args,
    none(),
    api.DateTimeType,
  ]),
  PyDateTime_FromDateAndTimeAndFold: construct(
    'DateTime_FromDateAndTimeAndFold',
    'iiiiiiipip',
    (api, args) => [...withFold(args), api.DateTimeType],
  ),
  PyTime_FromTime: construct('Time_FromTime', 'iiiipp', (api, args) => [
    ...args,
    none(),
    api.TimeType,
  ]),
  PyTime_FromTimeAndFold: construct('Time_FromTimeAndFold', 'iiiipip', (api, args) => [
    ...withFold(args),
    api.TimeType,
  ]),
  PyDelta_FromDSU: construct('Delta_FromDelta', 'iiiip', (api, args) => [
    ...args,
    1,
    api.DeltaType,
  ]),
  PyTimeZone_FromOffset: construct('TimeZone_FromTimeZone', 'pp', (_, args) => [...args, null]),
  PyTimeZone_FromOffsetAndName: construct('TimeZone_FromTimeZone', 'pp', (_, args) => args),
  PyDate_FromTimestamp: construct('Date_FromTimestamp', 'pp', (api, args) => [
    api.DateType,
    ...args,
  ]),
  PyDateTime_FromTimestamp: construct('DateTime_FromTimestamp', 'ppp', (api, args) => [
    api.DateTimeType,
    ...args,
    null,
  ]),
};
