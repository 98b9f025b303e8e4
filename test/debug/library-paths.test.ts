/** A quick sample of what test/error-paths tries in full. */
import { PyDict, PyList, PyUnicode } from 'cpython-ffi';
import * as checked from 'cpython-ffi/checked';
import { expect, test } from 'vitest';
import { type Attempt, conversions, tryPaths, works } from './library-paths.ts';

const attempts: [string, Attempt][] = [
  ['PyList.from', () => PyList.from([1.5, 'a', 2n ** 70n])],
  ['PyDict.from', () => PyDict.from({ a: 1.5 })],
  ['callMethod', (make) => make('Thing()').callMethod('method', [1.5], { k: 'a' })],
  ['split', (make) => make(`'a b'`).cast(PyUnicode).split(' ')],
  ['PyList_SetItem', (make) => checked.PyList_SetItem(make('[0]') as PyList, 0, 1.5)],
  ['Py_BuildValue', (make) => checked.Py_BuildValue('(NO)', make('[]'), 'a')],
  ...conversions.filter(([label]) => /containers|'list'/.test(label)),
];

test.each(attempts)('%s handles the failure of each of its calls', (label, attempt) => {
  const problems: string[] = [];
  expect(works(attempt)).toBe(true);
  expect(tryPaths(label, attempt, problems)).toBeGreaterThan(0);
  expect(problems).toEqual([]);
});
