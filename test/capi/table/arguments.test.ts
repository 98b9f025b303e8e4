import { assertNoLeaks } from 'cpython-ffi/debug';
import * as C from 'cpython-ffi/capi';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { ensurePython } from '../../../src/runtime/gil.ts';
import { python } from '../../support/index.ts';

const owned: C.PyObjectPointer[] = [];

/** A new reference that the end of the test releases. */
function hold(object: C.PyObjectPointer | null): C.PyObjectPointer {
  expect(object).not.toBeNull();
  owned.push(object!);
  return object!;
}

const repr = (object: C.PyObjectPointer | null): string | null =>
  C.PyUnicode_AsUTF8(hold(C.PyObject_Repr(hold(object))));

/** A value that the types would refuse. */
const bad = (value: unknown): never => value as never;

beforeEach(ensurePython);
afterEach(() => {
  for (const object of owned.splice(0)) C.Py_DecRef(object);
  expect(C.PyErr_Occurred()).toBeNull();
});

describe('integers', () => {
  test('any 64-bit value goes in and comes out whole, as a number where that is safe', () => {
    const usual = (value: bigint): C.Integer =>
      Number.isSafeInteger(Number(value)) ? Number(value) : value;
    const edges = [2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n].flatMap((each) => [each, -each]);
    fc.assert(
      fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (value) => {
        expect(C.PyLong_AsLongLong(hold(C.PyLong_FromLongLong(value)))).toBe(usual(value));
        expect(C.PyLong_AsSsize_t(hold(C.PyLong_FromSsize_t(usual(value))))).toBe(usual(value));
        const unsigned = BigInt.asUintN(64, value);
        expect(C.PyLong_AsSize_t(hold(C.PyLong_FromSize_t(unsigned)))).toBe(usual(unsigned));
      }),
      { seed: 1, numRuns: 100, examples: edges.map((each) => [each]) },
    );
  });

  test.each([
    ['a fraction', () => C.PyList_New(1.5), /must be an integer, but is 1.5/],
    ['NaN', () => C.PyLong_FromLong(NaN), /must be an integer, but is NaN/],
    ['Infinity', () => C.PyUnicode_FromOrdinal(Infinity), /must be an integer/],
    ['an unsafe number', () => C.PyLong_FromLongLong(2 ** 53), /Pass a bigint/],
    ['too much for an int', () => C.PyUnicode_FromOrdinal(2 ** 32 + 65), /to 2147483647, but is/],
    ['too much for 64 bits', () => C.PyLong_FromLongLong(2n ** 63n), /to 9223372036854775807/],
    ['too little for 64 bits', () => C.PyLong_FromSsize_t(-(2n ** 63n) - 1n), /must be from/],
    ['a negative unsigned', () => C.PyLong_FromUnsignedLong(-1), /must be from 0 to/],
    ['too much for an unsigned', () => C.PyLong_FromSize_t(2n ** 64n), /must be from 0 to/],
    ['too much for a char', () => C.PyBuffer_IsContiguous(bad(null), 256), /to 255/],
    ['two characters for a char', () => C.PyBuffer_IsContiguous(bad(null), 'CF'), /one ASCII/],
  ])('%s is refused', (_, call, message) => {
    expect(call).toThrow(RangeError);
    expect(call).toThrow(message);
  });

  test.each([['1'], [true], [null], [undefined], [{}]])('%j is no integer', (value) => {
    expect(() => C.PyLong_FromLong(bad(value))).toThrow(TypeError);
    expect(() => C.PyUnicode_FromOrdinal(bad(value))).toThrow(TypeError);
  });

  test('a double takes any number, and no bigint', () => {
    expect(C.PyFloat_AsDouble(hold(C.PyFloat_FromDouble(-0)))).toBe(-0);
    expect(() => C.PyFloat_FromDouble(bad(2n ** 53n + 1n))).toThrow(/must be a number/);
  });

  test('a char takes a character or its code', () => {
    for (const code of ['r', 0x72]) {
      const text = C.PyOS_double_to_string(0.5, code, 0, 0, null)!;
      expect(repr(C.PyUnicode_FromString(text))).toBe("'0.5'");
      C.PyMem_Free(text);
    }
  });
});

describe('pointers', () => {
  test('a refusal names the function, the parameter and what was found', () => {
    expect(() => C.PyList_Append(hold(C.PyList_New(0)), bad(5))).toThrow(
      'PyList_Append: argument 2 (item, PyObject *) must be a pointer (a bigint) or null, but is the number 5.',
    );
    expect(() => C.PyObject_Repr(bad(undefined))).toThrow(/undefined before load\(\)/);
    expect(() => C.PyObject_Repr(bad({ pointer: 1n }))).toThrow(/Pass its \.pointer/);
    expect(() => C.Py_AtExit(bad(() => {}))).toThrow(/functionPointer/);
  });

  test.each([['text'], [Buffer.alloc(64)], [[1n]], [0]])('%o is no object', (value) => {
    expect(() => C.PyObject_Repr(bad(value))).toThrow(TypeError);
  });

  test('a refused call steals nothing', () => {
    const item = hold(C.PyList_New(0));
    expect(() => C.PyList_SetItem(hold(C.PyList_New(1)), 0.5, item)).toThrow(RangeError);
    expect(C.Py_REFCNT(item)).toBe(1);
  });

  test('a vector is an array, a typed array or a pointer, and its elements are checked', () => {
    const seven = hold(C.PyLong_FromLong(7));
    expect(repr(C.PyObject_Vectorcall(C.PyFloat_Type, [seven], 1, null))).toBe('7.0');
    expect(repr(C.PyObject_Vectorcall(C.PyFloat_Type, BigUint64Array.of(seven), 1, null))).toBe(
      '7.0',
    );
    expect(repr(C.PyObject_Vectorcall(C.PyFloat_Type, [], 0, null))).toBe('0.0');
    expect(repr(C.PyObject_Vectorcall(C.PyFloat_Type, new BigUint64Array(0), 0, null))).toBe('0.0');
    expect(() => C.PyObject_Vectorcall(C.PyFloat_Type, [bad(7)], 1, null)).toThrow(TypeError);
    expect(() => C.PyObject_Vectorcall(C.PyFloat_Type, new Array(1), 1, null)).toThrow(TypeError);
  });
});

describe('text', () => {
  test('any well-formed text survives, narrow or wide', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (generated) => {
        const text = generated.replaceAll('\0', '');
        expect(C.PyUnicode_AsUTF8(hold(C.PyUnicode_FromString(text)))).toBe(text);
        expect(C.PyUnicode_AsUTF8(hold(C.PyUnicode_FromWideChar(text, -1)))).toBe(text);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('long text survives', () => {
    const text = 'é😀'.repeat(400_000);
    expect(C.PyUnicode_AsUTF8(hold(C.PyUnicode_FromString(text))) === text).toBe(true);
    expect(C.PyUnicode_GetLength(hold(C.PyUnicode_FromWideChar(text, -1)))).toBe(800_000);
  });

  test('NUL is refused where C would stop at it, and passes where a length is given', () => {
    expect(() => C.PyUnicode_FromString('a\0b')).toThrow(/holds NUL at index 1/);
    expect(() => C.PyUnicode_FromString(Buffer.from('a\0b'))).toThrow(/holds NUL at index 1/);
    expect(repr(C.PyUnicode_FromStringAndSize('a\0b', 3))).toBe("'a\\x00b'");
    expect(repr(C.PyUnicode_FromWideChar('a\0b', 3))).toBe("'a\\x00b'");
  });

  test('a lone surrogate is refused', () => {
    expect(() => C.PyUnicode_FromString('\ud800')).toThrow(/lone surrogate/);
    expect(() => C.PyUnicode_FromStringAndSize('\ud800', 3)).toThrow(/lone surrogate/);
    expect(() => C.PyCapsule_New(8n, '\udc00', null)).toThrow(/lone surrogate/);
  });

  test('a buffer given as text ends where the buffer does', () => {
    expect(repr(C.PyBytes_FromString(Buffer.from('abcdef').subarray(1, 3)))).toBe("b'bc'");
    expect(repr(C.PyBytes_FromString(Uint8Array.of(0xff, 0, 0)))).toBe("b'\\xff'");
    expect(repr(C.PyBytes_FromString(new Uint8Array(0)))).toBe("b''");
  });

  test('binary data is any kind of buffer, and never a string', () => {
    const { buffer } = Uint8Array.of(1, 0, 255, 2);
    expect(repr(C.PyBytes_FromStringAndSize(buffer, 3))).toBe("b'\\x01\\x00\\xff'");
    expect(repr(C.PyBytes_FromStringAndSize(new DataView(buffer, 2), 1))).toBe("b'\\xff'");
    expect(() => C.PyBytes_FromStringAndSize(bad('\xff'), 1)).toThrow(/Buffer\.from/);
    expect(typeof C.PyBytes_AsString(hold(C.PyBytes_FromString('a')))).toBe('bigint');
  });

  test('text that CPython keeps outlives the call', () => {
    const capsule = hold(C.PyCapsule_New(8n, 'kept.é', null));
    hold(C.PyUnicode_FromString('x'.repeat(100)));
    expect(C.PyCapsule_IsValid(capsule, 'kept.é')).toBe(1);
    expect(() => C.PyCapsule_SetName(capsule, bad(Buffer.from('gone\0')))).toThrow(TypeError);
  });
});

describe('outputs', () => {
  test('an array receives the value, whatever it held', () => {
    const huge = hold(C.PyLong_FromUnsignedLongLong(2n ** 64n - 1n));
    for (const overflow of [[null], [0], [], [bad('stale')], new Int32Array(1)]) {
      expect(C.PyLong_AsLongAndOverflow(huge, overflow)).toBe(-1);
      expect([...overflow]).toEqual([1]);
    }
  });

  test('a buffer that is too small is refused', () => {
    const text = hold(C.PyUnicode_FromString('abc'));
    expect(() => C.PyUnicode_AsUTF8AndSize(text, new Int32Array(1))).toThrow(/needs 8 bytes/);
    expect(() => C.PyUnicode_AsUTF8AndSize(text, new Int32Array(0))).toThrow(/needs 8 bytes/);
    expect(() => C.PyUnicode_AsUTF8AndSize(text, bad(0))).toThrow(TypeError);
  });

  test('a position is read and written', () => {
    const dict = hold(C.PyDict_New());
    for (const name of ['a', 'b']) C.PyDict_SetItemString(dict, name, C.Py_None);
    const position = [0];
    const key: C.Output<C.PyObjectPointer> = [null];
    const keys = [];
    while (C.PyDict_Next(dict, position, key, null)) keys.push(C.PyUnicode_AsUTF8(key[0]!));
    expect(keys).toEqual(['a', 'b']);
    expect(() => C.PyDict_Next(dict, [], key, null)).toThrow(/needs an element/);
    expect(() => C.PyDict_Next(dict, [0.5], key, null)).toThrow(RangeError);
  });

  test('a value just past the safe range is a bigint', () => {
    const [start, stop, step] = [[0], [0], [0]];
    const slice = hold(C.PySlice_New(hold(C.PyLong_FromLongLong(2n ** 53n)), null, null));
    expect(C.PySlice_Unpack(slice, start, stop, step)).toBe(0);
    expect([start, stop, step]).toEqual([[2n ** 53n], [C.PY_SSIZE_T_MAX], [1]]);
  });

  test('an object is replaced', () => {
    const place = [C.PyBytes_FromString('abc')];
    expect(C._PyBytes_Resize(place, 2)).toBe(0);
    expect(C.Py_REFCNT(place[0]!)).toBe(1);
    expect(repr(place[0])).toBe("b'ab'");
  });

  test('a converter stores an object through its void pointer', () => {
    const result: C.Output<C.PyObjectPointer> = [null];
    expect(C.PyUnicode_FSConverter(hold(C.PyUnicode_FromString('path')), result)).not.toBe(0);
    expect(repr(result[0])).toBe("b'path'");
  });

  test.each([
    ['PyUnicode_FSConverter', () => C.PyBytes_FromString('a path')],
    ['PyUnicode_FSDecoder', () => C.PyUnicode_FromString('a path')],
  ] as const)('%s releases its result when given NULL', (name, make) => {
    const path = hold(make());
    for (const result of [[null], new BigUint64Array(1)]) {
      expect(C[name](path, result)).toBe(C.Py_CLEANUP_SUPPORTED);
      expect([result[0], C.Py_REFCNT(path)]).toEqual([path, 2]);
      expect(C[name](null, result)).toBe(1);
      expect([result[0] ?? 0n, C.Py_REFCNT(path)]).toEqual([0n, 1]);
    }
    assertNoLeaks(() => {
      const result = [null];
      C[name](path, result);
      C[name](null, result);
    });
  });
});

describe('structs by value', () => {
  test('Py_complex goes both ways', () => {
    const number = hold(C.PyComplex_FromCComplex({ real: 1.5, imag: -2 }));
    expect(C._Py_c_prod(C.PyComplex_AsCComplex(number), { real: 0, imag: 1 })).toEqual({
      real: 2,
      imag: 1.5,
    });
  });

  test('PyStatus goes both ways', () => {
    const failure = C.PyStatus_Error('no luck');
    expect(failure.err_msg).toBe('no luck');
    expect([C.PyStatus_IsError(failure), C.PyStatus_Exception(C.PyStatus_Ok())]).toEqual([1, 0]);
    expect(C.PyStatus_Exit(3).exitcode).toBe(3);
    expect(C.PyStatus_IsExit(C.PyStatus_Exit(3))).toBe(1);
  });

  test.each([[null], [1], [{ real: 1 }], [{ real: '1', imag: 1 }], [{ _type: 0, func: 1 }]])(
    '%j is neither',
    (value) => {
      expect(() => C.PyComplex_FromCComplex(bad(value))).toThrow(TypeError);
      expect(() => C.PyStatus_Exception(bad(value))).toThrow(TypeError);
    },
  );
});

test('a function whose parameters differ takes those of the loaded version', () => {
  const count = python.minor < 11 ? 15 : 17;
  const call = C.PyCode_New as (...values: unknown[]) => unknown;
  expect(() => call(0)).toThrow(`takes ${count} arguments in Python 3.${python.minor}`);
  expect(() => call(...new Array(count).fill(0))).toThrow(/argument 6 .* must be a pointer/);
});
