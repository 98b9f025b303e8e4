/** A Python built-in function whose body is JavaScript, for set-up that runs beneath the dispatch. */
import { native } from '../capi/binder.ts';
import { METH_FASTCALL } from '../capi/generated/constants.ts';
import { keptText } from '../capi/kept-text.ts';
import { offsetOf, sizeOf } from '../capi/structs/layout.ts';
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { writeInt32, writePointer } from '../loader/memory.ts';
import { system } from '../loader/system.ts';

/**
 * A new reference to a function that runs `body` and returns `None`. `body` is given the address of the
 * array of arguments, and must not throw. Only this thread may call the function, and only until `end`.
 */
export function newPlainFunction(body: (args: bigint) => void): { callable: bigint; end(): void } {
  const none = library().symbol('_Py_NoneStruct');
  const type = koffi().pointer(koffi().proto('void *', ['void *', 'void *', 'intptr_t']));
  const callback: bigint = koffi().register((_self: unknown, args: bigint) => {
    body(args);
    native('Py_IncRef')(none);
    return none;
  }, type);
  // Never freed, since Python may put off destroying the function.
  const definition = system('calloc')(1, sizeOf('PyMethodDef'))!;
  writePointer(definition, offsetOf('PyMethodDef', 'ml_name'), keptText('cpython_ffi'));
  writePointer(definition, offsetOf('PyMethodDef', 'ml_meth'), callback);
  writeInt32(definition, offsetOf('PyMethodDef', 'ml_flags'), METH_FASTCALL);
  return {
    callable: native('PyCMethod_New')(definition, null, null, null)!,
    end: () => koffi().unregister(callback),
  };
}

/** Calls a Python callable with one object, and drops the result. */
export function callWith(callable: bigint, argument: bigint): void {
  native('Py_DecRef')(
    native('PyObject_CallFunctionObjArgs')(callable, 'void *', argument, 'void *', null),
  );
}
