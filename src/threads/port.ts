/** The one trampoline through which Python calls every JavaScript function of this thread. */
import {
  callbackDepth,
  enterCallback,
  leaveCallback,
  raiseInPython,
} from '../capi/callback-state.ts';
import { native } from '../capi/binder.ts';
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { koffi } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { readInt32, readPointer, readSize, writeBytes, writeInt32 } from '../loader/memory.ts';
import { writePointer } from '../loader/memory.ts';
import { acquireGil, holdsGil, withBorrowedGil } from '../runtime/gil.ts';
import { typeFields } from '../types/layout.ts';
import { required } from '../types/results.ts';
import { safePoint } from '../types/safe-point.ts';
import { withNew } from '../types/values.ts';

/**
 * Answers a call. `args` is a tuple and `kwargs` a dict that is not empty, both borrowed. It returns
 * a new reference, or NULL with the error set, or throws.
 */
export type RawFunction = (
  args: PyObjectPointer,
  kwargs: PyObjectPointer | null,
) => PyObjectPointer | null;

/** By the address of the anchor in mailbox.py. */
const targets = new Map<number, RawFunction>();
let lastAnchor = 0;
let lastTarget: RawFunction;

export function connect(anchor: number, target: RawFunction): void {
  targets.set(anchor, target);
  lastAnchor = 0;
}

/** The address may belong to a newer anchor by now. */
export function disconnect(anchor: number, target: RawFunction): void {
  if (targets.get(anchor) === target) targets.delete(anchor);
  lastAnchor = 0;
  lastTarget = undefined as never;
}

/** Past this depth, each call makes sure that the stack has room for the next and for its error. */
const SHALLOW = 8;
const SPARE_FRAMES = 400;

function descend(frames: number): number {
  return frames === 0 ? 0 : descend(frames - 1) + 1;
}

let countsTotals = false;

function answer(request: PyObjectPointer): number {
  const { refcount, size, tupleItems } = typeFields();
  if (callbackDepth > SHALLOW) descend(SPARE_FRAMES);
  safePoint();
  const address = readSize(request, tupleItems);
  if (address !== lastAnchor) {
    lastTarget = targets.get(address)!;
    lastAnchor = address;
  }
  const kwargs = readPointer<PyObjectPointer>(request, tupleItems + 16)!;
  // A dict keeps its size where a tuple does.
  const result = lastTarget(
    readPointer<PyObjectPointer>(request, tupleItems + 8)!,
    readSize(kwargs, size) === 0 ? null : kwargs,
  );
  if (result === null) return -1;
  const anchor = readPointer(request, tupleItems)!;
  C.PyTuple_SET_ITEM(request, 0, result);
  // The function still holds its anchor, so this is never the last reference.
  if (countsTotals) native('Py_DecRef')(anchor);
  else writeInt32(anchor, refcount, readInt32(anchor, refcount) - 1);
  return 1;
}

/** The port's `sq_contains`. */
function enter(_port: number, request: PyObjectPointer): number {
  if (!holdsGil) return withBorrowedGil(() => enter(0, request));
  enterCallback();
  try {
    return answer(request);
  } catch (error) {
    raiseInPython(error);
    return -1;
  } finally {
    leaveCallback();
    // The function may have given it up by hand.
    if (!holdsGil) acquireGil();
  }
}

const Py_sq_contains = 41;
let spec: bigint | undefined;

/** A `PyType_Spec`, then its slots, then its name. Types keep pointers into it, so it is never freed. */
function newSpec(): bigint {
  const { alloc, pointer, proto, register } = koffi();
  const memory = alloc('uint8', 96) as bigint;
  writeBytes(memory, new Uint8Array(96));
  writePointer(memory, 0, memory + 64n);
  writePointer(memory, 24, memory + 32n);
  writeInt32(memory, 32, Py_sq_contains);
  // The port is declared as an int, since an unused pointer would cost an allocation.
  writePointer(memory, 40, register(enter, pointer(proto('int', ['int', 'void *']))));
  writeBytes(memory + 64n, Buffer.from('cpython_ffi.Port'));
  return memory;
}

/** A new reference to an object for which `request in port` answers the request. */
export function newPort(): PyObjectPointer {
  countsTotals = library().debug;
  const type = C.PyType_FromSpec((spec ??= newSpec()) as never);
  return withNew(type, (pointer) => required(C.PyObject_CallNoArgs(pointer)));
}
