import * as C from 'cpython-ffi/capi';
import { beforeEach, expect, test } from 'vitest';
import {
  hasNative,
  isAvailable,
  native,
  nativeByRow,
  symbolName,
} from '../../../src/capi/binder.ts';
import { PRIVATE_ROWS } from '../../../src/capi/generated/rows.ts';
import { namesIn } from '../../../src/capi/row-text.ts';
import { functionInfo, functionNames } from '../../../src/capi/table.ts';
import { ensurePython } from '../../../src/runtime/gil.ts';
import { python, runNodeJson } from '../../support/index.ts';

beforeEach(ensurePython);

test('koffi accepts the signature of every function that the library exports', () => {
  const names = functionNames().filter(
    (name) => functionInfo(name)!.versions.includes(python.minor) && hasNative(name),
  );
  expect(names.length).toBeGreaterThan(850);
  for (const name of names) expect(nativeByRow(name), name).toBeTypeOf('function');
});

test('private functions can be bound, and are not exported', () => {
  expect(namesIn(PRIVATE_ROWS)).toContain('_Py_Dealloc');
  expect(native('_PyUnicode_IsAlpha')(0xe9)).toBe(1);
  expect('_PyUnicode_IsAlpha' in C).toBe(false);
  expect(() => nativeByRow('PyList_Nope')).toThrow('No supported Python has a function named');
});

test('a function that this version lacks names itself and the versions that have it', () => {
  const [call, message] =
    python.minor === 9
      ? [
          () => C.PyModule_AddObjectRef(C.Py_None, 'a', C.Py_None),
          /PyModule_AddObjectRef .* 3\.10 to/,
        ]
      : [() => C.PyNode_Free(null), /^PyNode_Free is not in Python 3\.\d+\. .* have it: 3\.9\.$/];
  expect(call).toThrow(message);
  expect(call).toThrow(message);
  expect(isAvailable('PyNode_Free')).toBe(python.minor === 9);
});

if (process.platform !== 'win32') {
  test('a function for Windows says so', () => {
    expect(() => C.PyErr_SetFromWindowsErr(0)).toThrow('exists only on Windows');
    expect(C.PyExc_WindowsError).toBeUndefined();
  });
}

test('lengths in formats are Py_ssize_t on every version', () => {
  expect(symbolName('Py_BuildValue')).toBe(
    python.minor < 13 ? '_Py_BuildValue_SizeT' : 'Py_BuildValue',
  );
});

test('values arrive with the library, before Python starts', () => {
  const seen = runNodeJson(`
    import * as C from 'cpython-ffi/capi';
    const kinds = () => [C.Py_None, C.PyExc_IOError, C.PY_VERSION_HEX, C.METH_O].map((v) => typeof v);
    const before = kinds();
    C.load();
    const early = C.PyExc_IOError;
    const loaded = { kinds: kinds(), running: C.Py_IsInitialized(), minor: C.PY_MINOR_VERSION };
    let refusal;
    try { C.PyList_New(0); } catch (error) { refusal = error.message; }
    C.Py_Initialize();
    console.log(JSON.stringify({ before, loaded, refusal, alias: early === C.PyExc_OSError }));
  `);
  expect(seen).toEqual({
    before: ['undefined', 'undefined', 'undefined', 'number'],
    loaded: { kinds: ['bigint', 'bigint', 'number', 'number'], running: 0, minor: python.minor },
    refusal: expect.stringMatching(/^PyList_New needs a running interpreter/),
    alias: true,
  });
});

test('arrays of strings reach C as argv, narrow or wide, even with one element', () => {
  const seen = runNodeJson(`
    import * as C from 'cpython-ffi/capi';
    C.Py_Initialize();
    const seen = [];
    for (const argv of [['only'], ['é', '😀']]) {
      C.PySys_SetArgvEx(argv.length, Object.freeze(argv), 0);
      seen.push(C.PyUnicode_AsUTF8(C.PyObject_Repr(C.PySys_GetObject('argv'))));
    }
    try { C.PySys_SetArgvEx(1, ['a\\0'], 0); } catch (error) { seen.push(error.name); }
    console.log(JSON.stringify(seen));
  `);
  expect(seen).toEqual(["['only']", "['é', '😀']", 'RangeError']);
});

test('the singletons, types and exceptions are the ones Python uses', () => {
  const builtins = C.PyEval_GetBuiltins()!;
  const symbols = {
    None: C.Py_None,
    True: C.Py_True,
    False: C.Py_False,
    Ellipsis: C.Py_Ellipsis,
    NotImplemented: C.Py_NotImplemented,
    list: C.PyList_Type,
    KeyError: C.PyExc_KeyError,
    IOError: C.PyExc_IOError,
  };
  for (const [name, symbol] of Object.entries(symbols)) {
    expect(C.PyDict_GetItemString(builtins, name), name).toBe(symbol);
  }
});

test('a variable that may be written is given by its address', () => {
  const before = C.readValue('int', C.Py_InteractiveFlag, 0);
  C.writeValue('int', C.Py_InteractiveFlag, 0, 7);
  const written = C.readValue('int', C.Py_InteractiveFlag, 0);
  C.writeValue('int', C.Py_InteractiveFlag, 0, before);
  expect([before, written]).toEqual([0, 7]);
});

test('a constant has the loaded version’s value, or none', () => {
  expect(C.PY_VERSION_HEX).toBe(C.PyLong_AsLong(C.PySys_GetObject('hexversion')!));
  expect(C.Py_TPFLAGS_DEFAULT).toBe(python.minor === 9 ? 1 << 18 : 0);
  expect(C.Py_TPFLAGS_IMMUTABLETYPE).toBe(python.minor === 9 ? undefined : 1 << 8);
  expect(C.Py_T_INT).toBe(C.T_INT);
  expect(C.PY_VECTORCALL_ARGUMENTS_OFFSET).toBe(1n << 63n);
});
