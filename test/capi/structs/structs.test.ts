import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as C from 'cpython-ffi/capi';
import { expect, expectTypeOf, onTestFinished, test } from 'vitest';
import { python, temporaryFolder } from '../../support/index.ts';
import { evaluate, execute, held, outcome, repr, show, usePython } from '../macros/raw-python.ts';

usePython();

function temporary<Memory extends C.Pointer>(memory: Memory): Memory {
  onTestFinished(() => C.freeMemory(memory));
  return memory;
}

test("a type's fields read as Python reports them", () => {
  const type = C.readStruct('PyTypeObject', C.PyList_Type);
  expect(type).toMatchObject({ tp_name: 'list', tp_base: C.PyBaseObject_Type, tp_iternext: null });
  expect(type.ob_base.ob_base.ob_type).toBe(C.PyType_Type);
  expect(`(${type.tp_basicsize}, ${type.tp_flags})`).toBe(
    show('list.__basicsize__, list.__flags__'),
  );
  expect(type.tp_basicsize).toBe(C.sizeof('PyListObject'));
  expectTypeOf(type.tp_name).toEqualTypeOf<string | null>();
  expectTypeOf(type.tp_repr).toEqualTypeOf<C.Pointer<'reprfunc'> | null>();
  expectTypeOf(type.tp_basicsize).toEqualTypeOf<number>();
});

test('bit fields, unions and arrays read, and a bit field writes only its own bits', () => {
  const state = C.readField('PyASCIIObject', evaluate('"€" * 2'), 'state');
  expect(state).toMatchObject({ kind: 2, compact: 1, ascii: 0 });
  const data = C.readField('PyUnicodeObject', evaluate('type("S", (str,), {})("abc")'), 'data');
  expect(C.readString(data.latin1!)).toBe('abc');
  const items = C.readField('PyTupleObject', evaluate('(1, "b")'), 'ob_item');
  expect(repr(C.readValue('PyObject *', items, 1))).toBe("'b'");

  const head = temporary(C.allocStruct('PyASCIIObject', { state: { kind: 4, ascii: 1 } }));
  C.writeField('PyASCIIObject', head, 'state', { kind: 1 });
  expect(C.readField('PyASCIIObject', head, 'state')).toMatchObject({
    interned: 0,
    kind: 1,
    compact: 0,
    ascii: 1,
  });
  expect(() => C.writeField('PyASCIIObject', head, 'state', { kind: 8 })).toThrow('from 0 to 7');
});

test('a Py_buffer is filled, read and released', () => {
  const array = evaluate('__import__("array").array("h", [1, -2, 3])');
  const view = temporary(C.allocStruct('Py_buffer'));
  expect(C.PyObject_GetBuffer(array, view, C.PyBUF_FULL)).toBe(0);
  const { buf, shape, ...rest } = C.readStruct('Py_buffer', view);
  expect(rest).toMatchObject({
    obj: array,
    len: 6,
    itemsize: 2,
    format: 'h',
    ndim: 1,
    readonly: 0,
  });
  expect([
    C.readValue('Py_ssize_t', shape!),
    C.readValue('short', buf!, 1),
    C.Py_REFCNT(array),
  ]).toEqual([3, -2, 2]);
  C.writeValue('short', buf!, 2, -9);
  C.PyBuffer_Release(view);
  expect([repr(array), C.Py_REFCNT(array)]).toEqual(["array('h', [1, -2, -9])", 1]);
});

test('a PyConfig takes its strings through its own setters', () => {
  const config = temporary(C.allocStruct('PyConfig'));
  C.PyConfig_InitIsolatedConfig(config);
  C.PyConfig_SetString(config, C.fieldAddress('PyConfig', config, 'program_name'), 'é😀');
  C.PyWideStringList_Append(C.fieldAddress('PyConfig', config, 'argv'), 'first');
  const { isolated, program_name, argv } = C.readStruct('PyConfig', config);
  expect([isolated, program_name, argv.length, C.readValue('wchar_t *', argv.items!)]).toEqual([
    1,
    'é😀',
    1,
    'first',
  ]);
  expect(() => C.writeField('PyConfig', config, 'home', '/' as never)).toThrow(
    'PyConfig_SetString',
  );
  C.PyConfig_Clear(config);
});

test('a struct of your own is padded as ctypes pads it, and keeps every value', () => {
  const Record = C.defineStruct({
    a: 'char',
    b: 'double',
    c: 'short[3]',
    d: 'unsigned long long',
    e: 'Py_complex',
    f: 'const char *',
    g: 'float',
  });
  const globals = execute(`
    from ctypes import *
    class Record(Structure):
        _fields_ = list(zip("abcdefg", [c_char, c_double, c_short * 3, c_ulonglong, c_double * 2, c_char_p, c_float]))`);
  const offsets = (['b', 'c', 'd', 'e', 'f', 'g'] as const).map((name) => C.offsetof(Record, name));
  expect(`[${[...offsets, C.sizeof(Record)].join(', ')}]`).toBe(
    show('[getattr(Record, n).offset for n in "bcdefg"] + [sizeof(Record)]', globals),
  );
  const values = { a: 65, b: -0, d: 2n ** 64n - 1n, e: { real: 1, imag: 2 }, f: 'é', g: 0.5 };
  const record = temporary(C.allocStruct(Record, { ...values, c: [1, 2, 3] }));
  expect(C.readStruct(Record, record)).toMatchObject(values);
  expect(C.readValue('short', C.readField(Record, record, 'c'), 2)).toBe(3);
  expect(() => C.writeField(Record, record, 'c', [1, 2, 3, 4])).toThrow('holds 3 elements');
});

test('an array ends with a zeroed element', () => {
  const slots = temporary(C.allocArray('PyType_Slot', [{ slot: C.Py_tp_doc, pfunc: 'text' }]));
  expect(C.readString(C.readValue('PyType_Slot', slots).pfunc!)).toBe('text');
  expect(C.readValue('PyType_Slot', slots, 1)).toEqual({ slot: 0, pfunc: null });
  expect(C.readBytes(temporary(C.allocArray('int', 2)), 12)).toEqual(Buffer.alloc(12));
});

test('bad names and values are refused, with their place', () => {
  const bad = (values: object) => () => C.allocArray('PyMethodDef', [{}, values]);
  expect(bad({ ml_nam: 'x' })).toThrow(/no field ml_nam .* ml_name, ml_meth/);
  expect(bad({ ml_flags: 2 ** 31 })).toThrow('PyMethodDef[1].ml_flags must be an integer from');
  expect(bad({ ml_flags: 1.5 })).toThrow(RangeError);
  expect(bad({ ml_name: 'a\0b' })).toThrow('NUL');
  expect(bad({ ml_name: '\ud800' })).toThrow('surrogate');
  expect(bad({ ml_meth: 5 })).toThrow('a pointer or null');
  // A constant that the loaded version lacks is undefined, and must not pass for 0.
  expect(bad({ ml_flags: undefined })).toThrow('ml_flags must be an integer, not undefined');
  expect(() => C.allocStruct('PyType_Slot', { pfunc: () => 0 })).toThrow('functionPointer');
  expect(() => C.sizeof('PyNothing')).toThrow('no C type PyNothing');
  expect(() => C.readField('PyObject', null as never, 'ob_type')).toThrow('not NULL');
  expect(() => C.allocArray('int', -1)).toThrow(RangeError);
  expect(() => C.allocArray('PyTypeObject', 2 ** 47)).toThrow(RangeError);
  expect(() => C.defineStruct({})).toThrow('at least one');
  expect(() => C.defineStruct({ 1: 'int' })).toThrow('identifier');
  if (python.minor < 15) expect(() => C.allocStruct('PySlot')).toThrow('no C type PySlot');
});

test('strings and bytes go to C memory and back unchanged', () => {
  const text = C.allocString('\ufeffé😀');
  expect([C.readString(text), C.readString(text, 5), C.readBytes(text).length]).toEqual([
    '\ufeffé😀',
    '\ufeffé',
    9,
  ]);
  C.writeBytes(text, Uint8Array.of(0xff));
  expect(() => C.readString(text)).toThrow(TypeError);
  C.freeMemory(text);
  expect(() => C.freeMemory(text)).toThrow('freed already');
  expect(() => C.freeMemory(C.Py_None)).toThrow(TypeError);
  const wide = temporary(C.allocWideString('😀\udc80'));
  expect(C.readWideString(wide)).toBe('😀\udc80');
  expect(outcome(C.PyUnicode_FromWideChar(wide, -1))).toBe("'😀\\udc80'");
});

test('a FILE * is written by PyObject_Print and run by PyRun_File', () => {
  const path = join(temporaryFolder({}), 'é.py');
  const output = C.fopen(path, 'w');
  expect(C.PyObject_Print(evaluate('[1, 2]'), output, 0)).toBe(0);
  C.fflush(output);
  expect(readFileSync(path, 'utf8')).toBe('[1, 2]');
  C.fclose(output);
  const [input, globals] = [C.fopen(path, 'rb'), execute('')];
  expect(repr(held(C.PyRun_File(input, path, C.Py_eval_input, globals, globals)))).toBe('[1, 2]');
  C.fclose(input);
  expect(() => C.fopen(`${path}.absent`, 'r')).toThrow(expect.objectContaining({ code: 'ENOENT' }));
  expect(() => C.fopen(path, 'z')).toThrow(TypeError);
});
