import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { variadicUse } from '../../../src/capi/variadics/index.ts';
import { isWindows, python } from '../../support/index.ts';
import {
  evaluate,
  execute,
  held,
  outcome,
  show,
  takeError,
  usePython,
} from '../macros/raw-python.ts';

usePython();

type Case = [format: string, values: C.BuildArgument[], expected: string];

test.each<Case>([
  ['', [], 'None'],
  ['(ids)', [3, 0.5, 'x'], "(3, 0.5, 'x')"],
  ['[i, i] {s:i}', [1, 2, 'a', 3], "([1, 2], {'a': 3})"],
  ['bBhH', [-128, 255, -32768, 65535], '(-128, 255, -32768, 65535)'],
  ['iIlk', [-(2 ** 31), 2 ** 32 - 1, -5, 5n], '(-2147483648, 4294967295, -5, 5)'],
  [
    'LKn',
    [-(2n ** 63n), 2n ** 64n - 1n, 2 ** 53 - 1],
    '(-9223372036854775808, 18446744073709551615, 9007199254740991)',
  ],
  ['ccCC', [255, 'a', 0x20ac, '😀'], "(b'\\xff', b'a', '€', '😀')"],
  ['fdD', [0.25, -0, { real: 1, imag: -2 }], '(0.25, -0.0, (1-2j))'],
  ['szUyu', ['é', null, 'u', Uint8Array.of(255), '😀'], "('é', None, 'u', b'\\xff', '😀')"],
  ['s#z#U#', ['é\0x', 3, null, 9, 'ab', -1], "('é\\x00', None, 'ab')"],
  [
    'y#y#u#',
    [Uint8Array.of(0, 1), 2, new Uint8Array(), 0, 'a\0b', 3],
    "(b'\\x00\\x01', b'', 'a\\x00b')",
  ],
  ['d'.repeat(12) + 'i'.repeat(9), Array(21).fill(1), `(${'1.0, '.repeat(12)}${'1, '.repeat(8)}1)`],
  [
    'O&',
    [(data: { real: number }) => C.PyFloat_FromDouble(data.real), { real: 4, imag: 0 }],
    '4.0',
  ],
])('Py_BuildValue and Py_VaBuildValue build %j', (format, values, expected) => {
  expect(outcome(C.Py_BuildValue(format, ...values))).toBe(expected);
  expect(outcome(C.Py_VaBuildValue(format, values))).toBe(expected);
});

test('p builds a bool from 3.14, and is refused before', () => {
  const build = (): string => outcome(C.Py_BuildValue('pp', true, 0));
  if (python.minor >= 14) expect(build()).toBe('(True, False)');
  else expect(build).toThrow(SyntaxError);
});

test('O and S add a reference, N takes one, and a refused call takes none', () => {
  const op = held(C.PyList_New(0));
  C.Py_INCREF(op);
  expect(() => C.Py_BuildValue('Ni', op, 'no')).toThrow(TypeError);
  const built = C.Py_BuildValue('OSN', op, op, op)!;
  expect(C.Py_REFCNT(op)).toBe(4);
  C.Py_DECREF(built);
  expect(C.Py_REFCNT(op)).toBe(1);
  expect(outcome(C.Py_BuildValue('(O)', null))).toContain('SystemError');
  expect(variadicUse('Py_VaBuildValue', ['s#ON', ['a', 1, op, op]])?.roles).toEqual([
    null,
    null,
    'object',
    'stolen',
  ]);
});

test('a converter may be a C function, and one that throws fails the call', () => {
  const converter = C.functionPointer('PyObject *(*)(void *)', C.PyLong_FromVoidPtr);
  expect(outcome(C.Py_BuildValue('O&', converter, 9n))).toBe('9');
  const failing = (): never => {
    throw new Error('on purpose');
  };
  expect(outcome(C.Py_BuildValue('(iO&)', 1, failing, null))).toContain('on purpose');
});

test.each<Case>([
  ['ii', [1], 'takes 2 values, but got 1'],
  ['i', [1, 2], 'takes 1 values, but got 2'],
  ['(i', [1], 'no ")"'],
  ['(i]', [1], 'unmatched "]"'],
  ['{i}', [1], 'a key without a value'],
  ['iq', [1, 1], '"q", which is no unit'],
  ['i#', [1, 1], 'no unit'],
  ['i\0i', [1, 1], 'NUL'],
  ['('.repeat(100_000), [], 'over 100 levels'],
  ['i'.repeat(70), Array(70).fill(0), 'can take 62 values'],
  ['si', ['a', 2 ** 31], 'value 2 (for "i") must be an integer from -2147483648 to 2147483647'],
  ['i', [1.5], 'must be an integer'],
  ['L', [2 ** 60], 'a bigint outside the safe range'],
  ['B', [-1], 'from 0 to 255'],
  ['d', [1n], 'must be a number'],
  ['s', ['a\0b'], 'NUL'],
  ['y', [Uint8Array.of(1, 0, 2)], 'NUL'],
  ['s', ['\ud800'], 'surrogate'],
  ['s', [5], 'must be a string'],
  ['s#', ['é', 3], "the text's length is 2"],
  ['c', ['é'], 'one ASCII character'],
  ['O', ['text'], 'must be a pointer'],
  ['D', [null], '{ real, imag }'],
  ['O&', [null, null], 'must be a function'],
])('a mismatch throws before C is entered (%#)', (format, values, message) => {
  expect(() => C.Py_BuildValue(format, ...values)).toThrow(message);
});

test('calls build their arguments from a format or a list of objects', () => {
  const [echo, one, text] = [evaluate('lambda *args: args'), evaluate('1'), evaluate('"a-b"')];
  expect(outcome(C.PyObject_CallFunction(echo, 'is#', 1, 'abc', 2))).toBe("(1, 'ab')");
  expect(outcome(C.PyObject_CallFunction(echo, null))).toBe('()');
  expect(outcome(C.PyObject_CallMethod(text, 'split', 's#', '-+', 1))).toBe("['a', 'b']");
  expect(outcome(C.PyObject_CallFunctionObjArgs(echo, one, one, null))).toBe('(1, 1)');
  expect(outcome(C.PyObject_CallFunctionObjArgs(echo, one))).toBe('(1,)');
  expect(outcome(C.PyObject_CallMethodObjArgs(text, evaluate('"upper"')))).toBe("'A-B'");
  expect(outcome(C.PyTuple_Pack(2, one, text))).toBe("(1, 'a-b')");
  if (python.minor < 13) expect(outcome(C.PyEval_CallFunction(echo, '(i)', 4))).toBe('(4,)');
  expect(() => C.PyObject_CallFunctionObjArgs(echo, null, one)).toThrow('not NULL');
  expect(() => C.PyTuple_Pack(2, one)).toThrow('told of 2 values');
  expect(() => C.PyObject_CallFunction('echo' as never, null)).toThrow('callable');
  expect(() => C.Py_VaBuildValue('i', 1 as never)).toThrow('va_list');
  expect(C.PySys_Audit('sample.event', 'is', 1, 'a')).toBe(0);
  expect(() => C.PySys_Audit('sample.event', 'N', one)).toThrow('would leak');
});

test('PyUnicode_FromFormat takes every conversion of the loaded version', () => {
  const [text, list] = [evaluate('"é"'), evaluate('["é"]')];
  const format = (...args: [string, ...C.FormatArgument[]]): string =>
    outcome(C.PyUnicode_FromFormat(...args));
  expect(format('%% %c %d %i %u %x %05d', '€', -1, 2, 2 ** 32 - 1, 255, 42)).toBe(
    "'% € -1 2 4294967295 ff 00042'",
  );
  expect(format('%ld %lu %lld %llu %zd %zu', -1, 1, -(2n ** 63n), 2n ** 64n - 1n, -2, 2)).toBe(
    "'-1 1 -9223372036854775808 18446744073709551615 -2 2'",
  );
  expect(format('%s %.2s %p %U %V %V', 'é', 'abc', 16n, text, text, null, null, 'b')).toBe(
    `'é ab ${isWindows ? '0x0000000000000010' : '0x10'} é é b'`,
  );
  expect(format('%S %R %A', text, list, text)).toBe(`"é ['é'] '\\\\xe9'"`);
  expect(outcome(C.PyUnicode_FromFormatV('%d', [1]))).toBe("'1'");
  const since12 = (): string =>
    format('%-*d|%.*s|%o %X %jd %td %lx %ls %lV', 3, 1, 1, 'ab', 8, 255, 1, 2, 3, '😀', null, 'w');
  if (python.minor >= 12) expect(since12()).toBe("'1  |a|10 FF 1 2 3 😀 w'");
  else expect(since12).toThrow(SyntaxError);
  const since13 = (): string => format('%T %#N', text, evaluate('__import__("os").stat_result'));
  if (python.minor >= 13) expect(since13()).toBe("'str os:stat_result'");
  else expect(since13).toThrow(SyntaxError);
  expect(() => format('%U', list)).toThrow('a str object');
  expect(() => format('%s', null)).toThrow('must be a string');
  expect(() => format('%V', null, null)).toThrow('must be a string');
  expect(() => format('%R', null)).toThrow('not NULL');
  expect(() => format('%f', 1)).toThrow('no conversion');
  expect(() => format('100%')).toThrow('index 3');
});

test('the other formatting functions', () => {
  expect(outcome(C.PyBytes_FromFormat('%c%s %d %lu %zd %x%%', 255, 'a', -1, 2, 3, 255))).toBe(
    "b'\\xffa -1 2 3 ff%'",
  );
  expect(outcome(C.PyBytes_FromFormatV('%i', [1]))).toBe("b'1'");
  expect(() => C.PyBytes_FromFormat('%R', C.Py_None)).toThrow(SyntaxError);
  expect([C.PyErr_Format(C.PyExc_ValueError, '%R!', C.Py_None), takeError()]).toEqual([
    null,
    'ValueError: None!',
  ]);
  expect([C.PyErr_FormatV(C.PyExc_ValueError, '%d', [5]), takeError()]).toEqual([
    null,
    'ValueError: 5',
  ]);

  const buffer = Buffer.alloc(16);
  expect(C.PyOS_snprintf(buffer, 16, '%5.2f|%-3s|%hhd', 1.5, 'a', -1)).toBe(12);
  expect(buffer.toString('latin1', 0, 13)).toBe(' 1.50|a  |-1\0');
  expect(C.PyOS_vsnprintf(buffer, 2, '%s', ['abc'])).toBe(isWindows ? -1 : 3);
  expect(() => C.PyOS_snprintf(buffer, 17, '')).toThrow(RangeError);
  expect(() => C.PyOS_snprintf(buffer, 16, '%n', 1n)).toThrow(SyntaxError);
  if (python.minor >= 14) {
    const writer = C.PyUnicodeWriter_Create(0)!;
    C.PyUnicodeWriter_Format(writer, '%d', 1);
    expect(outcome(C.PyUnicodeWriter_Finish(writer))).toBe("'1'");
  }
  if (python.minor >= 15) {
    const writer = C.PyBytesWriter_Create(0)!;
    C.PyBytesWriter_Format(writer, '%d', 1);
    expect(outcome(C.PyBytesWriter_Finish(writer))).toBe("b'1'");
  }
});

test('the functions that print and warn', () => {
  const globals = execute(`
    import contextlib, io, warnings
    stack, out = contextlib.ExitStack(), io.StringIO()
    stack.enter_context(contextlib.redirect_stdout(out))
    stack.enter_context(contextlib.redirect_stderr(out))
    caught = stack.enter_context(warnings.catch_warnings(record=True))
    warnings.simplefilter("always")`);
  C.PySys_WriteStdout('%.1f ', 1.5);
  C.PySys_WriteStderr('%s ', 'a');
  C.PySys_FormatStdout('%R ', C.Py_None);
  C.PySys_FormatStderr('%d', 2);
  const printed = show('out.getvalue()', globals);
  if (python.minor >= 13) {
    C.PyErr_SetString(C.PyExc_KeyError, 'lost');
    C.PyErr_FormatUnraisable('while %s', 'testing');
    expect(show('out.getvalue()', globals)).toContain('while testing');
  }
  C.PyErr_WarnFormat(C.PyExc_UserWarning, 1, 'w%d', 1);
  C.PyErr_ResourceWarning(null, 1, 'w%d', 2);
  C.PyErr_WarnExplicitFormat(C.PyExc_UserWarning, 'file.py', 3, null, null, 'w%d', 3);
  evaluate('stack.close()', globals);
  expect([printed, show('[str(w.message) for w in caught]', globals)]).toEqual([
    "'1.5 a None 2'",
    "['w1', 'w2', 'w3']",
  ]);
});
