/** Python 2's and py3c's ways to set a module up. */
import { PyModule_Add } from '../capi/backports/index.ts';
import { consuming, owned } from '../capi/backports/support.ts';
import * as C from '../capi/index.ts';
import type { Pointer, PyObjectPointer } from '../capi/pointers.ts';

type Methods = Pointer<'PyMethodDef'> | null;

function addFunctions(
  module: PyObjectPointer,
  methods: bigint,
  self: PyObjectPointer | null,
): number {
  return consuming(C.PyModule_GetNameObject(module), -1, (moduleName) => {
    for (let address = methods; ; address += BigInt(C.sizeof('PyMethodDef'))) {
      const method = address as Pointer<'PyMethodDef'>;
      const { ml_name, ml_flags } = C.readStruct('PyMethodDef', method);
      if (ml_name === null) return 0;
      if (ml_flags & (C.METH_CLASS | C.METH_STATIC)) {
        C.PyErr_Format(C.PyExc_ValueError, '%s: a module has no class or static methods', ml_name);
        return -1;
      }
      if (PyModule_Add(module, ml_name, C.PyCFunction_NewEx(method, self, moduleName)!) < 0)
        return -1;
    }
  });
}

/**
 * Makes a module with these functions, or adds them to it, and enters it in `sys.modules`.
 * @param self - What each function gets as its first argument. NULL stays NULL, as in Python 2.
 * @param _apiVersion - Ignored.
 * @returns A borrowed reference, or NULL with an exception set.
 */
export function Py_InitModule4(
  name: string,
  methods: Methods,
  doc: string | null,
  self: PyObjectPointer | null,
  _apiVersion?: number,
): PyObjectPointer | null {
  const module = C.PyImport_AddModule(name);
  if (module === null || (methods !== null && addFunctions(module, methods, self) < 0)) return null;
  return doc !== null && C.PyModule_SetDocString(module, doc) < 0 ? null : module;
}

/** {@link Py_InitModule4} with no `self`. */
export function Py_InitModule3(
  name: string,
  methods: Methods,
  doc: string | null,
): PyObjectPointer | null {
  return Py_InitModule4(name, methods, doc, null);
}

/** {@link Py_InitModule4} with no docstring and no `self`. */
export function Py_InitModule(name: string, methods: Methods): PyObjectPointer | null {
  return Py_InitModule4(name, methods, null, null);
}

function moduleFromDefinition(
  name: string,
  definition: Pointer<'PyModuleDef'>,
): PyObjectPointer | null {
  const spec = consuming(C.PyImport_ImportModule('importlib.machinery'), null, (machinery) =>
    C.PyObject_CallMethod(machinery, 'ModuleSpec', 'sO', name, C.Py_None),
  );
  return consuming(spec, null, (found) =>
    consuming(C.PyModule_FromDefAndSpec(definition, found), null, (module) =>
      C.PyModule_Check(module) && C.PyObject_SetAttrString(module, '__spec__', found) < 0
        ? null
        : owned(module),
    ),
  );
}

/** What the import system does with the result of an initialisation function. */
function install(name: string, result: PyObjectPointer): number {
  const modules = C.PyImport_GetModuleDict()!;
  if (!C.Py_IS_TYPE(result, C.PyModuleDef_Type)) {
    return consuming(result, -1, (module) => {
      const definition = C.PyModule_GetDef(module);
      if (C.PyErr_Occurred() !== null) return -1;
      const isNew = definition !== null && C.PyState_FindModule(definition) !== module;
      if (isNew && C.PyState_AddModule(module, definition) < 0) return -1;
      return C.PyDict_SetItemString(modules, name, module);
    });
  }
  const definition = result as Pointer as Pointer<'PyModuleDef'>;
  return consuming(moduleFromDefinition(name, definition), -1, (module) => {
    if (C.PyDict_SetItemString(modules, name, module) < 0) return -1;
    if (!C.PyModule_Check(module) || C.PyModule_ExecDef(module, definition) === 0) return 0;
    const [type, value, traceback]: C.Output<PyObjectPointer>[] = [[null], [null], [null]];
    C.PyErr_Fetch(type, value, traceback);
    C.PyDict_DelItemString(modules, name);
    C.PyErr_Restore(type[0], value[0], traceback[0]);
    return -1;
  });
}

/**
 * py3c's header for a module's initialisation function: it makes `import name` work. Before Python
 * starts, the function goes into the table of built-in modules. Afterwards, it runs at once.
 * @param initialize - Returns `PyModule_Create(def)` or `PyModuleDef_Init(def)`, or NULL on error.
 * @returns 0, or -1 on failure, with an exception set if Python is running.
 */
export function MODULE_INIT_FUNC(name: string, initialize: () => PyObjectPointer | null): number {
  const pointer = C.functionPointer('PyObject *(*)(void)', initialize);
  if (!C.Py_IsInitialized()) return C.PyImport_AppendInittab(name, pointer);
  try {
    const result = C.callPointer('PyObject *(*)(void)', pointer);
    if (result !== null) return install(name, result);
    if (C.PyErr_Occurred() === null) {
      C.PyErr_Format(C.PyExc_SystemError, 'initialization of %s failed without an exception', name);
    }
    return -1;
  } finally {
    C.freeFunctionPointer(pointer);
  }
}
