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

test("a callback from the program's own koffi works wherever the raw API takes a function", () => {
  const source = `${LOAD}
    const C = require('cpython-ffi/capi');
    C.Py_Initialize();
    const made = (result, parameters, body) => koffi.register(body, koffi.pointer(koffi.proto(result, parameters)));
    const facts = { destroyed: 0 };
    C.Py_DECREF(C.PyCapsule_New(1n, null, made('void', ['void *'], () => void facts.destroyed++)));

    const negate = made('void *', ['void *', 'void *'], (_self, value) => C.PyNumber_Negative(value));
    const method = C.allocStruct('PyMethodDef', { ml_name: 'negate', ml_flags: C.METH_O, ml_meth: negate });
    facts.method = C.PyLong_AsLong(C.PyObject_CallFunction(C.PyCFunction_NewEx(method, null, null), 'i', 7));
    facts.direct = C.PyLong_AsLong(C.callPointer('binaryfunc', negate, C.Py_None, C.Py_True));

    const slots = C.allocArray('PyType_Slot', [{ slot: C.Py_sq_length, pfunc: made('intptr_t', ['void *'], () => 3) }]);
    const type = C.PyType_FromSpec(C.allocStruct('PyType_Spec', { name: 'm.Three', slots }));
    facts.slot = C.PyObject_Size(C.PyObject_CallNoArgs(type));

    facts.built = C.PyLong_AsLong(C.Py_BuildValue('O&', made('void *', ['void *'], C.PyLong_FromVoidPtr), 5n));
    const parse = made('int', ['void *', 'void *'], (object) => ((facts.parsed = C.PyLong_AsLong(object)), 1));
    C.PyArg_ParseTuple(C.Py_BuildValue('(i)', 9), 'O&', parse, null);
    console.log(JSON.stringify(facts));`;
  expect(runNodeJson(source, { commonjs: true })).toEqual({
    destroyed: 1,
    method: -7,
    direct: -1,
    slot: 3,
    built: 5,
    parsed: 9,
  });
});
