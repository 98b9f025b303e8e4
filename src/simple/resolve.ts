/** From a module's name and a dotted attribute to the object. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { perInterpreter } from '../runtime/session.ts';
import { PythonError } from '../types/error.ts';
import { newName } from '../types/names.ts';
import { getAttribute, type PyObject } from '../types/object.ts';
import { Reference } from '../types/reference.ts';
import { required } from '../types/results.ts';
import { describeValue, newReference, withNew } from '../types/values.ts';

/** A module's name, which may be dotted, or a wrapper. */
export type Target = string | PyObject;

const imports = perInterpreter(() => ({
  modules: C.PyImport_GetModuleDict()!,
  /** Each name's module when it was last imported in full, for comparison only. */
  finished: new Map<string, PyObjectPointer>(),
}));

/** A new reference to a module. One that is still in `sys.modules` skips the import machinery. */
export function newModule(name: string): PyObjectPointer {
  const { modules, finished } = imports();
  const key = newName(name);
  try {
    const known = finished.get(name);
    if (known !== undefined && C.PyDict_GetItem(modules, key) === known) return C.Py_NewRef(known)!;
    const module = required(C.PyImport_Import(key));
    finished.set(name, module);
    return module;
  } finally {
    C.Py_DECREF(key);
  }
}

/** A module, or else an attribute of one, as in `decimal.Decimal`. */
function newNamed(name: string): PyObjectPointer {
  try {
    return newModule(name);
  } catch (error) {
    const dot = name.lastIndexOf('.');
    const missing = error instanceof PythonError && error.message.startsWith(`No module named '`);
    const module = missing ? error.message.split("'")[1] : '';
    if (dot < 0 || !module.includes('.') || !`${name}.`.startsWith(`${module}.`)) throw error;
    const found = withNew(newNamed(name.slice(0, dot)), (parent) =>
      withNew(newName(name.slice(dot + 1)), (key) => C.PyObject_GetAttr(parent, key)),
    );
    if (found !== null) return found;
    C.PyErr_Clear();
    throw error;
  }
}

/** A new reference to the object that a target stands for. */
export function newOwner(target: Target): PyObjectPointer {
  if (typeof target === 'string') return newNamed(target);
  if (target instanceof Reference) return newReference(target);
  throw new TypeError(`Expected a module's name or a wrapper, but got ${describeValue(target)}.`);
}

export function checkName(name: unknown): void {
  if (typeof name === 'string') return;
  throw new TypeError(`Expected an attribute's name, but got ${describeValue(name)}.`);
}

/** A new reference to `target.name`, where the name may be dotted. */
export function newTarget(target: Target, name: string): PyObjectPointer {
  checkName(name);
  let object = newOwner(target);
  for (let start = 0; ;) {
    const dot = name.indexOf('.', start);
    const owner = object;
    try {
      object = getAttribute(owner, dot < 0 ? name.slice(start) : name.slice(start, dot));
    } finally {
      C.Py_DECREF(owner);
    }
    if (dot < 0) return object;
    start = dot + 1;
  }
}
