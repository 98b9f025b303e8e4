import {
  PyBool,
  PyComplex,
  PyEllipsis,
  PyFloat,
  PyLong,
  PyNone,
  PyNotImplemented,
  scope,
} from 'cpython-ffi';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { counted, describeCounted, fails, gives, py, wrong } from '../counted.ts';

describeCounted('scalars', () => {
  counted('the singletons come as owners', () => {
    gives(() => PyNone.get(), 'PyNone None');
    gives(() => PyEllipsis.get(), 'PyEllipsis Ellipsis');
    gives(() => PyNotImplemented.get(), 'PyNotImplemented NotImplemented');
    expect([PyNone.get().isNone, PyNone.get().is(null)]).toEqual([true, true]);
  });

  counted('an int is made exactly, or refused', () => {
    gives(() => PyLong.from(-1000), 'PyLong -1000');
    gives(() => PyLong.from(-0), 'PyLong 0');
    gives(() => PyLong.from(2 ** 70), `PyLong ${2n ** 70n}`);
    gives(() => PyLong.from(-(10n ** 30n)), `PyLong -${10n ** 30n}`);
    gives(() => [PyLong.parse('1_000'), PyLong.parse('0xfff', 0)], ['PyLong 1000', 'PyLong 4095']);
    for (const value of [1.5, NaN, Infinity]) fails(() => PyLong.from(value), /whole number/);
    fails(() => PyLong.from(wrong('1')), /TypeError.*a string/);
    fails(() => PyLong.parse('1\0'), 'ValueError');
    fails(() => PyLong.parse('1', 99), 'ValueError');
    expect(PyLong.from(100_000).refcount).toBe(1);
  });

  counted('an int is read without rounding', () => {
    const [safe, large] = [py('2 ** 53 - 1', PyLong), py('2 ** 53', PyLong)];
    gives(
      () => [safe.toNumber(), safe.valueOf(), safe.toBigInt()],
      [2 ** 53 - 1, 2 ** 53 - 1, 2n ** 53n - 1n],
    );
    gives(() => [large.toBigInt(), large.valueOf()], [2n ** 53n, 2n ** 53n]);
    fails(() => large.toNumber(), /RangeError.*toBigInt/);
  });

  counted('a bool is an int, as in Python', () => {
    gives(
      () => [true, false, 2, 0n].map((each) => PyBool.from(each)),
      ['PyBool True', 'PyBool False', 'PyBool True', 'PyBool False'],
    );
    const truth = PyBool.from(true);
    expect([truth instanceof PyLong, truth.toNumber(), truth.toBoolean()]).toEqual([true, 1, true]);
    fails(() => PyBool.from(wrong('false')), /TypeError.*a string/);
  });

  counted('a float keeps every value', () => {
    gives(() => [PyFloat.from(1), PyFloat.parse(' -inf ')], ['PyFloat 1.0', 'PyFloat -inf']);
    for (const value of [-1, -0, NaN, Number.MIN_VALUE]) {
      const float = PyFloat.from(value);
      gives(() => [float.toNumber(), float.valueOf(), float.refcount], [value, value, 1]);
    }
    fails(() => PyFloat.from(wrong(1n)), /TypeError.*a bigint/);
    fails(() => PyFloat.parse('one'), 'ValueError');
  });

  counted('a complex has two parts', () => {
    gives(
      () => [PyComplex.from(1, -2), PyComplex.from(3)],
      ['PyComplex (1-2j)', 'PyComplex (3+0j)'],
    );
    const complex = py('complex(-1, 0.5)', PyComplex);
    gives(() => [complex.real, complex.imag], [-1, 0.5]);
    fails(() => PyComplex.from(1, wrong('2')), /TypeError.*a string/);
  });
});

test('any bigint comes back from an int as it went in', () => {
  const roundTrip = (value: bigint): boolean =>
    scope(
      () => PyLong.from(value).toBigInt() === value && PyLong.from(value).repr() === `${value}`,
    );
  fc.assert(fc.property(fc.bigInt(), roundTrip), { seed: 1 });
});
