/** Small native libraries that the tests of symbol binding compile. */
import { join } from 'node:path';
import { outputOf, run } from '../support/index.ts';

/** Compiles a source file in `folder` to a shared library beside it, and returns that one's path. */
export function compileLibrary(
  compiler: string,
  folder: string,
  source: string,
  flags: string[] = [],
): string {
  const library = join(folder, source.replace(/\.\w+$/, '.so'));
  const args = ['-shared', '-fno-builtin', '-fPIC', '-o', library, source, ...flags];
  outputOf(run(compiler, args, { cwd: folder }));
  return library;
}

/** The source of an extension module named `probe`, whose `result` is a `Py_BuildValue` of these. */
export function probeModule(declarations: string, buildArguments: string): string {
  return `
#include <Python.h>
${declarations}
static struct PyModuleDef definition = { PyModuleDef_HEAD_INIT, "probe", NULL, -1 };
PyMODINIT_FUNC PyInit_probe(void) {
  PyObject *module = PyModule_Create(&definition);
  PyModule_AddObject(module, "result", Py_BuildValue(${buildArguments}));
  return module;
}`;
}
