/** Wrappers for the types of the `datetime` module. */
// These go through the `datetime` module, since its C API is one table for all interpreters.
import { builtin } from '../../loader/host.ts';
import { callObject, checkArguments } from '../calls/calling.ts';
import { helperModule } from '../calls/helper-module.ts';
import {
  callLent,
  callNew,
  checkString,
  getAttribute,
  callAttribute,
  lend,
  newImported,
  numberAttribute,
  optionalAttribute,
  ownUnlessNone,
  takeNumber,
  takeString,
} from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { newReference, withNew } from '../values/values.ts';
import source from './instants.py';

/** The globals of instants.py. */
export const instants = helperModule('instants', source);

/** The parts of a date. */
export interface DateFields {
  /** From 1 to 9999. */
  readonly year: number;
  /** From 1 to 12, where JavaScript's `Date` counts from 0. */
  readonly month: number;
  /** From 1. */
  readonly day: number;
}

/** The parts of a time of day. Those left out are 0. */
export interface TimeFields {
  /** From 0 to 23. */
  readonly hour?: number;
  /** From 0 to 59. */
  readonly minute?: number;
  /** From 0 to 59. */
  readonly second?: number;
  /** From 0 to 999,999. */
  readonly microsecond?: number;
  /** The time zone. Without one, the value is naive. */
  readonly tzinfo?: PyTzInfo | null;
  /** 1 for the second of two equal wall-clock times, when clocks go back. */
  readonly fold?: number;
}

/** The amounts that add up to a duration. */
export type DurationFields = Readonly<
  Partial<
    Record<
      'weeks' | 'days' | 'hours' | 'minutes' | 'seconds' | 'milliseconds' | 'microseconds',
      number
    >
  >
>;

function construct<Wrapper extends PyObject>(type: string, fields: object): Wrapper {
  checkArguments([], fields ?? null);
  const given = Object.fromEntries(Object.entries(fields).filter(([, part]) => part !== undefined));
  safePoint();
  return withNew(newImported('datetime', type), (callee) =>
    own(callObject(callee, [], given, newReference)),
  );
}

/** What a `time` and a `datetime` both have. */
abstract class Clock extends PyObject {
  /** `self.hour`. */
  get hour(): number {
    return numberAttribute(this, 'hour');
  }

  /** `self.minute`. */
  get minute(): number {
    return numberAttribute(this, 'minute');
  }

  /** `self.second`. */
  get second(): number {
    return numberAttribute(this, 'second');
  }

  /** `self.microsecond`. */
  get microsecond(): number {
    return numberAttribute(this, 'microsecond');
  }

  /** `self.fold`. */
  get fold(): number {
    return numberAttribute(this, 'fold');
  }

  /** `self.tzinfo`, or `null` if it is naive. */
  getTzInfo(): PyTzInfo | null {
    return optionalAttribute(this, 'tzinfo');
  }
}

/** A `datetime.date`. */
export class PyDate extends PyObject {
  /** `date(year, month, day)`. */
  static from(fields: DateFields): PyDate {
    return construct('date', fields);
  }

  /** `self.year`. */
  get year(): number {
    return numberAttribute(this, 'year');
  }

  /** `self.month`, from 1. */
  get month(): number {
    return numberAttribute(this, 'month');
  }

  /** `self.day`. */
  get day(): number {
    return numberAttribute(this, 'day');
  }

  /** `self.isoformat()`. */
  toISOString(): string {
    return takeString(callAttribute(this.pointer, 'isoformat'));
  }

  /** The ISO text, for `JSON.stringify`. Like an invalid `Date`, pandas's `NaT` gives `null`. */
  override toJSON(key?: string): string | null {
    if (this.disposed) return super.toJSON(key);
    return this.equals(this) ? this.toISOString() : null;
  }
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type
   -- A class has one base, so `PyDateTime` copies the members of `Clock`, and this declares them. */
export interface PyDateTime extends Omit<Clock, keyof PyObject> {}

/** A `datetime.datetime`. As in Python, it is also a date. */
export class PyDateTime extends PyDate {
  static {
    const { constructor: _, ...members } = Object.getOwnPropertyDescriptors(Clock.prototype);
    Object.defineProperties(this.prototype, members);
  }

  /** `datetime(...)` of the fields, or the instant of a `Date`, in UTC. */
  static override from(source: (DateFields & TimeFields) | Date): PyDateTime {
    if (!builtin('node:util').types.isDate(source)) return construct('datetime', source);
    const milliseconds = Date.prototype.getTime.call(source);
    if (Number.isNaN(milliseconds)) throw new RangeError('An invalid Date has no datetime.');
    safePoint();
    return own(callLent(instants('from_milliseconds'), milliseconds));
  }

  /** `self.utcoffset()`, or `null` if it is naive. */
  getUtcOffset(): PyTimeDelta | null {
    return ownUnlessNone(callAttribute(lend(this), 'utcoffset'));
  }

  /** The instant, rounded down to a millisecond. A naive value is local time, as in Python. */
  toDate(): Date {
    lend(this);
    return new Date(takeNumber(callLent(instants('to_milliseconds'), this)));
  }
}

/* eslint-enable */

/** A `datetime.time`. */
export class PyTime extends Clock {
  /** `time(...)` of the fields. */
  static from(fields: TimeFields = {}): PyTime {
    return construct('time', fields);
  }

  /** `self.isoformat()`. */
  toISOString(): string {
    return takeString(callAttribute(this.pointer, 'isoformat'));
  }

  /** The ISO text, for `JSON.stringify`. */
  override toJSON(key?: string): string | null {
    return this.disposed ? super.toJSON(key) : this.toISOString();
  }
}

/** A `datetime.timedelta`. */
export class PyTimeDelta extends PyObject {
  /** `timedelta(...)` of the fields. */
  static from(fields: DurationFields = {}): PyTimeDelta {
    return construct('timedelta', fields);
  }

  /** `self.days`. It alone carries the sign. */
  get days(): number {
    return numberAttribute(this, 'days');
  }

  /** `self.seconds`, from 0 to 86,399. */
  get seconds(): number {
    return numberAttribute(this, 'seconds');
  }

  /** `self.microseconds`, from 0 to 999,999. */
  get microseconds(): number {
    return numberAttribute(this, 'microseconds');
  }

  /** `self.total_seconds()`. */
  get totalSeconds(): number {
    return Number(takeString(callAttribute(this.pointer, 'total_seconds')));
  }
}

/** A `datetime.tzinfo` of any kind, such as a `zoneinfo.ZoneInfo`. */
export class PyTzInfo extends PyObject {
  /** `self.utcoffset(moment)`, or `null` if it is not known. */
  getUtcOffset(moment: PyDateTime | null = null): PyTimeDelta | null {
    return ownUnlessNone(callAttribute(lend(this), 'utcoffset', moment));
  }
}

/** A `datetime.timezone`: a fixed offset from UTC. */
export class PyTimeZone extends PyTzInfo {
  /** `timezone.utc`. */
  static utc(): PyTimeZone {
    safePoint();
    return own(withNew(newImported('datetime', 'timezone'), (type) => getAttribute(type, 'utc')));
  }

  /** `timezone(offset, name)`. The offset is positive east of Greenwich. */
  static from(offset: PyTimeDelta | DurationFields, name?: string): PyTimeZone {
    const named = name === undefined ? [] : [checkString(name, "A time zone's name")];
    const delta = offset instanceof PyObject ? offset.clone() : PyTimeDelta.from(offset);
    try {
      return own(callNew(newImported('datetime', 'timezone'), delta, ...named));
    } finally {
      delta.dispose();
    }
  }

  /** `self.tzname(None)`. */
  get name(): string {
    return takeString(callAttribute(this.pointer, 'tzname', null));
  }
}
