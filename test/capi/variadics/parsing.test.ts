import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { python } from '../../support/index.ts';
import { evaluate, outcome, repr, takeError, usePython } from '../macros/raw-python.ts';

usePython();

const outputs = (count: number): unknown[][] => Array.from({ length: count }, () => []);

test.each<[string, string, unknown[]]>([
  ['ids:name', '3, 0.5, "é"', [3, 0.5, 'é']],
  ['bBhH', '255, 255, -32768, 65535', [255, 255, -32768, 65535]],
  ['iIlk;message', '-2**31, 2**32 - 1, -5, 5', [-(2 ** 31), 2 ** 32 - 1, -5, 5]],
  ['LKn', '-2**63, 2**64 - 1, 2**53 - 1', [-(2n ** 63n), 2n ** 64n - 1n, 2 ** 53 - 1]],
  ['LL', '2**53, -2**53', [2n ** 53n, -(2n ** 53n)]],
  ['cCpp', 'b"\\xff", "😀", [1], ""', [255, 0x1f600, 1, 0]],
  ['fD', '0.25, 1-2j', [0.25, { real: 1, imag: -2 }]],
  ['zzy', 'None, "\\ufeffa", b"\\xff"', [null, '\ufeffa', Buffer.of(255)]],
  ['s#z#y#', '"é\\0", None, b"\\0\\xff"', [Buffer.from('é\0'), 3, null, 0, Buffer.of(0, 255), 2]],
  ['(i(ii))()i', '(1, (2, 3)), (), 4', [1, 2, 3, 4]],
])('PyArg_ParseTuple and PyArg_VaParse parse %j', (format, source, expected) => {
  const [args, direct, listed] = [
    evaluate(`(${source},)`),
    outputs(expected.length),
    outputs(expected.length),
  ];
  expect([
    C.PyArg_ParseTuple(args, format, ...direct),
    C.PyArg_VaParse(args, format, listed),
  ]).toEqual([1, 1]);
  expect(direct.map(([value]) => value)).toEqual(expected);
  expect(listed).toEqual(direct);
});

test('objects are borrowed, and their types are checked', () => {
  const args = evaluate('object(), b"b", bytearray(), "u", [1]');
  const found = outputs(5);
  expect(C.PyArg_ParseTuple(args, 'OSYUO!', ...found.slice(0, 4), C.PyList_Type, found[4])).toBe(1);
  expect(found.flat()).toEqual([0, 1, 2, 3, 4].map((at) => C.PyTuple_GetItem(args, at)));
  expect(C.Py_REFCNT(found[0][0] as C.PyObjectPointer)).toBe(1);
  expect([C.PyArg_Parse(args, 'O!', C.PyList_Type, []), takeError()]).toEqual([
    0,
    'TypeError: argument must be list, not tuple',
  ]);
  expect(() => C.PyArg_Parse(args, 'O!', C.Py_None, [])).toThrow('a type object');
});

test('wide strings parse until 3.11, and are refused after', () => {
  const found = outputs(4);
  const parse = (): number => C.PyArg_ParseTuple(evaluate('"😀", None, "a\\0"'), 'uZu#', ...found);
  if (python.minor >= 12) expect(parse).toThrow(SyntaxError);
  else expect([parse(), ...found.flat()]).toEqual([1, '😀', null, 'a\0', 2]);
});

test('buffers go to a Py_buffer, and an address receives what C writes', () => {
  const array = evaluate('bytearray(b"ab")');
  const view = C.allocStruct('Py_buffer');
  for (const format of ['s*', 'z*', 'y*', 'w*']) {
    expect(C.PyArg_Parse(array, format, view)).toBe(1);
    expect([C.readField('Py_buffer', view, 'len'), C.Py_REFCNT(array)]).toEqual([2, 2]);
    C.PyBuffer_Release(view);
  }
  const bytes = evaluate('b"abc"');
  const length = [0];
  C.PyArg_Parse(bytes, 'y#', C.fieldAddress('Py_buffer', view, 'buf'), length);
  expect([C.readField('Py_buffer', view, 'buf'), length[0]]).toEqual([
    C.PyBytes_AS_STRING(bytes),
    3,
  ]);
  C.freeMemory(view);
  expect(() => C.PyArg_Parse(array, 'y*', [])).toThrow('a pointer');
});

test("es and et allocate, or fill the caller's buffer", () => {
  const [first, second, length]: [C.Output<C.Pointer>, C.Output<C.Pointer>, number[]] = [
    [null],
    [null],
    [0],
  ];
  expect(
    C.PyArg_ParseTuple(evaluate('"é", b"a\\0"'), 'eset#', 'latin-1', first, null, second, length),
  ).toBe(1);
  expect([C.readBytes(first[0]!), C.readBytes(second[0]!, length[0])]).toEqual([
    Buffer.of(0xe9),
    Buffer.of(97, 0),
  ]);
  C.PyMem_Free(first[0]);
  C.PyMem_Free(second[0]);
  const own = C.allocArray('char', 3);
  length[0] = 4;
  expect([
    C.PyArg_Parse(evaluate('"é"'), 'es#', 'utf-8', [own], length),
    C.readString(own),
    length[0],
  ]).toEqual([1, 'é', 2]);
  C.freeMemory(own);
});

test('a converter gets its target as it is, and may clean up or throw', () => {
  const path: C.Output<C.PyObjectPointer> = [null];
  expect(C.PyArg_Parse(evaluate('"é"'), 'O&', C.PyUnicode_FSConverter, path)).toBe(1);
  expect(outcome(path[0])).toMatch(/^b'/);
  path[0] = null;
  expect(C.PyArg_ParseTuple(evaluate('"a", "b"'), 'O&i', C.PyUnicode_FSConverter, path, [])).toBe(
    0,
  );
  expect([takeError(), path[0]]).toEqual([expect.stringContaining('TypeError'), null]);
  const failing = (): never => {
    throw new Error('on purpose');
  };
  expect([C.PyArg_Parse(C.Py_None, 'O&', failing, null), takeError()]).toEqual([
    0,
    expect.stringContaining('on purpose'),
  ]);
});

test('an output keeps its default unless its argument was given and the call succeeded', () => {
  const parse = (args: string, kwargs: string): unknown[] => {
    const found = [['a'], ['b'], ['c'], ['d']];
    const keywords = ['', 'b', 'c', 'd'];
    const status = C.PyArg_ParseTupleAndKeywords(
      evaluate(args),
      evaluate(kwargs),
      'i|ii$i',
      keywords,
      ...found,
    );
    return [status, takeError() !== null, ...found.flat()];
  };
  expect(parse('1,', '{}')).toEqual([1, false, 1, 'b', 'c', 'd']);
  expect(parse('1, 0', '{"d": 0}')).toEqual([1, false, 1, 0, 'c', 0]);
  expect(parse('1, "x"', '{}')).toEqual([0, true, 'a', 'b', 'c', 'd']);
  const [first, second] = [[0], ['default']];
  expect([C.PyArg_ParseTuple(evaluate('1,'), 'i|s', first, second), first, second]).toEqual([
    1,
    [1],
    ['default'],
  ]);
});

test('keywords may be a C array, or end with NULL', () => {
  const keywords = C.allocArray('const char *', ['a']);
  for (const list of [keywords, ['a', null]]) {
    const found = [0];
    expect([
      C.PyArg_VaParseTupleAndKeywords(evaluate('()'), evaluate('{"a": 2}'), '|i', list, [found]),
      found,
    ]).toEqual([1, [2]]);
  }
  C.freeMemory(keywords);
});

test('PyArg_UnpackTuple fills as many outputs as there are items', () => {
  const [first, second]: C.Output<C.PyObjectPointer>[] = [[null], [C.Py_None]];
  expect(C.PyArg_UnpackTuple(evaluate('5,'), 'f', 1, 2, first, second)).toBe(1);
  expect([repr(first[0]), repr(second[0])]).toEqual(['5', 'None']);
  expect(() => C.PyArg_UnpackTuple(evaluate('5, 6'), 'f', 1, 2, first)).toThrow('told of 2');
  expect(() => C.PyArg_UnpackTuple(evaluate('5,'), 'f', 2, 1, first)).toThrow(RangeError);
});

if (python.minor >= 15) {
  test('vectors of arguments parse like tuples', () => {
    const [vector, found] = [
      [evaluate('1'), evaluate('2')],
      [[0], [0], [0]],
    ];
    expect(
      C.PyArg_ParseArrayAndKeywords(vector, 1, evaluate('"c",'), 'i|ii', ['a', 'b', 'c'], ...found),
    ).toBe(1);
    expect(found.flat()).toEqual([1, 0, 2]);
    expect([C.PyArg_ParseArray(vector, 2, 'ii|i', ...found), ...found.flat()]).toEqual([
      1, 1, 2, 2,
    ]);
    expect(() => C.PyArg_ParseArray(vector, 3, 'iii', ...found)).toThrow(RangeError);
  });
}

test.each<[string, C.ParseArgument[], string]>([
  ['(i', [[]], 'no ")"'],
  ['i)', [[]], 'unmatched'],
  ['(i:name)', [[]], 'no ")"'],
  [`${'('.repeat(30)}${')'.repeat(30)}`, [], 'over 29 levels'],
  ['(i|i)', [[], []], 'misplaced "|"'],
  ['|i|i', [[], []], 'misplaced "|"'],
  ['|$i', [[]], 'takes no keywords'],
  ['i i', [[], []], 'no unit'],
  ['w', [[]], 'no unit'],
  ['s#', [[]], 'takes 2 values'],
  ['i', [null], 'an array that can receive'],
  ['i', [Object.freeze([]) as never], 'an array that can receive'],
])('PyArg_ParseTuple refuses %j before C is entered', (format, values, message) => {
  expect(() => C.PyArg_ParseTuple(evaluate('()'), format, ...values)).toThrow(message);
});

test('the other mismatches', () => {
  expect(() => C.PyArg_ParseTupleAndKeywords(evaluate('()'), null, '|ii', ['a'], [], [])).toThrow(
    'for 1 keywords',
  );
  expect(() => C.PyArg_Parse(C.Py_None, 'ii', [], [])).toThrow('one value');
});
