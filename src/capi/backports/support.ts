/** What the backports share. They call the dispatching exports, so the tracer follows them. */
import { writePointer } from '../../loader/memory.ts';
import { isAvailable } from '../binder.ts';
import type { Slot } from '../dispatch.ts';
import * as C from '../index.ts';
import type { Integer, Memory, PyObjectPointer } from '../pointers.ts';

/** `original` where the loaded version has it, and `fallback` elsewhere. */
export function backport<Call extends Slot>(
  name: string,
  original: Call,
  fallback: NoInfer<Call>,
): Call {
  let chosen: Slot | undefined;
  const call: Slot = (...args) => (chosen ??= isAvailable(name) ? original : fallback)(...args);
  return call as Call;
}

/** Writes an output of any form that the raw API takes. `size` is in bytes. */
export function store(output: unknown[] | Memory, value: Integer | null, size: 4 | 8 = 8): void {
  if (Array.isArray(output)) return void (output[0] = value);
  const whole = BigInt(value ?? 0);
  if (typeof output === 'bigint') {
    if (size === 8) writePointer(output, 0, whole);
    else C.writeValue('uint32_t', output as PyObjectPointer, 0, BigInt.asUintN(32, whole));
    return;
  }
  const view = ArrayBuffer.isView(output)
    ? new DataView(output.buffer, output.byteOffset, output.byteLength)
    : new DataView(output);
  if (size === 8) view.setBigInt64(0, whole, true);
  else view.setInt32(0, Number(whole), true);
}

/** Stores a lookup's result. 1: found. 0: absent, or `absent` was raised and is cleared. -1: error. */
export function found(
  value: PyObjectPointer | null,
  output: unknown[] | Memory,
  absent?: PyObjectPointer,
): number {
  store(output, value);
  if (value !== null) return 1;
  if (C.PyErr_Occurred() === null) return 0;
  if (absent === undefined || !C.PyErr_ExceptionMatches(absent)) return -1;
  C.PyErr_Clear();
  return 0;
}

/** Uses a new reference and releases it. NULL gives `failure`. */
export function consuming<Result>(
  object: PyObjectPointer | null,
  failure: Result,
  use: (object: PyObjectPointer) => Result,
): Result {
  if (object === null) return failure;
  try {
    return use(object);
  } finally {
    C.Py_DECREF(object);
  }
}

export function owned<Value extends PyObjectPointer | null>(object: Value): Value {
  C.Py_XINCREF(object);
  return object;
}

/** Sets an exception whose message has the name of the object's type for its `%s`. Returns -1. */
export function raiseTypeError(object: PyObjectPointer, format: string): number {
  C.PyErr_Format(
    C.PyExc_TypeError,
    format,
    C.readField('PyTypeObject', C.Py_TYPE(object), 'tp_name'),
  );
  return -1;
}
