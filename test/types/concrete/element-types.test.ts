// What these assert about types is checked when the tests are compiled.
import {
  PyDict,
  PyList,
  PyLong,
  PyNone,
  type PyObject,
  PySet,
  PyTuple,
  PyUnicode,
} from 'cpython-ffi';
import { expect, expectTypeOf } from 'vitest';
import { counted, describeCounted } from '../counted.ts';

describeCounted('element types', () => {
  counted('containers carry them, and take the matching primitives', () => {
    const words = PyList.from<PyUnicode>(['a']);
    expectTypeOf(words.get(0)).toEqualTypeOf<PyUnicode>();
    expectTypeOf([...words]).toEqualTypeOf<PyUnicode[]>();
    // @ts-expect-error A number would not become a str.
    words.append(1);
    const general: PyList = words;
    const pair = PyTuple.from<[PyUnicode, PyLong]>(['a', 1]);
    expect([pair.get(0).text, pair.get(1).toNumber(), general.length]).toEqual(['a', 1, 2]);
    expectTypeOf(pair.get(-1)).toEqualTypeOf<PyUnicode | PyLong>();
    const ages = PyDict.from<PyUnicode, PyLong>({ ada: 36 });
    expectTypeOf(ages).toExtend<PyDict>();
    expectTypeOf(pair).toExtend<PyTuple>();
    expectTypeOf(ages.get('ada')).toEqualTypeOf<PyLong | null>();
    expectTypeOf([...ages.entries()]).toEqualTypeOf<[PyUnicode, PyLong][]>();
    expectTypeOf(PySet.from<PyLong>([1]).pop()).toEqualTypeOf<PyLong>();
  });

  counted('without them, a container takes anything', () => {
    const mixed = PyList.from([1, 'a', PyUnicode.from('b')]);
    mixed.append(null);
    const numbers = PyList.from([1]);
    numbers.append('a');
    PyList.from([]).append(mixed);
    PySet.from([]).add(1);
    expectTypeOf(numbers.get(0)).toEqualTypeOf<PyObject>();
    expect(PyDict.from({ mixed, numbers }).size).toBe(2);
  });

  counted('cast and instanceof narrow without giving any', () => {
    const object: PyObject = PyList.from([1]);
    expectTypeOf(object.cast(PyList).get(0)).toEqualTypeOf<PyObject>();
    expectTypeOf(object.cast<PyList<PyLong>>(PyList).get(0)).toEqualTypeOf<PyLong>();
    if (object instanceof PyList) expectTypeOf(object.get(0)).toEqualTypeOf<PyObject>();
    expectTypeOf(PyLong.from(1).cast(PyLong)).toEqualTypeOf<PyLong>();
    expect(object instanceof PyNone ? 0 : object.len()).toBe(1);
  });
});
