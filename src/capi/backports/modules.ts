/** Newer functions on modules, `sys` and the collector. */
import * as C from '../index.ts';
import { backport, consuming, found, owned } from './support.ts';

/** Adds an attribute, without stealing. NULL passes its error on. -1 on error. Native from 3.10. */
export const PyModule_AddObjectRef: typeof C.PyModule_AddObjectRef = backport(
  'PyModule_AddObjectRef',
  C.PyModule_AddObjectRef,
  (module, name, value) => {
    const status = C.PyModule_AddObject(module, name, owned(value)!);
    if (status < 0) C.Py_XDECREF(value);
    return status;
  },
);

/** Like `PyModule_AddObjectRef`, but it always steals the value. Native from 3.13. */
export const PyModule_Add: typeof C.PyModule_Add = backport(
  'PyModule_Add',
  C.PyModule_Add,
  (module, name, value) => {
    const status = PyModule_AddObjectRef(module, name, value);
    C.Py_XDECREF(value);
    return status;
  },
);

/** The module of that name in `sys.modules`, made if need be. A new reference. Native from 3.13. */
export const PyImport_AddModuleRef: typeof C.PyImport_AddModuleRef = backport(
  'PyImport_AddModuleRef',
  C.PyImport_AddModuleRef,
  (name) => owned(C.PyImport_AddModule(name)),
);

/** Imports a module and gives a new reference to one attribute. Native from 3.14. */
export const PyImport_ImportModuleAttr: typeof C.PyImport_ImportModuleAttr = backport(
  'PyImport_ImportModuleAttr',
  C.PyImport_ImportModuleAttr,
  (name, attribute) =>
    consuming(C.PyImport_Import(name), null, (module) => C.PyObject_GetAttr(module, attribute)),
);

/** `PyImport_ImportModuleAttr` with C strings. Native from 3.14. */
export const PyImport_ImportModuleAttrString: typeof C.PyImport_ImportModuleAttrString = backport(
  'PyImport_ImportModuleAttrString',
  C.PyImport_ImportModuleAttrString,
  (name, attribute) =>
    consuming(C.PyImport_ImportModule(name), null, (module) =>
      C.PyObject_GetAttrString(module, attribute),
    ),
);

/** A new reference to an attribute of `sys`. Its absence is a `RuntimeError`. Native from 3.15. */
export const PySys_GetAttrString: typeof C.PySys_GetAttrString = backport(
  'PySys_GetAttrString',
  C.PySys_GetAttrString,
  (name) =>
    owned(C.PySys_GetObject(name)) ??
    C.PyErr_Format(C.PyExc_RuntimeError, 'lost sys.%s', name as string),
);

/** 1 and a new reference to an attribute of `sys`, or 0 if it has none. Native from 3.15. */
export const PySys_GetOptionalAttrString: typeof C.PySys_GetOptionalAttrString = backport(
  'PySys_GetOptionalAttrString',
  C.PySys_GetOptionalAttrString,
  (name, result) => found(owned(C.PySys_GetObject(name)), result),
);

function callCollector(name: string): number {
  const result = consuming(C.PyImport_ImportModule('gc'), null, (gc) =>
    C.PyObject_CallMethod(gc, name, null),
  );
  return consuming(result, -1, C.PyObject_IsTrue);
}

function switchCollector(name: string): number {
  const before = callCollector('isenabled');
  callCollector(name);
  return before;
}

/** `gc.isenabled()`. Native from 3.10. */
export const PyGC_IsEnabled: typeof C.PyGC_IsEnabled = backport(
  'PyGC_IsEnabled',
  C.PyGC_IsEnabled,
  () => callCollector('isenabled'),
);

/** `gc.enable()`. It returns the state before. Native from 3.10. */
export const PyGC_Enable: typeof C.PyGC_Enable = backport('PyGC_Enable', C.PyGC_Enable, () =>
  switchCollector('enable'),
);

/** `gc.disable()`. It returns the state before. Native from 3.10. */
export const PyGC_Disable: typeof C.PyGC_Disable = backport('PyGC_Disable', C.PyGC_Disable, () =>
  switchCollector('disable'),
);
