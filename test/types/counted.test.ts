import { PyList } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { counted, describeCounted, expectFlatTotals, gives, py } from './counted.ts';

describeCounted('the checks of the wrapper tests', () => {
  counted('notice a count that has changed', () => {
    const [holder, thing] = [py('Thing()'), py('Thing()')];
    expect(() => gives(() => holder.setAttr('held', thing), undefined)).toThrow(/deeply equal/);
  });

  counted('notice a wrapper that is left behind', () => {
    expect(() => gives(() => PyList.from().length, 0)).toThrow(/PyList/);
  });

  test('notice an object that every run leaks', () => {
    const leaked: C.PyObjectPointer[] = [];
    const leak = (): void => void leaked.push(py('Thing()').intoRaw());
    expect(() => expectFlatTotals(leak)).toThrow(/blocks and references/);
    for (const pointer of leaked) C.Py_DECREF(pointer);
  });
});
