/** A `memoryview` whose memory is JavaScript's. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer, VoidPointer } from '../../capi/index.ts';
import { offsetOf } from '../../capi/structs/layout.ts';
import { onTransfer } from '../../capi/transfers.ts';
import { builtin } from '../../loader/host.ts';
import { koffi } from '../../loader/koffi.ts';
import { POINTER_SIZE, readPointer, writePointer } from '../../loader/memory.ts';
import { callLent } from '../calls/operations.ts';
import { typeFields } from '../classes/type-fields.ts';
import { required } from '../errors/results.ts';
import { newHandle } from '../ownership/handles.ts';
import { withNew } from '../values/values.ts';
import { intrinsic, TYPED_ARRAY } from './binary-data.ts';

interface Marking {
  markAsUntransferable(object: object): void;
  /** From Node 21 on. */
  isMarkedAsUntransferable?(object: object): boolean;
}

function refuseTransfer(): never {
  throw new TypeError('This ArrayBuffer is shared with Python, so it cannot be transferred.');
}

/** Keeps the memory tied to this `ArrayBuffer`, whose life is the one that is being followed. */
export function forbidTransfer(buffer: ArrayBuffer): void {
  const threads: Marking = builtin('node:worker_threads');
  // An addon's buffer is marked from the start. Marking it again gives it a detach key on Node 24
  // and later, and Node then aborts at exit, when it detaches such buffers without one.
  if (threads.isMarkedAsUntransferable?.(buffer) !== true) threads.markAsUntransferable(buffer);
  // Not every version of Node applies that mark to the language's own methods.
  for (const method of ['transfer', 'transferToFixedLength']) {
    if (method in buffer) Reflect.defineProperty(buffer, method, { value: refuseTransfer });
  }
}

function pin(bytes: Uint8Array): void {
  if (!builtin('node:worker_threads').isMainThread) {
    throw new Error(
      "A Worker's memory ends with it, while Python may still hold the view. " +
        'Ask for a copy, or let Python allocate the memory and use PyBuffer.view.',
    );
  }
  const buffer = intrinsic<ArrayBuffer>(TYPED_ARRAY, 'buffer', bytes);
  if (builtin('node:util').types.isSharedArrayBuffer(buffer)) return;
  if (intrinsic(ArrayBuffer.prototype, 'resizable', buffer) === true) {
    throw new TypeError('A resizable ArrayBuffer could shrink under Python. Ask for a copy.');
  }
  forbidTransfer(buffer);
}

/** A new flat `memoryview` of `bytes`, which stay alive until the last view of them is released. */
export function newSharedView(bytes: Uint8Array, readOnly: boolean): PyObjectPointer {
  pin(bytes);
  // An empty array may have no address.
  if (bytes.length === 0) {
    const empty = callLent(readOnly ? C.PyBytes_Type : C.PyByteArray_Type);
    return withNew(empty, () => required(C.PyMemoryView_FromObject(empty)));
  }
  const address = koffi().address(bytes) as VoidPointer;
  const access = readOnly ? C.PyBUF_READ : C.PyBUF_WRITE;
  const view = required(C.PyMemoryView_FromMemory(address, bytes.length, access));
  try {
    withNew(newHandle(bytes), (handle) => setExporter(view, address, handle));
    return view;
  } catch (error) {
    C.Py_DECREF(view);
    throw error;
  }
}

/**
 * Gives a view of bare memory an exporter, which Python releases with the last view derived from it.
 * The API's way to do so is a type with a `getbuffer` slot, which any thread could call into.
 */
function setExporter(view: PyObjectPointer, address: bigint, exporter: PyObjectPointer): void {
  // A memoryview starts with its managed buffer, which has flags, a count and the master Py_buffer.
  const afterHeader = typeFields().size;
  const managed = readPointer(view, afterHeader + POINTER_SIZE)!;
  const master = managed + BigInt(afterHeader + 2 * POINTER_SIZE);
  const field = offsetOf('Py_buffer', 'obj');
  if (readPointer(master) !== address || readPointer(master, field) !== null) {
    throw new Error("This Python's memoryview has a layout that is not known. Ask for a copy.");
  }
  C.Py_INCREF(exporter);
  writePointer(master, field, exporter);
  onTransfer?.('written', exporter);
  // Each view borrows the master's reference.
  writePointer(C.PyMemoryView_GET_BUFFER(view)!, field, exporter);
}
