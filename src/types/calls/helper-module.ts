/** Runs one of the library's own Python files, once for each interpreter. */
import { Py_XNewRef } from '../../capi/backports/index.ts';
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';

const Py_file_input = 257;

/**
 * Runs one of the library's `.py` files once per interpreter, on first use, and gives its globals by
 * name as borrowed references. The module stays out of `sys.modules`. No error may be pending.
 */
export function helperModule(name: string, source: string): (global: string) => PyObjectPointer {
  const load = perInterpreter(() => {
    const module = C.PyModule_New('cpython_ffi');
    const globals = module && C.PyModule_GetDict(module);
    const code = globals && C.Py_CompileString(source, `<cpython-ffi ${name}>`, Py_file_input);
    const ready = code && C.PyDict_SetItemString(globals, '__builtins__', C.PyEval_GetBuiltins()!);
    const result = code && ready === 0 ? C.PyEval_EvalCode(code, globals, globals) : null;
    C.Py_XDECREF(code);
    if (result === null) {
      C.PyErr_WriteUnraisable(module);
      C.Py_XDECREF(module);
      throw new Error(`Python could not run cpython-ffi's ${name} helper; its error is on stderr.`);
    }
    C.Py_DECREF(result);
    return { globals: globals!, found: new Map<string, PyObjectPointer>() };
  });
  return (global) => {
    const { globals, found } = load();
    let value = found.get(global);
    if (value === undefined) {
      value = asHousekeeping(() => Py_XNewRef(C.PyDict_GetItemString(globals, global)))!;
      if (value === null) throw new Error(`cpython-ffi's ${name} helper has no ${global}.`);
      found.set(global, value);
    }
    return value;
  };
}
