/**
 * What happens to live wrappers when Python stops. Their references move into a module, so that
 * Python frees the objects, and closes the files among them, after its `atexit` hooks, as it does
 * a script's globals.
 */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import { isMainThread } from '../../loader/thread.ts';
import { takeAllReferences } from './reference.ts';

const MODULE = '_cpython_ffi_survivors';

function handOverSurvivors(): void {
  const list = C.PyList_New(0);
  if (list === null) return C.PyErr_Clear();
  // Python outlives a Worker, so there the objects are released here and now.
  const lasting = isMainThread();
  for (const pointer of takeAllReferences(lasting)) {
    // Should the list not grow, the reference is left, which keeps the object valid.
    if (C.PyList_Append(list, pointer) === 0) C.Py_DECREF(pointer);
    else C.PyErr_Clear();
  }
  if (lasting && C.PyList_GET_SIZE(list) > 0) {
    const module = C.PyImport_AddModule(MODULE);
    if (module === null || C.PyObject_SetAttrString(module, 'objects', list) < 0)
      return C.PyErr_Clear();
  }
  C.Py_DECREF(list);
}

export function releaseWrappersAtShutdown(): void {
  asHousekeeping(handOverSurvivors);
}
