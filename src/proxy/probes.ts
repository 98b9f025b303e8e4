/**
 * JavaScript asks objects for properties that they mostly lack, to learn what they are. This file
 * answers from the dictionaries of an object and its classes, so no `__getattr__` or `__dir__` runs.
 */
import {
  PyDate,
  type PyObject,
  Python,
  PythonError,
  PyTime,
  PyType,
  scope,
  Simple,
} from '../entries/index.ts';

/** What Node, test runners and their formatters ask of any value. */
const PROBES: ReadonlySet<string> = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['$$typeof', '__esModule', '_isMockFunction', 'asymmetricMatch', 'hasAttribute', 'inspect'],
  ...['nodeType', 'size', 'tagName'],
]);

/** What they ask of a function. */
const FUNCTION_PROBES: ReadonlySet<string> = new Set(['apply', 'bind', 'call', 'length', 'name']);

/** Whether a name may be missing without that being a mistake. */
export function isProbe(name: string, target: object): boolean {
  if (PROBES.has(name) || name.startsWith('@@')) return true;
  return typeof target === 'function' && FUNCTION_PROBES.has(name);
}

/** `vars(object)`, as the class `base` would give it, whatever the object's own class overrides. */
function variables(base: string, object: PyObject): PyObject[] {
  try {
    return [Python.builtin(base).callMethod('__getattribute__', [object, '__dict__'])];
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    error.dispose();
    return [];
  }
}

function classVariables(type: PyType): PyObject[] {
  return [...type.getMro()].flatMap((each) => variables('type', each));
}

function allVariables(object: PyObject): PyObject[] {
  const own = object instanceof PyType ? classVariables(object) : variables('object', object);
  return [...own, ...classVariables(object.getType())];
}

/** Whether the object's class has one of these special methods. */
export function typeHas(object: PyObject, ...names: string[]): boolean {
  if (object.disposed) return false;
  return scope(() =>
    classVariables(object.getType()).some((each) => names.some((name) => each.contains(name))),
  );
}

/** Whether the object or its class holds an attribute. */
export function hasName(object: PyObject, name: string): boolean {
  return !object.disposed && scope(() => allVariables(object).some((each) => each.contains(name)));
}

/** The names of all that the object and its class hold. */
export function namesOf(object: PyObject): Set<string> {
  if (object.disposed) return new Set();
  return scope(() => new Set(allVariables(object).flatMap((each) => [...each].map(String))));
}

/** What has no plain form is named, without running its `__repr__`. */
const plainOrNamed = /* @__PURE__ */ Simple.as.unknown(
  Simple.as.custom((each) =>
    each instanceof PyDate || each instanceof PyTime ? each.toJSON() : `[Python ${each.typeName}]`,
  ),
);

/** The value for `JSON.stringify`, which by itself would refuse a bigint, and empty a `Set` or a `Map`. */
export function toJson(object: PyObject): unknown {
  if (object.disposed) return '[disposed]';
  const text = JSON.stringify(Simple.fromPy(object, plainOrNamed), (_, value: unknown) => {
    if (typeof value === 'bigint') return String(value);
    return value instanceof Set || value instanceof Map ? [...value] : value;
  });
  return JSON.parse(text ?? 'null');
}
