/** The buffer protocol: the memory of a numpy array, `bytearray` or `memoryview` as a typed array. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { offsetOf } from '../capi/structs/layout.ts';
import { externalBuffersAllowed, readPointer, viewOf, LONGEST_BUFFER } from '../loader/memory.ts';
import { operation } from '../runtime/operation.ts';
import { type BufferLayout, layoutOf, refuseObjects } from '../types/concrete/buffer-layout.ts';
import { forbidTransfer } from '../types/concrete/shared-memory.ts';
import { borrow, check as succeeded } from '../types/errors/results.ts';
import type { PyObject } from '../types/object.ts';
import { internal } from '../types/ownership/reference.ts';
import { knownOptions } from '../types/values/options.ts';
import { checkFits } from '../types/values/too-large.ts';
import { type PyValue, withNew } from '../types/values/values.ts';
import { operate } from './operands.ts';
import { classFor, type TypedArray, type TypedArrayClass } from './typed-arrays.ts';

/** A buffer's items in a typed array, with their layout. */
export interface View<Data extends TypedArray = TypedArray> extends BufferLayout {
  /** The memory from the lowest item to the highest. It is bytes if no typed array has the format. */
  readonly data: Data;
  /** Whether `data` is a copy, so that neither side sees the other's changes. */
  readonly copied: boolean;
  /** Where in `data` the item at these indices is, one for each axis. */
  indexOf(...indices: number[]): number;
}

/** What `copy` is asked for. */
export interface CopyOptions<Data extends TypedArray = TypedArray> {
  /** The class that `data` must have. Another format throws; `Uint8Array` takes any as its bytes. */
  readonly as?: TypedArrayClass<Data>;
}

/** What `view` is asked for. */
export interface ViewOptions<Data extends TypedArray = TypedArray> extends CopyOptions<Data> {
  /** Shares read-only memory too. JavaScript cannot stop a write to it, which may crash the process. */
  readonly allowReadOnly?: boolean;
  /** Copies where the memory cannot be shared, instead of throwing. */
  readonly orCopy?: boolean;
}

/** The `memoryview` behind each shared `ArrayBuffer`. It is collected when that is. */
const exporters = new WeakMap<ArrayBuffer, PyObject>();

/** Runs `use` with a `memoryview` that nobody else has, and so nobody can release. */
function withExport<Result>(object: PyObject, use: (view: PyObjectPointer) => Result): Result {
  return operation(() =>
    operate([object], (pointer) => withNew(C.PyMemoryView_FromObject(pointer), use)),
  );
}

/** Whether the object offers its memory. */
export function check(object: PyValue): boolean {
  return operate([object], (pointer) => C.PyObject_CheckBuffer(pointer) === 1);
}

/** The layout of the object's memory. */
export function describe(object: PyObject): BufferLayout {
  return withExport(object, layoutOf);
}

/**
 * The object's own memory, with no copy. The object stays alive, and cannot be resized, until the
 * garbage collector has taken the `ArrayBuffer` of `data`.
 *
 * @example
 * ```ts
 * import { PyBuffer, Python } from 'cpython-ffi';
 *
 * using bytes = Python.evaluate('bytearray(b"cat")');
 * const { data } = PyBuffer.view(bytes, { as: Uint8Array });
 * data[0] = 98;
 * bytes.repr(); // "bytearray(b'bat')"
 * ```
 */
export function view<Data extends TypedArray = TypedArray>(
  object: PyObject,
  options: ViewOptions<Data> = {},
): View<Data> {
  const {
    as,
    allowReadOnly = false,
    orCopy = false,
  } = knownOptions(options, 'as', 'allowReadOnly', 'orCopy');
  return withExport(object, (memory) => {
    const layout = layoutOf(memory);
    const Data = chooseClass(layout, as);
    const obstacle = findObstacle(memory, layout, Data.BYTES_PER_ELEMENT, allowReadOnly);
    if (obstacle === undefined) return share(memory, layout, Data);
    if (orCopy) return copyOut(memory, layout, Data);
    throw new TypeError(
      `Cannot share this buffer: ${obstacle}. Pass orCopy, or use PyBuffer.copy.`,
    );
  });
}

/** A contiguous copy of the object's items, which JavaScript owns. */
export function copy<Data extends TypedArray = TypedArray>(
  object: PyObject,
  options: CopyOptions<Data> = {},
): View<Data> {
  const { as } = knownOptions(options, 'as');
  return withExport(object, (memory) => {
    const layout = layoutOf(memory);
    return copyOut(memory, layout, chooseClass(layout, as));
  });
}

function chooseClass<Data extends TypedArray>(
  { format, itemSize }: BufferLayout,
  wanted: TypedArrayClass<Data> | undefined,
): TypedArrayClass<Data> {
  refuseObjects(format);
  const natural: TypedArrayClass = classFor(format, itemSize) ?? Uint8Array;
  // By name, since a test runner's classes may come from another realm.
  const name: unknown = wanted === undefined ? natural.name : wanted?.name;
  const chosen = [natural, Uint8Array].find((each) => each.name === name);
  if (chosen !== undefined) return chosen as TypedArrayClass<Data>;
  throw new TypeError(`A buffer of format ${format} is a ${natural.name}, not a ${String(name)}.`);
}

function field(memory: PyObjectPointer, name: 'buf' | 'obj' | 'suboffsets'): bigint | null {
  return readPointer(C.PyMemoryView_GET_BUFFER(memory)!, offsetOf('Py_buffer', name));
}

function findObstacle(
  memory: PyObjectPointer,
  { readOnly, shape, strides, byteLength }: BufferLayout,
  elementSize: number,
  allowReadOnly: boolean,
): string | undefined {
  if (!externalBuffersAllowed()) return 'this JavaScript host forbids views of outside memory';
  if (readOnly && !allowReadOnly) return 'it is read-only, and allowReadOnly is not set';
  if (byteLength === 0) return undefined;
  if (field(memory, 'obj') === null) return 'no object owns its memory, so nothing can keep it';
  if (field(memory, 'suboffsets') !== null) return 'its rows lie in separate blocks';
  const aligned =
    field(memory, 'buf')! % BigInt(elementSize) === 0n &&
    strides.every((stride, axis) => shape[axis] === 1 || stride % elementSize === 0);
  return aligned ? undefined : 'its items are not aligned';
}

function share<Data extends TypedArray>(
  memory: PyObjectPointer,
  layout: BufferLayout,
  Data: TypedArrayClass<Data>,
): View<Data> {
  if (layout.byteLength === 0) return present(layout, new Data(new ArrayBuffer(0)), 0, false);
  let [lowest, highest] = [0, layout.itemSize];
  layout.strides.forEach((stride, axis) => {
    const reach = stride * (layout.shape[axis] - 1);
    if (reach < 0) lowest += reach;
    else highest += reach;
  });
  const buffer = viewOf(field(memory, 'buf')! + BigInt(lowest), highest - lowest);
  forbidTransfer(buffer);
  exporters.set(buffer, internal(borrow(memory)));
  return present(layout, new Data(buffer), -lowest, false);
}

function copyOut<Data extends TypedArray>(
  memory: PyObjectPointer,
  layout: BufferLayout,
  Data: TypedArrayClass<Data>,
): View<Data> {
  const { byteLength, itemSize, shape } = layout;
  checkFits('a buffer', byteLength, 'bytes', LONGEST_BUFFER);
  const bytes = new Uint8Array(new ArrayBuffer(byteLength));
  if (byteLength > 0) {
    const source = C.PyMemoryView_GET_BUFFER(memory)!;
    succeeded(C.PyBuffer_ToContiguous(bytes, source, byteLength, 'C'.charCodeAt(0)));
  }
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, itemSize));
  const packed = { ...layout, strides, contiguous: true, readOnly: false };
  return present(packed, new Data(bytes.buffer), 0, true);
}

function present<Data extends TypedArray>(
  layout: BufferLayout,
  data: Data,
  firstByte: number,
  copied: boolean,
): View<Data> {
  const { shape, strides } = layout;
  const elementSize = data.BYTES_PER_ELEMENT;
  function indexOf(...indices: number[]): number {
    const inside = (index: number, axis: number): boolean =>
      Number.isInteger(index) && index >= 0 && index < shape[axis];
    if (indices.length !== shape.length || !indices.every(inside)) {
      throw new RangeError(`There is no item [${indices.join(', ')}] in [${shape.join(', ')}].`);
    }
    return indices.reduce((at, index, axis) => at + index * strides[axis], firstByte) / elementSize;
  }
  return { ...layout, data, copied, indexOf };
}
