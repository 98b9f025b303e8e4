import {
  PyBuffer,
  PyByteArray,
  PyCode,
  PyDict,
  PyFunction,
  PyList,
  PyMemoryView,
  Python,
  PyUnicode,
  scope,
} from 'cpython-ffi';
import { trace } from 'cpython-ffi/debug';
import { expect, test } from 'vitest';

test('options that would be ignored are refused', () => {
  scope(() => {
    const code = PyCode.compile('1');
    const bytes = PyByteArray.from(Buffer.from('a,b'));
    const text = PyUnicode.from('a,b');
    const calls: ((options: never) => unknown)[] = [
      (options) => text.split(',', options),
      (options) => text.splitLines(options),
      (options) => text.partition(',', options),
      (options) => text.find(',', options),
      (options) => text.startsWith('a', options),
      (options) => bytes.split(bytes, options),
      (options) => bytes.splitLines(options),
      (options) => bytes.partition(bytes, options),
      (options) => bytes.count(bytes, options),
      (options) => PyList.from([]).sort(options),
      (options) => PyDict.from({}).update({}, options),
      (options) => PyCode.compile('1', options),
      (options) => code.run(options),
      (options) => PyFunction.create(code, {}, options),
      (options) => PyMemoryView.from(new Uint8Array(1), options),
      (options) => PyBuffer.view(bytes, options),
      (options) => PyBuffer.copy(bytes, options),
      (options) => Python.evaluate('1', options),
      (options) => Python.execute('1', options),
      (options) => Python.warn('careful', options),
      (options) => Python.print([], options),
      (options) => trace(() => undefined, options),
    ];
    for (const call of calls) {
      expect(() => call({ readonly: true } as never), String(call)).toThrow(
        'Unknown option "readonly"',
      );
      for (const bare of [1, true, null, () => 0]) {
        expect(() => call(bare as never), String(call)).toThrow('Expected options, such as {');
      }
    }
  });
});
