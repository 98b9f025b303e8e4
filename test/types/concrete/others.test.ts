import {
  PyCapsule,
  PyDate,
  PyDateTime,
  PyRange,
  PySlice,
  PyTime,
  PyTimeDelta,
  PyTimeZone,
  PyWeakProxy,
  PyWeakReference,
} from 'cpython-ffi';
import { expect } from 'vitest';
import { counted, counting, describeCounted, fails, gives, py, wrong } from '../counted.ts';

describeCounted('slices and ranges', () => {
  counted('a slice picks positions', () => {
    const [list, thing] = [py('[0, 1, 2, 3, 4]'), py('Thing()')];
    const [backwards, empty] = [PySlice.from(null, null, -2), PySlice.from(4, 1)];
    gives(() => list.getItem(backwards), 'PyList [4, 2, 0]');
    gives(() => backwards.indices(5), { start: 4, stop: -1, step: -2, length: 3 });
    gives(() => empty.indices(5), { start: 4, stop: 1, step: 1, length: 0 });
    gives(() => PySlice.from(thing), 'PySlice slice(thing, None, None)');
    const [odd, still] = [PySlice.from(thing), PySlice.from(0, 1, 0)];
    fails(() => odd.indices(1), 'TypeError');
    fails(() => still.indices(1), 'ValueError');
    fails(() => empty.indices(-1), 'ValueError');
    fails(() => PySlice.from(thing, wrong([])), /an array/);
  });

  counted('a range counts', () => {
    const [range, huge] = [PyRange.from(1, 6, 3), PyRange.from(0, 2n ** 70n)];
    gives(() => [range.start, range.stop, range.step, range.length], [1, 6, 3, 2]);
    gives(() => [[...range], huge.stop], [['PyLong 1', 'PyLong 4'], 2n ** 70n]);
    fails(() => huge.length, 'OverflowError');
    fails(() => PyRange.from(0, 1.5), 'TypeError');
  });
});

describeCounted('weak references', () => {
  for (const Class of [PyWeakReference, PyWeakProxy]) {
    counted(`a ${Class.name} does not keep its target`, () => {
      const [thing, log, list] = [py('Thing()'), py('(log := [])'), py('[]')];
      const [weak, other] = [
        Class.create(thing, py('lambda weak: log.append("gone")')),
        Class.create(thing),
      ];
      expect([weak instanceof Class, thing.refcount]).toEqual([true, 1]);
      gives(() => weak.deref(), 'PyObject thing');
      fails(() => Class.create(list), 'TypeError');
      fails(() => Class.create(thing, list), /must be callable/);
      thing.dispose();
      gives(() => [weak.deref(), other.deref(), log.repr()], [null, null, "['gone']"]);
    });
  }
});

describeCounted('PyCapsule', () => {
  counted('carries a pointer, a context and a name that outlives the call', () => {
    const capsule = PyCapsule.create(0x1000n, ['my', 'pointer'].join('.'));
    PyCapsule.create(0x2000n, 'another name, in the same scratch memory');
    gives(
      () => [capsule.name, capsule.getPointer('my.pointer'), capsule.getContext()],
      ['my.pointer', 0x1000n, null],
    );
    gives(() => [capsule.isValid('my.pointer'), capsule.isValid(null)], [true, false]);
    counting(capsule, 0, () => [
      capsule.setPointer(8n),
      capsule.setContext(16n),
      capsule.setName(null),
    ]);
    gives(() => [capsule.name, capsule.getPointer(null), capsule.getContext()], [null, 8n, 16n]);
    fails(() => capsule.getPointer('my.pointer'), 'ValueError');
    fails(() => capsule.setPointer(0n), /above 0/);
    fails(() => capsule.setName('a\0'), /NUL/);
    fails(() => PyCapsule.create(wrong(Buffer.alloc(8))), /must be a bigint/);
  });

  counted("an extension's capsule can be read and not changed", () => {
    const [capsule, name] = [py('datetime.datetime_CAPI', PyCapsule), 'datetime.datetime_CAPI'];
    gives(() => PyCapsule.importPointer(name), capsule.getPointer(name));
    fails(() => PyCapsule.importPointer('datetime.MAXYEAR'), 'AttributeError');
    fails(() => capsule.setPointer(8n), /C code relies/);
    fails(() => capsule.setContext(8n), /C code relies/);
    fails(() => capsule.setName('mine'), /C code relies/);
  });
});

describeCounted('dates and times', () => {
  const day = { year: 2024, month: 2, day: 29 };
  const clock = { hour: 23, minute: 58, second: 7, microsecond: 999_999, fold: 1 };

  counted('a date and a time are made from their fields', () => {
    const [date, time] = [PyDate.from(day), PyTime.from(clock)];
    gives(() => [date.year, date.month, date.day, date.toISOString()], [2024, 2, 29, '2024-02-29']);
    gives(
      () => [time.hour, time.minute, time.second, time.microsecond, time.fold],
      Object.values(clock),
    );
    gives(() => [time.getTzInfo(), time.toISOString()], [null, '23:58:07.999999']);
    gives(() => PyTime.from({ hour: undefined }), 'PyTime datetime.time(0, 0)');
    fails(() => PyDate.from({ ...day, year: 2023 }), 'ValueError');
    fails(() => PyDate.from(wrong(new Date())), /plain object.*a Date/);
    fails(() => PyTime.from(wrong({ hours: 1 })), 'TypeError');
  });

  counted('a datetime keeps its zone, and converts to and from a Date', () => {
    const tzinfo = PyTimeZone.from({ hours: -3, minutes: -30 }, 'NST');
    const moment = PyDateTime.from({ ...day, ...clock, tzinfo });
    gives(
      () => [moment.hour, moment.minute, moment.second, moment.microsecond, moment.fold],
      Object.values(clock),
    );
    gives(
      () => [moment instanceof PyDate, moment.toISOString()],
      [true, '2024-02-29T23:58:07.999999-03:30'],
    );
    gives(() => moment.toDate(), new Date('2024-03-01T03:28:07.999Z'));
    expect([moment.getTzInfo()!.is(tzinfo), moment.getUtcOffset()!.totalSeconds]).toEqual([
      true,
      -12_600,
    ]);
    for (const text of [
      '0001-01-01T00:00:00.001Z',
      '1969-12-31T23:59:59.999Z',
      '9999-12-31T23:59:59.999Z',
    ]) {
      expect(PyDateTime.from(new Date(text)).toDate().toISOString()).toBe(text);
    }
    const naive = PyDateTime.from(day);
    gives(
      () => [naive.getTzInfo(), naive.getUtcOffset(), naive.toDate()],
      [null, null, new Date(2024, 1, 29)],
    );
    fails(() => PyDateTime.from(new Date(NaN)), /invalid Date/);
    fails(() => PyDateTime.from(new Date(8e15)), 'OverflowError');
    const unknown = py('datetime.datetime(2000, 1, 1, tzinfo=datetime.tzinfo())', PyDateTime);
    fails(() => unknown.toDate(), 'NotImplementedError');
    fails(() => unknown.getUtcOffset(), 'NotImplementedError');
  });

  counted('durations are normalized, and zones have offsets', () => {
    const delta = PyTimeDelta.from({ hours: -1, milliseconds: 1.5 });
    gives(
      () => [delta.days, delta.seconds, delta.microseconds, delta.totalSeconds],
      [-1, 82_800, 1500, -3599.9985],
    );
    const [utc, zone] = [PyTimeZone.utc(), PyTimeZone.from(PyTimeDelta.from({ hours: 1 }))];
    gives(
      () => [utc.name, zone.name, zone.getUtcOffset()],
      ['UTC', 'UTC+01:00', 'PyTimeDelta datetime.timedelta(seconds=3600)'],
    );
    fails(() => PyTimeDelta.from({ days: 1e10 }), 'OverflowError');
    fails(() => PyTimeZone.from({ hours: 24 }), 'ValueError');
    fails(() => zone.getUtcOffset(wrong(delta)), 'TypeError');
  });
});
