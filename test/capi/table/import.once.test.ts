/** Import time is mostly compiling, so these hold what each entry point brings in. */
import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { runNodeJson } from '../../support/index.ts';

const prelude = `
  const parts = () => Object.keys(require.cache).flatMap((path) => /core[\\w-]*(?=\\.cjs$)/.exec(path) ?? []);`;

const run = (source: string): unknown => runNodeJson(prelude + source, { commonjs: true });

test('an entry point compiles only the layers that it needs', () => {
  expect(
    run(`
      require('cpython-ffi/capi');
      const raw = parts();
      require('cpython-ffi');
      require('cpython-ffi/simple');
      console.log(JSON.stringify([raw, parts()]));`),
  ).toEqual([['core'], ['core', 'core-objects']]);
});

test('the built raw entry point has the names of its source', () => {
  const built = run(
    `console.log(JSON.stringify(Object.keys(require('cpython-ffi/capi')).sort()));`,
  );
  expect(built).toEqual(Object.keys(C).sort());
});

test('with only the raw entry point, an exception in a callback still becomes a Python error', () => {
  expect(
    run(`
      const C = require('cpython-ffi/capi');
      C.Py_Initialize();
      const fail = C.functionPointer('unaryfunc', () => { throw new Error('no'); });
      const result = C.callPointer('unaryfunc', fail, C.Py_None);
      const isSet = C.PyErr_Occurred() !== null;
      C.PyErr_Clear();
      console.log(JSON.stringify([result, isSet]));`),
  ).toEqual([null, true]);
});
