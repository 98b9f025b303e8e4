/** Programs in which another package uses koffi too. */
import { expect, test } from 'vitest';
import { runNodeJson } from '../support/index.ts';

const LOAD = "const koffi = require('koffi');";
const USE = "const { Simple } = require('cpython-ffi'); Simple.call('math', 'gcd', [4, 6]);";

test.for([
  ['before', LOAD + USE],
  ['after', USE + LOAD],
])('koffi that is loaded %s Python is used can still be configured', ([, start]) => {
  const source = `${start}
    const { sync_stack_size } = koffi.config({ sync_stack_size: 2 ** 20 });
    const abs = koffi.load(process.platform === 'win32' ? 'ucrtbase.dll' : null).func('int abs(int)');
    console.log(JSON.stringify([sync_stack_size, Simple.def('export = lambda f: f(-3)')((n) => abs(n))]));`;
  expect(runNodeJson(source, { commonjs: true })).toEqual([2 ** 20, 3]);
});

test("a program that gives koffi Python's stack can hand its own koffi callbacks to Python", () => {
  const source = `${LOAD}
    koffi.config({ sync_stack_size: 16 * 2 ** 20 });
    const C = require('cpython-ffi/capi');
    C.Py_Initialize();
    let calls = 0;
    const destructor = koffi.register(() => void calls++, koffi.pointer(koffi.proto('void', ['void *'])));
    C.Py_DECREF(C.PyCapsule_New(1n, null, destructor));
    console.log(calls);`;
  expect(runNodeJson(source, { commonjs: true })).toBe(1);
});
