/**
 * The calling frame. Python code may inspect its caller, as `eval`, `namedtuple` and pandas' `query`
 * do, and C has no frame to show it. So for as long as an operation lasts, a frame of `__main__` lies
 * on the thread's stack.
 *
 * Calling through a Python function would do the same, at half the cost of a call again, and would
 * show in every traceback. Here the frame is linked into the thread state, in a few stores. It stays
 * there between one operation and the next, until raw code runs or the GIL is given up.
 */
import { native } from '../capi/binder.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import { offsetOf, sizeOf } from '../capi/structs/layout.ts';
import { library } from '../loader/library.ts';
import { readPointer } from '../loader/memory.ts';
import { keyAt, keyOf, offsetAt, offsetIn, type Window, windowAt } from '../loader/memory-views.ts';
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import source from './script-frame.py';

const Py_file_input = 257;

/** The globals of script-frame.py, or `null` once the interpreter is to have no more frames. */
const helpers = new WeakMap<Session, bigint | null>();

function loadHelper(): bigint | null {
  const globals = native('PyDict_New')();
  const compile = native('Py_CompileStringExFlags');
  const code = globals && compile(source, '<cpython-ffi script>', Py_file_input, null, 2);
  if (code === null) return null;
  native('PyDict_SetItemString')(globals!, '__builtins__', native('PyEval_GetBuiltins')()!);
  const result = native('PyEval_EvalCode')(code, globals!, globals);
  for (const owned of [code, result]) native('Py_DecRef')(owned);
  return result && globals;
}

/** The result is borrowed from the helper, or NULL if the call failed. */
function callHelper(globals: bigint, name: string): bigint | null {
  const result = native('PyObject_CallNoArgs')(native('PyDict_GetItemString')(globals, name)!);
  native('Py_DecRef')(result);
  return result;
}

/** One frame in one interpreter. Pointers are moved as doubles, so that each store is whole. */
class Frame {
  readonly #pointer: number;
  /** Where the frame names the one beneath it. */
  readonly #own: Window;
  readonly #previous: number;
  /** The field of a thread state that names its top frame. */
  readonly #field: number;
  /** In 3.11 and 3.12 that field leads to a struct instead, which names the frame at this offset. */
  readonly #inner: number;
  /** Where the top frame was named when this one was last pushed. */
  #top: Window;
  #topOffset = 0;
  /** What was there. The frame's own field is no record of that, since `frame.clear()` resets it. */
  #beneath = NaN;

  constructor(
    readonly session: Session,
    object: bigint,
  ) {
    const { minor } = library();
    // From 3.11 the stack is made of `_PyInterpreterFrame`, to which the object's second field leads.
    const frame = minor < 11 ? object : readPointer(object, sizeOf('PyObject') + 8)!;
    const field = minor < 11 ? offsetOf('PyFrameObject', 'f_back') : minor === 11 ? 48 : 8;
    // The collector would take `f_back` for a counted reference.
    if (minor < 11 && native('PyObject_GC_IsTracked')(object))
      native('PyObject_GC_UnTrack')(object);
    this.#pointer = new Float64Array(BigUint64Array.of(frame).buffer)[0];
    this.#top = this.#own = windowAt(keyOf(frame));
    this.#previous = offsetIn(frame) + field;
    const top = minor < 11 ? 'frame' : minor < 13 ? 'cframe' : 'current_frame';
    this.#field = offsetOf('PyThreadState', top);
    this.#inner = top === 'cframe' ? offsetOf('_PyCFrame', 'current_frame') : -1;
  }

  push(): void {
    let top = this.session.stateView as Window;
    let offset = this.session.stateOffset + this.#field;
    if (this.#inner >= 0) {
      const key = keyAt(top, offset);
      offset = offsetAt(top, offset) + this.#inner;
      top = windowAt(key);
    }
    this.#beneath = top.getFloat64(offset, true);
    this.#own.setFloat64(this.#previous, this.#beneath, true);
    top.setFloat64(offset, this.#pointer, true);
    this.#top = top;
    this.#topOffset = offset;
  }

  /** False if Python has frames above it, which called through another copy of this package. */
  pop(): boolean {
    const top = this.#top;
    if (top.getFloat64(this.#topOffset, true) !== this.#pointer) return false;
    top.setFloat64(this.#topOffset, this.#beneath, true);
    this.#own.setFloat64(this.#previous, 0, true);
    return true;
  }

  /** `null` where Python cannot make one, as when its stack is full. */
  static make(session: Session): Frame | null {
    return withErrorSetAside(() => {
      const globals = helpers.get(session) ?? loadHelper();
      if (globals !== null) helpers.set(session, globals);
      const object = globals && callHelper(globals, 'make');
      return object === null ? null : new Frame(session, object);
    });
  }
}

/** The operations at one depth of callbacks. The outermost of them shows the frame. */
export class Level {
  operations = 0;
  isShown = false;
  /** The frame that was used last. */
  frame: Frame | null = null;
  readonly #frames = new WeakMap<Session, Frame>();

  /** The caller holds the GIL. */
  show(): void {
    if (this.isShown) return;
    const frame = this.frame?.session === thread.session ? this.frame : this.#find();
    if (frame === null) return;
    frame.push();
    this.isShown = true;
  }

  hide(): void {
    if (this.isShown && this.frame!.pop()) this.isShown = false;
  }

  #find(): Frame | null {
    const { session } = thread;
    if (helpers.get(session) === null) return null;
    this.frame = this.#frames.get(session) ?? Frame.make(session);
    if (this.frame !== null) this.#frames.set(session, this.frame);
    return this.frame;
  }
}

const outermost = new Level();
const levels = [outermost];

export function currentLevel(): Level {
  return thread.callbackDepth === 0 ? outermost : (levels[thread.callbackDepth] ??= new Level());
}

/** Hides the frame unless an operation is using it. */
export function hideIdleFrame(): void {
  const level = currentLevel();
  if (level.operations === 0) level.hide();
}

/** For an operation that began without the GIL, and has now taken it. */
export function showFrameIfDue(): void {
  const level = currentLevel();
  if (level.operations > 0 && thread.holdsGil) level.show();
}

/** Before the current interpreter ends, or this thread leaves it. It gets no frames after this. */
export function releaseFrames(): void {
  const { session } = thread;
  const globals = helpers.get(session);
  helpers.set(session, null);
  let isInUse = false;
  levels.forEach((level, depth) => {
    if (level.frame?.session !== session) return;
    if (depth === thread.callbackDepth) level.hide();
    // `process.exit()` in a callback leaves frames on the stack.
    if (level.isShown) isInUse = true;
    else level.frame = null;
  });
  if (globals && !isInUse) withErrorSetAside(() => callHelper(globals, 'release'));
}
