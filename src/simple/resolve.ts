/** From a module's name and a dotted attribute to the object. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { PythonError } from '../types/errors/error.ts';
import { required } from '../types/errors/results.ts';
import { getAttribute, type PyObject } from '../types/object.ts';
import { checkUsable } from '../types/ownership/reference.ts';
import { type StandIn, wrapperIn } from '../types/ownership/stand-in.ts';
import { newName } from '../types/values/names.ts';
import { describeValue, newReference, withNew } from '../types/values/values.ts';
import { globalOf, noteImported, stillImported } from './imported.ts';

/** A module's name, which may be dotted, or a wrapper or its stand-in. */
export type Target = string | PyObject | StandIn;

/** The usable wrapper that a function of `Simple` was given. */
export function wrapperFor(caller: string, object: PyObject | StandIn): PyObject {
  const wrapper = wrapperIn(object);
  if (wrapper === undefined) {
    throw new TypeError(`Simple.${caller} takes a wrapper, but got ${describeValue(object)}.`);
  }
  checkUsable(wrapper);
  return wrapper;
}

/** A new reference to a module. */
export function newModule(name: string): PyObjectPointer {
  const known = stillImported(name);
  if (known !== undefined) {
    C.Py_INCREF(known);
    return known;
  }
  const module = withNew(newName(name), (key) => required(C.PyImport_Import(key)));
  noteImported(name, module);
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
  const wrapper = wrapperIn(target);
  if (wrapper !== undefined) return newReference(wrapper);
  throw new TypeError(`Expected a module's name or a wrapper, but got ${describeValue(target)}.`);
}

export function checkName(name: unknown): void {
  if (typeof name === 'string') return;
  throw new TypeError(`Expected an attribute's name, but got ${describeValue(name)}.`);
}

/** A new reference to `target.name`, where the name may be dotted. */
export function newTarget(target: Target, name: string): PyObjectPointer {
  checkName(name);
  const global = typeof target === 'string' ? globalOf(target, name) : undefined;
  if (global === undefined) return lookUp(target, name);
  C.Py_INCREF(global);
  return global;
}

function lookUp(target: Target, name: string): PyObjectPointer {
  return name
    .split('.')
    .reduce((object, part) => withNew(object, () => getAttribute(object, part)), newOwner(target));
}
