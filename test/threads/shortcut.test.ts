import { Simple } from 'cpython-ffi';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const number = fc.oneof(
  fc.double(),
  fc.integer(),
  fc.integer({ min: -10, max: 1030 }),
  fc.maxSafeInteger(),
  fc.constantFrom(-0, 2 ** 30 - 1, 2 ** 30, 1 - 2 ** 30, -(2 ** 30)),
);
const value = fc.oneof(
  { arbitrary: number, weight: 5 },
  fc.bigInt(),
  fc.string({ unit: 'binary' }),
  fc.boolean(),
  fc.constant(null),
  fc.array(fc.integer(), { maxLength: 2 }),
);

// A keyword argument sends a call down the general path.
const SOURCE = `
  def export(one, two, values, keep):
      def results(**general):
          kept, seen = [], []
          for index, value in enumerate(values):
              kept.append(one(value, **general) if index % 7 < 5 else two(index, value, **general))
              seen.append((repr(kept[-1]), kept[-1] == value, type(value) is int and hash(kept[-1])))
              if not keep: kept.pop()
          return [seen, repr(kept)]
      return [results(), results(general=True)]
`;

test('the fast path gives what the general one does, whether or not Python keeps the results', () => {
  using compare = Simple.def<unknown[], unknown[]>(SOURCE);
  fc.assert(
    fc.property(fc.array(value, { maxLength: 40, size: 'max' }), fc.boolean(), (values, keep) => {
      const [fast, general] = compare(
        (x: unknown) => x,
        (_: unknown, x: unknown) => x,
        values,
        keep,
      );
      expect(fast).toEqual(general);
    }),
    { seed: 7, numRuns: 60 },
  );
});

test('a function of one parameter still gets every argument', () => {
  using calls = Simple.def(
    'export = lambda f: [f(), f(1), f(1), f(), f(None), f(1, 2), f((1, 2)), f(first=3)]',
  );
  const all = (first: unknown, ...rest: unknown[]) => (first === undefined ? [] : [first, ...rest]);
  expect(calls(all)).toEqual([[], [1], [1], [], [null], [1, 2], [[1, 2]], [{ first: 3 }]]);
});

test('small results are Python’s shared ints, and their counts stay level', () => {
  using check = Simple.def(`
    import sys
    def export(f):
        f(0), f(201)
        before = sys.getrefcount(201)
        same = all(f(n) is n for n in range(-5, 257))
        for _ in range(100): f(201)
        return [same, abs(sys.getrefcount(201) - before) <= 1]
  `);
  expect(check((n: number) => n)).toEqual([true, true]);
});

test('a function may be Python’s trace function while Python calls it', () => {
  using traced = Simple.def(`
    import sys
    def export(f):
        def trace(frame, event, arg):
            assert f(5000) == 5001
            return trace
        sys.settrace(trace)
        try: return [f(n) for n in (2000, 3000)]
        finally: sys.settrace(None)
  `);
  expect(traced((n: number) => n + 1)).toEqual([2001, 3001]);
});
