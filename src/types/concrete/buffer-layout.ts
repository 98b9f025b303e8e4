/** What the buffer protocol says about a block of memory. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { getAttribute, takeNumber, takeString, takeTruth } from '../calls/operations.ts';
import { withNew } from '../values/values.ts';

/** How the items of a buffer lie in memory. */
export interface BufferLayout {
  /** One item, in the notation of Python's `struct` module: `B` is a byte and `d` a double. */
  readonly format: string;
  /** The bytes in one item. */
  readonly itemSize: number;
  /** The number of items along each axis. */
  readonly shape: readonly number[];
  /** The bytes from one item to the next along each axis. They may be negative or 0. */
  readonly strides: readonly number[];
  /** The bytes in all the items, without the gaps between them. */
  readonly byteLength: number;
  /** Whether the items follow each other without gaps, with the last axis changing fastest. */
  readonly contiguous: boolean;
  /** Whether the memory must not be written to. */
  readonly readOnly: boolean;
}

function numbers(view: PyObjectPointer, attribute: string): number[] {
  return withNew(getAttribute(view, attribute), (tuple) =>
    Array.from({ length: C.PyTuple_Size(tuple) }, (_, axis) =>
      takeNumber(C.PySequence_GetItem(tuple, axis)),
    ),
  );
}

/** The layout of a `memoryview`. A released one throws `ValueError`. */
export function layoutOf(view: PyObjectPointer): BufferLayout {
  return {
    format: takeString(getAttribute(view, 'format')),
    itemSize: takeNumber(getAttribute(view, 'itemsize')),
    shape: numbers(view, 'shape'),
    strides: numbers(view, 'strides'),
    byteLength: takeNumber(getAttribute(view, 'nbytes')),
    contiguous: takeTruth(getAttribute(view, 'c_contiguous')),
    readOnly: takeTruth(getAttribute(view, 'readonly')),
  };
}

/** Refuses items that hold references: bytes written over one would crash Python. */
export function refuseObjects(format: string): void {
  if (format.replace(/:[^:]*:/g, '').includes('O')) {
    throw new TypeError(`A buffer of format ${format} holds Python objects, not plain data.`);
  }
}
