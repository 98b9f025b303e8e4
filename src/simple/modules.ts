/** Importing and reloading. */
import { Py_NewRef } from '../capi/backports/index.ts';
import { PyFunction_GetGlobals } from '../capi/index.ts';
import { builtin } from '../loader/host.ts';
import { operation } from '../runtime/operation.ts';
import { perInterpreter } from '../runtime/per-interpreter.ts';
import { assign } from '../threads/mailbox/mailbox.ts';
import { callObject } from '../types/calls/calling.ts';
import { helperModule } from '../types/calls/helper-module.ts';
import { own } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { pickling } from '../types/scripts/scripts.ts';
import { describeValue, newReference, type PyValue } from '../types/values/values.ts';
import { newModule, newOwner, type Target } from './resolve.ts';
import source from './sources.py';

const helper = helperModule('sources', source);

const sources = perInterpreter(() => {
  const globals = PyFunction_GetGlobals(helper('import_file'))!;
  for (const name of ['SNIPPETS', 'adapt_imported', 'all_children', 'notes_on', 'prepare']) {
    assign(globals, name, Py_NewRef(pickling(name)));
  }
  return helper;
});

/** Calls a global of sources.py. */
export function callSources(name: string, ...args: PyValue[]): PyObject {
  return own(callObject(sources()(name), args, undefined, newReference));
}

/**
 * `import name`: the module itself, also for a dotted name.
 *
 * @example
 * ```ts
 * import { Simple } from 'cpython-ffi';
 *
 * using path = Simple.importModule('os.path');
 * Simple.call(path, 'splitext', ['notes.txt']); // ['notes', '.txt']
 * ```
 */
export function importModule(name: string): PyObject {
  if (typeof name !== 'string') {
    throw new TypeError(`Expected a module's name, but got ${describeValue(name)}.`);
  }
  return operation(() => {
    safePoint();
    return own(newModule(name));
  });
}

/**
 * Imports a `.py` file by its path. As with `python file.py`, its folder goes first on `sys.path`.
 * A second call gives the same module; `reload` runs the file again.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { Simple } from 'cpython-ffi';
 *
 * writeFileSync('shapes.py', 'def area(width, height): return width * height');
 * using shapes = Simple.importFile('shapes.py');
 * Simple.call(shapes, 'area', [2, 3]); // 6
 * ```
 */
export function importFile(path: string | URL): PyObject {
  const isUrl = typeof path !== 'string' || path.startsWith('file://');
  const file = isUrl ? builtin('node:url').fileURLToPath(path) : path;
  return operation(() => {
    safePoint();
    return callSources('import_file', file);
  });
}

/**
 * Runs a module's current source again in the same module object, and returns the module.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { Simple } from 'cpython-ffi';
 *
 * writeFileSync('settings.py', 'LIMIT = 1');
 * using settings = Simple.importFile('settings.py');
 * writeFileSync('settings.py', 'LIMIT = 2');
 * Simple.reload(settings).dispose();
 * Simple.getAttribute(settings, 'LIMIT'); // 2
 * ```
 */
export function reload(module: Target): PyObject {
  return operation(() => {
    safePoint();
    using object = own(newOwner(module));
    return callSources('reload', object);
  });
}
