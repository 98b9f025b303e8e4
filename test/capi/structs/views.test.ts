import { inspect } from 'node:util';
import * as C from 'cpython-ffi/capi';
import { beforeAll, expect, test } from 'vitest';
import { outputOf, python, runNode } from '../../support/index.ts';

beforeAll(() => C.Py_Initialize());

const Sample = C.defineStruct({
  z: 'Py_complex',
  n: 'long long',
  item: 'PyObject *',
  data: 'double *',
});

test('a view reads and writes the memory itself, an inner struct too, and changes no count', () => {
  const pointer = C.allocStruct(Sample, { n: 1 });
  const view = C.viewStruct(Sample, pointer);
  const item = C.PyList_New(0)!;
  C.writeField(Sample, pointer, 'n', 2n ** 60n);
  view.z.imag += 1.5;
  view.item = item;
  view.data = C.PyMem_Malloc(8);
  expect([view.n, view.item, C.Py_REFCNT(item)]).toEqual([2n ** 60n, item, 1]);
  expect(C.readStruct(Sample, pointer)).toEqual({ ...view, z: { real: 0, imag: 1.5 } });
  expect(inspect(view)).toContain('z: { real: 0, imag: 1.5 }');
  C.PyMem_Free(view.data);
  C.Py_DECREF(item);
  C.freeMemory(pointer);
});

test('a view refuses NULL, a wrong value and a misspelt field', () => {
  const view = C.viewStruct('Py_buffer', C.allocStruct('Py_buffer'));
  expect(() => C.viewStruct(Sample, null!)).toThrow('not NULL');
  expect(() => (view.ndim = 2 ** 31)).toThrow(/Py_buffer.ndim must be an integer/);
  // @ts-expect-error -- there is no such field
  expect(() => (view.length = 1)).toThrow(TypeError);
});

test('a constant that the loaded version lacks is named as such, in any order of fields', () => {
  const slot = undefined as unknown as number;
  const said = new RegExp(`PyType_Slot.0..slot .*loaded version, Python 3.${python.minor}.*lacks`);
  expect(() => C.allocArray('PyType_Slot', [{ slot, pfunc: null }])).toThrow(said);
  expect(() => C.allocArray('PyType_Slot', [{ pfunc: () => 0, slot }])).toThrow(said);
});

test('errno reaches PyErr_SetFromErrno on its first call, and is read after a call', () => {
  const script = `
    import * as C from 'cpython-ffi/capi';
    C.Py_Initialize();
    await new Promise(setImmediate);
    C.setErrno(13);
    C.PyErr_SetFromErrno(C.PyExc_OSError);
    console.log(C.PyErr_ExceptionMatches(C.PyExc_PermissionError));
    C.setErrno(0);
    C.PyOS_strtol('9'.repeat(30), null, 10);
    console.log(C.getErrno());`;
  expect(outputOf(runNode(script))).toBe('1\n34\n');
  expect(() => C.setErrno(0.5)).toThrow(RangeError);
});

test('a format, a keyword and a list of keywords may be pointers or bytes', () => {
  const format = C.allocString('(i)');
  const args = C.Py_BuildValue(format, 1)!;
  const kwargs = C.Py_BuildValue(Buffer.from('{si}\0'), 'é', 2)!;
  const names = [C.allocString('a'), C.allocString('é')];
  const lists = [names, ['a', Buffer.from('é')], BigUint64Array.of(...names, 0n)];
  for (const keywords of [...lists, C.allocArray('char *', names)]) {
    const [a, b] = [[0], [0]];
    expect(C.PyArg_ParseTupleAndKeywords(args, kwargs, Buffer.from('i|i'), keywords, a, b)).toBe(1);
    expect([a, b]).toEqual([[1], [2]]);
  }
  const unended = BigUint64Array.of(...names);
  expect(() => C.PyArg_ParseTupleAndKeywords(args, null, 'ii', unended, [0], [0])).toThrow('NULL');
  C.writeBytes(format, Buffer.from('%d\0'));
  const text = C.PyUnicode_FromFormat(format, 7)!;
  expect(C.PyUnicode_AsUTF8(text)).toBe('7');
  for (const object of [args, kwargs, text]) C.Py_DECREF(object);
});
