/** The floor: hand-written koffi calls that check nothing, for the workloads of single values. */
import koffi from 'koffi';
import type { BenchPython } from './python.ts';
import type { Library } from './workloads.ts';

export function handWritten(python: BenchPython): Library {
  const lib = koffi.load(python.library, { global: true });
  lib.func('void Py_Initialize()')();
  lib.func('int PyRun_SimpleString(const char *)')(
    `import sys; sys.path.append(${JSON.stringify(import.meta.dirname)})`,
  );
  const module = lib.func('void *PyImport_ImportModule(const char *)')('workloads');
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
