/** From a module's name and a dotted attribute to the object. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { perInterpreter } from '../runtime/session.ts';
import { PythonError } from '../types/error.ts';
import { lastingName, newName } from '../types/names.ts';
import { getAttribute, type PyObject } from '../types/object.ts';
import { Reference } from '../types/reference.ts';
import { required } from '../types/results.ts';
import { describeValue, newReference, withNew } from '../types/values.ts';

/** A module's name, which may be dotted, or a wrapper. */
export type Target = string | PyObject;

/** A module that has been imported in full. */
interface Imported {
  readonly key: PyObjectPointer;
  /** Not owned: it is used only while `sys.modules` has this very object under `key`. */
  readonly module: PyObjectPointer;
  /** The undotted attribute names that have been asked of it. */
  readonly names: Map<string, PyObjectPointer>;
}

const imports = perInterpreter(() => ({
  modules: C.PyImport_GetModuleDict()!,
  finished: new Map<string, Imported>(),
}));

/** What lets a module that is still in `sys.modules` skip the import machinery. */
function stillImported(name: string): Imported | undefined {
  const { modules, finished } = imports();
  const known = finished.get(name);
  return known !== undefined && C.PyDict_GetItem(modules, known.key) === known.module
    ? known
    : undefined;
}

/** A new reference to a module. */
export function newModule(name: string): PyObjectPointer {
  const known = stillImported(name);
  if (known !== undefined) {
    C.Py_INCREF(known.module);
    return known.module;
  }
  const module = withNew(newName(name), (key) => required(C.PyImport_Import(key)));
  const key = lastingName(name);
  if (key !== undefined) imports().finished.set(name, { key, module, names: new Map() });
  return module;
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
  const known = typeof target === 'string' ? stillImported(target) : undefined;
  const key = known?.names.get(name);
  if (key === undefined) return lookUp(target, name, known);
  // The module's own `__getattr__` could take it out of `sys.modules`.
  C.Py_INCREF(known!.module);
  const value = C.PyObject_GetAttr(known!.module, key);
  C.Py_DECREF(known!.module);
  return required(value);
}

function lookUp(target: Target, name: string, known: Imported | undefined): PyObjectPointer {
  checkName(name);
  const parts = name.split('.');
  const key = known !== undefined && parts.length === 1 ? lastingName(name) : undefined;
  if (key !== undefined) known!.names.set(name, key);
  return parts.reduce(
    (object, part) => withNew(object, () => getAttribute(object, part)),
    newOwner(target),
  );
}
