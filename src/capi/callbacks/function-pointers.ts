/** Making C function pointers from JavaScript functions, and calling them. */
import { koffi } from '../../loader/koffi.ts';
import { library } from '../../loader/library.ts';
import { asHousekeeping, type Slot } from '../dispatch.ts';
import { functionsBySlot } from '../generated/by-slot.ts';
import { Py_XINCREF } from '../generated/functions.ts';
import { functionAliases } from '../macros/allocation.ts';
import type { Pointer } from '../pointers.ts';
import { exact } from '../results.ts';
import { checkedAddress, mismatch } from '../structs/scalars.ts';
import type { CallArguments, CallResult, FunctionOf, FunctionTypeName } from '../structs/types.ts';
import { functionNames } from '../table.ts';
import { onTransfer } from '../transfers.ts';
import { registerCallback } from './entry.ts';
import { type FunctionType, functionType } from './function-types.ts';
import { forwarded } from './koffi-callbacks.ts';
import { freeTrampoline } from './trampolines.ts';

let apiNames: Map<unknown, string> | undefined;
const registered = new Set<bigint>();
const exported = new Set<bigint>();
const permanent = new Map<Slot, Map<string, bigint>>();

/** The function behind each pointer, and what Python calls it, for the tracer. */
const callbacks = new Map<bigint | null, Slot>();
const pythonNames = new WeakMap<Slot, string>();

/** The library has a few callbacks of its own, which the tracer leaves alone. */
export const usersCallbacks = new WeakSet<Slot>();

export function callbackAt(pointer: bigint | null): Slot | undefined {
  return callbacks.get(pointer);
}

export function nameCallback(callback: Slot, name: string): void {
  pythonNames.set(callback, name);
}

/** A function that is written in place takes its field's name from JavaScript, which says nothing. */
export function callbackName(callback: Slot): string {
  const isFields = /^(ml_meth|pfunc|value|get|set|)$/.test(callback.name);
  return isFields ? (pythonNames.get(callback) ?? '') : callback.name;
}

function newPointer(type: FunctionType, callback: Slot): bigint {
  const pointer = registerCallback(type, callback);
  callbacks.set(pointer, callback);
  usersCallbacks.add(callback);
  return pointer;
}

/** The C address of one of the raw API's own functions. Null for a macro, and for any other. */
export function apiAddress(callback: unknown): bigint | null {
  apiNames ??= new Map(functionsBySlot().map((each, slot) => [each, functionNames()[slot]]));
  const name = apiNames.get(callback);
  const address = name === undefined ? null : library().symbol(functionAliases[name] ?? name);
  if (address !== null) exported.add(address);
  return address;
}

/** The pointer for a function that is written into a field: one for each function and type. */
export function staticFunctionPointer(type: string, callback: Slot, place: string): bigint {
  const address = apiAddress(callback);
  if (address !== null) return address;
  if (type === 'void *') {
    throw new TypeError(`${place} does not say what type a function has. Use functionPointer.`);
  }
  const pointers = permanent.get(callback) ?? new Map<string, bigint>();
  if (!pointers.has(type)) pointers.set(type, newPointer(functionType(type), callback));
  permanent.set(callback, pointers);
  return pointers.get(type)!;
}

/** What C should be given for a function pointer of the program's: see koffi-callbacks.ts. */
export function reachablePointer(type: string, pointer: unknown): unknown {
  const callback = forwarded(type, pointer);
  return callback === pointer ? pointer : staticFunctionPointer(type, callback as Slot, type);
}

/**
 * Makes a C function pointer that runs `callback`. A function of the C API, such as
 * `PyType_GenericNew`, gives its own address.
 *
 * An exception, or a result that is not of the C type, sets the Python error and returns the type's
 * failure value. Where the type returns nothing, it goes to `sys.unraisablehook`. Any thread may call the
 * pointer, and `callback` runs on this one. It lasts until {@link freeFunctionPointer}.
 * @param type - A typedef such as `'binaryfunc'`, or a C spelling such as `'int (*)(void *)'`.
 */
export function functionPointer<Type extends FunctionTypeName>(
  type: Type,
  callback: NoInfer<FunctionOf<Type>>,
): Pointer<Type> {
  if (typeof callback !== 'function') throw mismatch('The callback', 'a function', callback);
  const described = functionType(type);
  let pointer = apiAddress(callback);
  if (pointer === null) registered.add((pointer = newPointer(described, callback as Slot)));
  return pointer as Pointer<Type>;
}

/**
 * Frees a pointer from {@link functionPointer}, which C must never call again.
 * @throws TypeError for any other pointer, and for one that was freed already.
 */
export function freeFunctionPointer(pointer: Pointer): void {
  if (registered.delete(pointer)) {
    callbacks.delete(pointer);
    freeTrampoline(pointer);
  } else if (!exported.has(pointer)) {
    throw new TypeError('This pointer is freed already, or functionPointer did not give it.');
  }
}

/** Calls a C function pointer, such as a type's slot: `callPointer('binaryfunc', nb_add, a, b)`. */
export function callPointer<Type extends FunctionTypeName>(
  type: Type,
  pointer: Pointer,
  ...args: CallArguments<Type>
): CallResult<Type> {
  const { checkArguments, needsGil, prototype, returnsObject } = functionType(type);
  checkedAddress(pointer, `The ${type} to call`);
  if (args.length !== checkArguments.length) {
    throw new TypeError(`A ${type} takes ${checkArguments.length} arguments, not ${args.length}.`);
  }
  checkArguments.forEach((check, index) => check(args[index]));
  // Any raw call takes the GIL, and this one does nothing else.
  if (needsGil) asHousekeeping(() => Py_XINCREF(null));
  const result: unknown = koffi().call(reachablePointer(type, pointer), prototype, ...args);
  if (returnsObject && result !== null) onTransfer?.('received', result as bigint);
  return exact(result as number) as CallResult<Type>;
}
