/** Wrappers for `slice` and `range`. */
import * as C from '../../capi/index.ts';
import type { Integer } from '../../capi/pointers.ts';
import type { PyIteration } from '../calls/iteration.ts';
import {
  callLent,
  checkInteger,
  getAttribute,
  callAttribute,
  takeNumber,
} from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { readInteger } from '../values/integer.ts';
import { type PyValue, withNew, withValues } from '../values/values.ts';
import type { PyLong } from './long.ts';

/** The positions that a slice picks from a sequence of a given length. */
export interface SliceIndices {
  /** The first position. */
  readonly start: number;
  /** Where to stop, exclusive. It is -1 when a negative step runs to the very start. */
  readonly stop: number;
  /** The distance between positions. */
  readonly step: number;
  /** How many positions there are. */
  readonly length: number;
}

/** A `slice`: what `start:stop:step` makes inside square brackets. */
export class PySlice extends PyObject {
  /** `slice(start, stop, step)`. `null` leaves a part out. */
  static from(start: PyValue = null, stop: PyValue = null, step: PyValue = null): PySlice {
    safePoint();
    return withValues([start, stop, step], (...parts) =>
      own(C.PySlice_New(parts[0], parts[1], parts[2])),
    );
  }

  /** `self.indices(length)`, and how many items that makes. */
  indices(length: number): SliceIndices {
    checkInteger(length, 'A length');
    const [start, stop, step] = withNew(callAttribute(this.pointer, 'indices', length), (parts) =>
      [0, 1, 2].map((index) => takeNumber(C.PySequence_GetItem(parts, index))),
    );
    return { start, stop, step, length: Math.max(0, Math.ceil((stop - start) / step)) };
  }
}

/** A `range`. */
export class PyRange extends PyObject {
  /** `range(start, stop, step)`. */
  static from(start: Integer, stop: Integer, step: Integer = 1): PyRange {
    safePoint();
    return own(callLent(C.PyRange_Type, start, stop, step));
  }

  /** `self.start`. */
  get start(): Integer {
    return withNew(getAttribute(this.pointer, 'start'), readInteger);
  }

  /** `self.stop`. */
  get stop(): Integer {
    return withNew(getAttribute(this.pointer, 'stop'), readInteger);
  }

  /** `self.step`. */
  get step(): Integer {
    return withNew(getAttribute(this.pointer, 'step'), readInteger);
  }

  /** `len(self)`. */
  get length(): number {
    return this.len();
  }

  override [Symbol.iterator](): PyIteration<PyLong> {
    return super[Symbol.iterator]() as PyIteration<PyLong>;
  }
}
