/** Simple: plain values, typed results, inline Python and callbacks. */
import { ConversionError, type PyObject, Simple } from 'cpython-ffi';
import { as, call } from 'cpython-ffi/simple';
import assert from 'node:assert/strict';

assert.equal(
  Simple.call('json', 'dumps', [{ b: 1, a: 2 }], { sort_keys: true }),
  '{"a": 2, "b": 1}',
);
assert.equal(Simple.getAttribute('math', 'pi'), Math.PI);
assert.equal(call('math', 'factorial', [25]), 15511210043330985984000000n);
assert.equal(call('builtins', 'repr', [[Simple.float(1), Simple.tuple([null])]]), '[1.0, (None,)]');

const returns = as.array(as.object({ id: as.bigint, tag: as.optional(as.string) }));
const rows: { id: bigint; tag: string | null }[] = call(
  'json',
  'loads',
  ['[{"id": 1}]'],
  {},
  { returns },
);
assert.deepEqual(rows, [{ id: 1n, tag: null }]);
assert.throws(() => call('builtins', 'str', [1], {}, { returns: as.number }), ConversionError);

using third = Simple.call<PyObject>('fractions', 'Fraction', [1, 3]);
assert.equal(Simple.getAttribute(third, 'denominator'), 3);

using square = Simple.def<[number], number>('export = lambda x: x * x');
assert.equal(square(12), 144);

const key = (word: string): number => word.length;
assert.deepEqual(call('builtins', 'sorted', [['pear', 'fig']], { key }), ['fig', 'pear']);
console.log('done');
