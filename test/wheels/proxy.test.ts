/** Proxies of numpy, pandas and scikit-learn. */
import { Simple } from 'cpython-ffi';
import {
  callAsync,
  getItem,
  isProxy,
  kw,
  len,
  op,
  pyimport,
  type PyProxy,
  scope,
  setItem,
  slice,
  toJS,
} from 'cpython-ffi/proxy';
import { expect, test } from 'vitest';

test('numpy: chains, slices, operators and scalars', () => {
  const np = pyimport('numpy');
  expect(
    toJS(
      np
        .arange(6)
        .reshape(2, 3)
        .sum(kw({ axis: 0 }))
        .tolist(),
    ),
  ).toEqual([3, 5, 7]);
  using grid = np.arange(6).reshape(2, 3);
  setItem(grid, 0, slice(1), 9);
  expect(toJS(getItem(op(grid, '*', 2), slice(), -1).tolist())).toEqual([18, 10]);
  expect([grid.sum(), grid.mean(), grid.any(), grid[1][0], grid.size]).toEqual([30, 5, true, 3, 6]);
  expect(isProxy(np.datetime64('2020'))).toBe(true);
  expect(toJS(np.ones(2), Simple.as.typedArray(Float64Array))).toEqual(Float64Array.of(1, 1));
  expect(() => np.arrange).toThrow("no attribute 'arrange'");
  expect(JSON.stringify({ grid })).toBe('{"grid":"[Python ndarray]"}');
});

test('pandas: masks, groups and a callback that gets rows', () => {
  const totals = scope(() => {
    const frame = pyimport('pandas').DataFrame({ city: ['Oslo', 'Lima', 'Oslo'], sold: [1, 2, 3] });
    const double = (row: PyProxy): PyProxy => op(row.sold, '*', 2);
    setItem(frame, 'twice', frame.apply(double, kw({ axis: 1 })));
    expect(len(getItem(frame, op(frame.sold, '>', 1)))).toBe(2);
    return frame.groupby('city').twice.sum();
  });
  expect([toJS(totals.to_dict()), totals.name]).toEqual([{ Lima: 4, Oslo: 8 }, 'twice']);
});

test('scikit-learn: a model is fitted on the thread pool', async () => {
  const model = pyimport('sklearn.linear_model').LinearRegression();
  const fitted = await callAsync(model.fit, [[0], [1], [2]], [1, 3, 5]);
  expect(op(fitted, 'is', model)).toBe(true);
  expect(toJS(model.predict([[10]])[0], Simple.as.number)).toBeCloseTo(21);
});
