import { type ConversionError, Simple } from 'cpython-ffi';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutFastPaths } from '../../src/types/heap/layout.ts';
import { growthOf } from './support.ts';

const unit = fc.oneof(
  fc.integer({ min: 0, max: 0x7f }),
  fc.integer({ min: 0, max: 0xff }),
  fc.integer({ min: 0xd7f0, max: 0xe00f }),
);
const text = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.array(unit).map((units) => String.fromCharCode(...units)),
  fc
    .tuple(
      fc.constantFrom('a', 'é', '€', '🐍', '\ud800'),
      fc.constantFrom(12, 13, 40, 41, 49, 256, 4097),
    )
    .map(([character, count]) => character.repeat(count)),
  fc.constantFrom('__proto__', 'constructor', '1'),
);
// A bigint in the safe range comes back as a number.
const large = fc
  .tuple(fc.bigInt({ min: 0n, max: 2n ** 70n }), fc.integer({ min: 53, max: 200 }), fc.boolean())
  .map(([low, bits, negative]) => (negative ? -1n : 1n) * (2n ** BigInt(bits) + low));
const key = fc.oneof(fc.maxSafeInteger(), large, text, fc.constant(null));

function values(...further: fc.Arbitrary<unknown>[]): fc.Arbitrary<unknown> {
  const bytes = fc.uint8Array().map((array) => Buffer.from(array));
  const leaf = fc.oneof(key, fc.integer(), fc.double(), fc.boolean(), bytes, ...further);
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small', maxDepth: 4 },
      leaf,
      fc.array(tie('value'), { maxLength: 5 }),
      fc.array(fc.double(), { minLength: 9, maxLength: 12 }),
      fc.array(fc.tuple(text, tie('value')), { maxLength: 5 }).map(Object.fromEntries),
      fc
        .array(fc.tuple(key, tie('value')), { maxLength: 3 })
        .map((pairs) => new Map([[0.5, 0], ...pairs])),
      fc.array(key, { maxLength: 4 }).map((members) => new Set(members)),
      tie('value').map((shared) => [shared, { shared }]),
    ),
  })).value;
}

const seed = 20261218;
const samples = fc.sample(values(), { seed, numRuns: 250 });

function roundTrip(value: unknown): unknown {
  using object = Simple.toPy(value);
  return Simple.fromPy(object);
}

/** Text that shows values, key order and which containers are the same object. */
function outline(value: unknown, seen = new Map<unknown, number>()): string {
  if (typeof value !== 'object' || value === null) {
    return `${typeof value} ${Object.is(value, -0) ? '-0' : JSON.stringify(String(value))}`;
  }
  if (Buffer.isBuffer(value)) return `bytes ${value.toString('hex')}`;
  if (seen.has(value)) return `#${seen.get(value)}`;
  seen.set(value, seen.size);
  if (value instanceof Set) return `Set(${[...value].map((each) => outline(each)).sort()})`;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  const parts = entries.map(([name, item]) => `${outline(name)}: ${outline(item, seen)}`);
  return `${Object.prototype.toString.call(value)}(${parts})`;
}

test('round trips are exact on the fast and on the general paths', () => {
  for (const value of samples) {
    expect(outline(roundTrip(value))).toBe(outline(value));
    expect(outline(withoutFastPaths(() => roundTrip(value)))).toBe(outline(value));
  }
});

test('both paths build the same Python objects, down to how each string is stored', () => {
  using canonical = Simple.def<[unknown], string>(`
    def export(value):
        if isinstance(value, str):
            return ascii(value) + str(value.isascii()) + str(hash(value)) + str(value == value[:1] + value[1:])
        if isinstance(value, dict):
            return '{%s}' % ','.join(export(k) + ':' + export(v) for k, v in value.items())
        if isinstance(value, list):
            return '[%s]' % ','.join(map(export, value))
        return ascii(sorted(map(export, value)) if isinstance(value, set) else value)
  `);
  for (const value of samples) {
    expect(canonical(value)).toBe(withoutFastPaths(() => canonical(value)));
  }
});

test('both paths fail at the same place, and neither leaks, whether it fails or not', () => {
  const flawed = fc.sample(values(fc.constant(Symbol()), fc.constant(new Date(NaN))), {
    seed,
    numRuns: 150,
  });
  const attempt = (value: unknown): string => {
    try {
      return outline(roundTrip(value));
    } catch (error) {
      return (error as ConversionError).message;
    }
  };
  const outcomes = flawed.map(attempt);
  expect(outcomes.filter((each) => each.startsWith('Cannot convert')).length).toBeGreaterThan(20);
  const compare = () => {
    expect(flawed.map(attempt)).toEqual(outcomes);
    expect(withoutFastPaths(() => flawed.map(attempt))).toEqual(outcomes);
  };
  expect(growthOf(compare)).toBeLessThan(20);
});

test('strings and lists that reach across windows of the heap convert whole', () => {
  for (const character of ['a', 'é', '€']) {
    const long = `${character.repeat(17_000_000)}z`;
    expect(roundTrip(long) === long).toBe(true);
  }
  using floats = Simple.def<[], number[]>('export = lambda: [0.5] * 2_200_000 + [None, 7]');
  const list = floats();
  expect(list.indexOf(7)).toBe(2_200_001);
  expect(list.findIndex((each) => each !== 0.5)).toBe(2_200_000);
});
