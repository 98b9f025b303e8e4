/** The floor: hand-written koffi calls that check nothing, for the workloads of single values. */
import assert from 'node:assert/strict';
import koffi from 'koffi';
import type { Loop } from './measure.ts';
import type { BenchPython } from './python.ts';
import type { Library } from './workloads.ts';

function start(python: BenchPython) {
  const lib = koffi.load(python.library, { global: true });
  lib.func('void Py_Initialize()')();
  lib.func('int PyRun_SimpleString(const char *)')(
    `import sys; sys.path.append(${JSON.stringify(import.meta.dirname)})`,
  );
  return { lib, module: lib.func('void *PyImport_ImportModule(const char *)')('workloads') };
}

/** The limit for any callback: a built-in function that reads nothing, and always gives the same 1. */
export function bareCallback(python: BenchPython): Loop {
  const METH_O = 8n;
  const { lib, module } = start(python);
  const one = lib.func('void *PyLong_FromLong(long)')(1) as bigint;
  // Before 3.12 Python counts its references, and the callback gives it none.
  if (koffi.decode(one, 'int32_t') > 0) koffi.encode(one, 'int32_t', 2 ** 30);
  const body = koffi.register(() => one, koffi.pointer(koffi.proto('void *', [])));
  const definition = koffi.alloc('uint64_t', 5);
  koffi.encode(definition, 'uint64_t', [definition + 32n, body, METH_O, 0n, 0n], 5);
  const bare = lib.func('void *PyCFunction_NewEx(void *, void *, void *)')(definition, null, null);
  const call = lib.func('void *PyObject_CallMethod(void *, const char *, const char *, ...)');
  const asLong = lib.func('long PyLong_AsLong(void *)');
  return (count) => {
    assert.equal(asLong(call(module, 'call_back', 'Oi', 'void *', bare, 'int', count)), count);
  };
}

export function handWritten(python: BenchPython): Library {
  const { lib, module } = start(python);
  const getAttr = lib.func('void *PyObject_GetAttrString(void *, const char *)');
  const callNoArgs = lib.func('void *PyObject_CallNoArgs(void *)');
  const vectorcall = lib.func('void *PyObject_Vectorcall(void *, void *, size_t, void *)');
  const release = lib.func('void Py_DecRef(void *)');
  const fromLong = lib.func('void *PyLong_FromLong(long)');
  const asLong = lib.func('long PyLong_AsLong(void *)');
  const fromString = lib.func('void *PyUnicode_FromString(const char *)');
  const asString = lib.func('const char *PyUnicode_AsUTF8(void *)');
  const stack = new BigUint64Array(new ArrayBuffer(16));
  const address = koffi.address(stack);

  const [empty, add, echo] = ['empty', 'add', 'echo'].map((name) => getAttr(module, name));
  const functions: Record<string, (...args: unknown[]) => unknown> = {
    empty() {
      release(callNoArgs(empty));
      return null;
    },
    add(a, b) {
      const left = (stack[0] = fromLong(a));
      const right = (stack[1] = fromLong(b));
      const result = vectorcall(add, address, 2, null);
      const sum = asLong(result);
      release(left);
      release(right);
      release(result);
      return sum;
    },
    echo(text) {
      const argument = (stack[0] = fromString(text));
      const result = vectorcall(echo, address, 1, null);
      const echoed = asString(result);
      release(argument);
      release(result);
      return echoed;
    },
  };
  return (name) => {
    if (name in functions) return functions[name];
    throw new Error('not written');
  };
}
