/** Compiles each macro into a real C function, against the headers of the Python under test. */
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { macros, type MacroRow } from '../../../api/macros/index.ts';
import { sharedLibraryFlags } from '../../../scripts/check-c/claims.ts';
import { isAvailable, koffiType } from '../../../src/capi/binder.ts';
import type { Slot } from '../../../src/capi/dispatch.ts';
import { declaration } from '../../../src/capi/wording.ts';
import { koffi } from '../../../src/loader/koffi.ts';
import { outputOf, python, run, temporaryFolder } from '../../support/index.ts';

/** Bodies for the macros that are not plain expressions of their arguments. `@` is the name. */
const BODIES: [RegExp, string][] = [
  [/^Py_RETURN_(RICHCOMPARE|INF)$/, '@($);'],
  [/^Py_RETURN_/, '@;'],
  [/^Py_(CLEAR|X?SETREF)$/, '@(*$);'],
  [/^Py_VISIT$/, '@(op); return 0;'],
  [/^PyDateTime_IMPORT$/, '@;'],
  [/^PyObject_(GC_)?(New|NEW|Resize)/, 'return (void *)@(PyVarObject, $);'],
  [/^PyMem_(New|NEW)$/, 'return @(double, count);'],
  [/^PyMem_(Resize|RESIZE)$/, 'return @(memory, double, count);'],
];

/** These open or close a C block, or abort, so no C function can wrap one. */
export const UNWRAPPABLE = /_THREADS$|_CRITICAL_SECTION|^Py_UNREACHABLE$/;

function wrapper({ name, result, parameters }: MacroRow): string {
  const plain = result === 'void' ? '@($);' : `return (${result})@($);`;
  const body = (BODIES.find(([names]) => names.test(name))?.[1] ?? plain)
    .replace('@', name)
    .replace('$', parameters.map((each) => each.name).join(', '));
  const list = parameters.map((each) => declaration(each.type, each.name)).join(', ');
  return `${result} c_${name}(${list || 'void'}) { ${body} }`;
}

const INITIALIZERS = `
static PyModuleDef_Base module_head = PyModuleDef_HEAD_INIT;
static struct Head { PyVarObject head; } variable_head;
// On Windows an address in another library is no constant.
__attribute__((constructor)) static void fill(void) {
  variable_head = (struct Head){ PyVarObject_HEAD_INIT(&PyTuple_Type, 3) };
}
void *initialized_PyModuleDef_Base = &module_head, *initialized_PyVarObject = &variable_head;
#if PY_MINOR_VERSION >= 15
PyABIInfo_VAR(abi);
static PySlot slots[] = {
  PySlot_DATA(1, 5), PySlot_FUNC(2, PyObject_Repr), PySlot_SIZE(3, -7), PySlot_INT64(4, -8),
  PySlot_UINT64(5, 9), PySlot_STATIC_DATA(6, Py_None), PySlot_PTR(7, Py_None),
  PySlot_PTR_STATIC(8, Py_None), PySlot_END,
};
void *initialized_PyABIInfo = &abi, *initialized_PySlot = slots;
#endif`;

/** 3.14's public macro uses a constant that only its internal headers define. */
const PRIVATE_CONSTANT = `
#if PY_MINOR_VERSION == 14
#define _PY_MONITORING_LOCAL_EVENTS (PY_MONITORING_EVENT_STOP_ITERATION + 1)
#endif`;

export interface Originals {
  readonly functions: ReadonlyMap<string, Slot>;
  /** The address of a struct that C's initializer macros filled in. */
  initialized(struct: string): bigint;
}

export function compileOriginals(compiler: string): Originals {
  const rows = macros.filter(({ name }) => isAvailable(name) && !UNWRAPPABLE.test(name));
  const headers = ['Python.h', 'datetime.h', 'frameobject.h'].map((name) => `#include <${name}>`);
  const source = [...headers, PRIVATE_CONSTANT, ...rows.map(wrapper), INITIALIZERS].join('\n');
  const folder = temporaryFolder({ 'originals.c': source });
  const output = join(folder, 'originals.so');
  const flags = ['-Werror=implicit-function-declaration', `-I${python.include}`, '-o', output];
  outputOf(run(compiler, [join(folder, 'originals.c'), ...flags, ...sharedLibraryFlags()]));

  const handle = koffi().load(output);
  // Windows removes no file that is loaded.
  onTestFinished(() => handle.unload());
  const typeOf = (type: string) => (type === 'const char *' ? type : koffiType(type));
  const bind = ({ name, result, resultChars, parameters }: MacroRow): Slot =>
    handle.func(
      `c_${name}`,
      resultChars === 'text' ? result : koffiType(result),
      parameters.map(({ type }) => typeOf(type)),
    );
  return {
    functions: new Map(rows.map((row) => [row.name, bind(row)])),
    initialized: (struct) => koffi().decode(handle.symbol(`initialized_${struct}`), 'void *'),
  };
}
