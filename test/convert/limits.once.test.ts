import { expect, test } from 'vitest';
import { needs, runNodeJson } from '../support/index.ts';

needs('numpy').test(
  'numpy scalars become primitives, unless that would lose something',
  ({ python }) => {
    const source = `
    import { PyObject, Simple } from 'cpython-ffi';
    const values = Simple.def(\`
      import numpy as n
      export = lambda: [n.bool_(True), n.int8(-3), n.uint64(2**64 - 1), n.float16(0.5), n.float32(-1),
                        n.float64(0.1), n.str_('a'), n.timedelta64(1, 's'), n.longdouble(1), n.zeros(1)]
    \`)();
    console.log(JSON.stringify(values.map((each) => (each instanceof PyObject ? 'wrapper' : typeof each + ' ' + each))));`;
    expect(runNodeJson(source, { python })).toEqual([
      'boolean true',
      'number -3',
      'bigint 18446744073709551615',
      'number 0.5',
      'number -1',
      'number 0.1',
      'string a',
      'wrapper',
      'wrapper',
      'wrapper',
    ]);
  },
);

test('what is too large for JavaScript is refused, within a heap of 64 MB', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const refused = (source) => {
      try { Simple.def('export = lambda: ' + source)(); } catch (error) { return [error.name, error.path, error.found]; }
    };
    console.log(JSON.stringify(['[["a" * 2**29]]', '{"n": 1 << 2**30}', '[None] * (2**26 + 1)', 'dict.fromkeys(range(2**23 + 1))'].map(refused)));`;
  expect(runNodeJson(source, { nodeArgs: ['--max-old-space-size=64'] })).toEqual([
    ['ConversionError', 'result[0][0]', 'a string of 536,870,912 characters'],
    ['ConversionError', 'result.n', 'an int of 1,073,741,825 bits'],
    ['ConversionError', 'result', '67,108,865 items'],
    ['ConversionError', 'result', '8,388,609 items'],
  ]);
});

test('everything converts where the host forbids external buffers', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const value = [{ a: 1.5, b: 'é€🐍'.repeat(50), c: [2 ** 40, true, null] }];
    console.log(JSON.stringify([Simple.call('copy', 'deepcopy', [value]), value]));`;
  const [copy, value] = runNodeJson<unknown[]>(source, { env: { CPYTHON_FFI_NO_VIEWS: '1' } });
  expect(copy).toEqual(value);
});

test('a synchronous loop of a million calls, failing ones included, holds memory flat', () => {
  const source = `
    import { Simple } from 'cpython-ffi';
    const work = Simple.def(\`
      def export(record, kind):
          if kind == 0: raise ValueError(record)
          return object() if kind == 1 else [record, 'x' * 100]
    \`);
    const peaks = [0, 1, 2, 3].map(() => {
      let [blocks, memory] = [0, 0];
      for (let i = 0; i < 250_000; i++) {
        try { work({ i, name: 'item ' + i }, i % 3); } catch (error) { if (error.typeName !== 'ValueError') throw error; }
        if (i % 1000 > 0) continue;
        blocks = Math.max(blocks, Simple.call('sys', 'getallocatedblocks'));
        memory = Math.max(memory, process.memoryUsage.rss());
      }
      return { blocks, memory };
    });
    console.log(JSON.stringify(peaks));`;
  const [, early, , late] = runNodeJson<{ blocks: number; memory: number }[]>(source);
  expect(late.blocks).toBeLessThan(early.blocks * 1.2);
  expect(late.memory).toBeLessThan(early.memory + 20e6);
});
