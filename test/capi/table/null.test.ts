import { expect, test } from 'vitest';
import { runNodeJson } from '../../support/index.ts';

test('NULL for a struct, a function or a handle is refused, unless C takes it', () => {
  const script = `import * as C from 'cpython-ffi/capi';
    C.Py_Initialize();
    const calls = [
      () => C.PyEval_MergeCompilerFlags(null),
      () => C.PyBuffer_Release(0n),
      () => C.PyType_FromSpec(null),
      () => C.PyEval_RestoreThread(null),
      () => C.Py_AtExit(null),
      () => C.PyObject_GC_UnTrack(null),
      () => C.PyRun_SimpleStringFlags('', null),
      () => C.PyInterpreterState_GetID(null),
    ];
    const outcome = (call) => { try { return call(); } catch (error) { return String(error); } };
    console.log(JSON.stringify(calls.map(outcome)));
    C.PyErr_Clear();`;
  const refusal: unknown = expect.stringMatching(/^TypeError: Py.* argument 1 .* not NULL/);
  expect(runNodeJson(script)).toEqual([...Array<unknown>(6).fill(refusal), 0, -1]);
});

test('an array of strings is refused where C would free them', () => {
  const script = `import * as C from 'cpython-ffi/capi';
    const config = C.allocStruct('PyConfig');
    C.PyConfig_InitPythonConfig(config);
    try { C.PyConfig_SetString(config, ['old'], 'new'); } catch (error) {
      console.log(JSON.stringify(error.message));
    }`;
  expect(runNodeJson(script)).toMatch(/argument 2 .* must be a pointer, but is an array/);
});
