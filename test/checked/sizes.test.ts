/** A function that is given data and a size must see that much of the data, and nothing beyond it. */
import { expect, test } from 'vitest';
import { isAvailable } from '../../src/capi/binder.ts';
import { functionInfo } from '../../src/capi/table.ts';
import * as Py from '../../src/entries/checked.ts';
import { PythonError, scope } from '../../src/types/public.ts';

/** Data, and what would change its meaning if C read on. */
const CUTS = [
  ['', 'x'],
  ['abcd', 'efgh'],
  ['\\x4', '1'],
  ['\\1', '01'],
  ['+AG', 'E-'],
  ['a\xe2\x82', '\xac'],
  ['i\x01', '\0\0\0'],
];

function outcome(name: string, data: string, size: number): string {
  const decode = Reflect.get(Py, name) as (...values: unknown[]) => unknown;
  const rest = /Escape$/.test(name) && name.startsWith('PyBytes') ? [null, 0] : [];
  return scope(() => {
    try {
      return String(decode(Buffer.from(data, 'latin1'), size, ...rest));
    } catch (error) {
      if (!(error instanceof PythonError)) throw error;
      error.dispose();
      return `${error.typeName}: ${error.message}`;
    }
  });
}

test('what follows the given size makes no difference to any function', () => {
  const names = Object.keys(Py).filter((name) => {
    const [first] = functionInfo(name)?.parameters ?? [];
    return first?.type === 'const char *' && first.chars === 'binary' && isAvailable(name);
  });
  expect(names.length).toBeGreaterThan(18);
  for (const name of names) {
    for (const [data, more] of CUTS) {
      expect(outcome(name, data + more, data.length), name).toBe(outcome(name, data, data.length));
    }
  }
});

test('PyUnicode_DecodeLocaleAndSize decodes part of a buffer, and leaves the buffer as it was', () => {
  const data = Buffer.from('abcdef');
  expect(scope(() => String(Py.PyUnicode_DecodeLocaleAndSize(data, 3)))).toBe('abc');
  expect(data.toString()).toBe('abcdef');
});
