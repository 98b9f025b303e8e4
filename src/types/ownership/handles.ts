/** JavaScript values that live exactly as long as a Python object holds their handle. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { Int32Field } from '../../loader/memory-views.ts';
import { acquireGil } from '../../runtime/gil.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { helperModule } from '../calls/helper-module.ts';
import { typeFields } from '../classes/type-fields.ts';
import { readInteger } from '../values/integer.ts';
import source from './bridge.py';

/** The globals of bridge.py. */
export const bridge = helperModule('bridge', source);

interface Entry {
  readonly value: unknown;
  readonly onRelease: (() => void) | undefined;
}

interface Table {
  readonly entries: (Entry | undefined)[];
  readonly free: number[];
  readonly released: PyObjectPointer;
  /** The length of that list. */
  readonly releasedCount: Int32Field;
  isDraining: boolean;
}

let lastSession: Session | undefined;
let lastTable: Table | undefined;
const tables = new WeakMap<Session, Table>();

const table = perInterpreter((): Table => {
  const released = bridge('released');
  const releasedCount = new Int32Field(released, typeFields().size);
  const made = { entries: [], free: [], released, releasedCount, isDraining: false };
  tables.set(thread.session, made);
  lastSession = undefined;
  return made;
});

/**
 * A new reference to a `Handle`, an `int` that `handleValue` turns back into `value`; or NULL with
 * the error set. `onRelease` runs on this thread, at the first safe point after Python frees it.
 */
export function newHandle(value: unknown, onRelease?: () => void): PyObjectPointer | null {
  const { entries, free } = table();
  const id = free.pop() ?? entries.push(undefined) - 1;
  const number = C.PyLong_FromLongLong(id);
  const handle = number && C.PyObject_CallOneArg(bridge('Handle'), number);
  C.Py_XDECREF(number);
  if (handle === null) {
    free.push(id);
    return null;
  }
  // Python's collector finalizes all of a cycle at once, while another `__del__` in it may still use
  // the value. A handle that it does not track is freed only when its holder really lets go.
  C.PyObject_GC_UnTrack(handle);
  entries[id] = { value, onRelease };
  return handle;
}

/** Whether an object is a handle made by this thread. */
export function isHandle(object: PyObjectPointer): boolean {
  return C.Py_TYPE(object) === bridge('Handle');
}

/** The value of a handle, given as the object or as its number. */
export function handleValue(handle: PyObjectPointer | number): unknown {
  return table().entries[typeof handle === 'number' ? handle : Number(readInteger(handle))]?.value;
}

/** How many values Python holds. */
export function liveHandles(): number {
  const { entries, free } = table();
  return entries.length - free.length;
}

/** Lets go of the values whose handles Python has freed. The caller holds the GIL. */
export function releaseHandles(): void {
  if (lastSession !== thread.session) lastTable = tables.get((lastSession = thread.session));
  if (lastTable !== undefined && lastTable.releasedCount.get() > 0) drainAll(lastTable);
}

/** One release may lead to the next, along a chain of any length, so they follow and never nest. */
function drainAll(waiting: Table): void {
  if (waiting.isDraining) return;
  waiting.isDraining = true;
  try {
    const { session } = thread;
    do drain(waiting);
    while (session.alive && acquireGil() && waiting.releasedCount.get() > 0);
  } finally {
    waiting.isDraining = false;
  }
}

function drain({ entries, free, released }: Table): void {
  const gone: (Entry | undefined)[] = [];
  const count = Number(C.PyList_GET_SIZE(released));
  for (let index = 0; index < count; index++) {
    const id = Number(readInteger(C.PyList_GET_ITEM(released, index)!));
    gone.push(entries[id]);
    if (entries[id] !== undefined) free.push(id);
    entries[id] = undefined;
  }
  C.PyList_SetSlice(released, 0, count, null);
  for (const entry of gone) entry?.onRelease?.();
}
