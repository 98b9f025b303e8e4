import * as C from 'cpython-ffi/capi';
import { expect } from 'vitest';
import type { Slot } from '../../../src/capi/dispatch.ts';
import { needs, python, skipForLackOf } from '../../support/index.ts';
import { experiments } from './experiments.ts';
import { compileOriginals } from './originals.ts';
import { evaluate, execute, held, usePython } from './raw-python.ts';
import source from './samples.py';

usePython();

needs('compiler').test('every macro does what its C original does', ({ compiler }, context) => {
  if (python.include === null) skipForLackOf(context, 'the headers of the Python under test');
  const { functions, initialized } = compileOriginals(compiler);
  const globals = execute(source);
  const list = evaluate('samples', globals);
  const samples = Array.from({ length: C.PyList_GET_SIZE(list) }, (_, at) =>
    C.PyList_GetItem(list, at)!,
  );
  samples.push(held(C.PyInstanceMethod_New(samples[0])));
  const ml_flags = C.METH_METHOD | C.METH_FASTCALL | C.METH_KEYWORDS;
  const method = C.allocStruct('PyMethodDef', { ml_name: 'never_called', ml_flags });
  samples.push(held(C.PyCMethod_New(method, null, null, C.PyList_Type)));
  functions.get('PyDateTime_IMPORT')!();

  expect(functions.size).toBeGreaterThan(260);
  for (const [name, original] of functions) {
    const [, experiment] = experiments.find(([names]) => names.test(name))!;
    const expected = experiment(original, { globals, samples }, name);
    const ours = (C as unknown as Record<string, Slot>)[name];
    expect.soft(experiment(ours, { globals, samples }, name), name).toEqual(expected);
    expect.soft(expected.length, `the samples for ${name}`).toBeGreaterThan(0);
    if (name.includes('_Check'))
      expect.soft(expected.flat().includes(1), `a true ${name}`).toBe(true);
  }

  const made: [string, C.Pointer, number][] = [
    ['PyModuleDef_Base', C.allocStruct('PyModuleDef_Base', C.PyModuleDef_HEAD_INIT), 1],
    ['PyVarObject', C.allocStruct('PyVarObject', C.PyVarObject_HEAD_INIT(C.PyTuple_Type, 3)), 1],
  ];
  if (python.minor >= 15) {
    const slots = C.allocArray('PySlot', [
      ...[C.PySlot_DATA(1, 5), C.PySlot_FUNC(2, C.PyObject_Repr), C.PySlot_SIZE(3, -7)],
      ...[C.PySlot_INT64(4, -8), C.PySlot_UINT64(5, 9), C.PySlot_STATIC_DATA(6, C.Py_None)],
      ...[C.PySlot_PTR(7, C.Py_None), C.PySlot_PTR_STATIC(8, C.Py_None), C.PySlot_END],
    ]);
    made.push(['PySlot', slots, 9], ['PyABIInfo', C.PyABIInfo_VAR(), 1]);
  }
  for (const [struct, ours, count] of made) {
    const size = C.sizeof(struct) * count;
    expect
      .soft(C.readBytes(ours, size), struct)
      .toEqual(C.readBytes(initialized(struct) as C.Pointer, size));
    C.freeMemory(ours);
  }
});
