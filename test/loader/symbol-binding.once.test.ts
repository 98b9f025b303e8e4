import { join } from 'node:path';
import { expect } from 'vitest';
import { hasGlibc } from '../../src/loader/system.ts';
import { script } from '../runtime/scripts.ts';
import { needs, outputOf, run, runNodeJson, temporaryFolder } from '../support/index.ts';

const EXTENSION = `
#include <Python.h>
extern char **environ;
extern size_t marked_size;
unsigned uv_version(void) { return 7; }
static struct PyModuleDef definition = { PyModuleDef_HEAD_INIT, "probe", NULL, -1 };
PyMODINIT_FUNC PyInit_probe(void) {
  PyObject *module = PyModule_Create(&definition);
  int found = 0;
  setenv("SET_IN_C", "1", 1);
  for (char **entry = environ; entry && *entry; entry++) found += !strcmp(*entry, "SET_IN_C=1");
  free(malloc(12345));
  PyModule_AddIntConstant(module, "found", found);
  PyModule_AddIntConstant(module, "own", uv_version());
  PyModule_AddIntConstant(module, "allocator", marked_size == 12345);
  return module;
}`;

const ALLOCATOR = `
#include <stddef.h>
void *__libc_malloc(size_t);
size_t marked_size;
void *malloc(size_t size) {
  if (size == 12345) marked_size = size;
  return __libc_malloc(size);
}`;

if (hasGlibc()) {
  needs('headers', 'compiler').test(
    "an extension keeps its own symbols, and shares the process's environment and allocator",
    ({ python, compiler }) => {
      const cwd = temporaryFolder({
        'probe.c': EXTENSION,
        'allocator.c': ALLOCATOR,
      });
      for (const name of ['probe', 'allocator']) {
        const flags = [
          '-shared',
          '-fno-builtin',
          '-fPIC',
          `-I${python.include}`,
          '-o',
          `${name}.so`,
        ];
        outputOf(run(compiler, [...flags, `${name}.c`], { cwd }));
      }
      const source = script(
        `py('import probe'); show(value('[probe.found, probe.own, probe.allocator]'))`,
      );
      const env = { LD_PRELOAD: join(cwd, 'allocator.so') };
      expect(runNodeJson(source, { python, cwd, env })).toEqual([1, 7, 1]);
    },
  );
}
