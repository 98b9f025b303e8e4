/**
 * The calling frame. Python code may inspect its caller, as `eval`, `namedtuple` and pandas' `query`
 * do, and C has no frame to show it. So for as long as an operation lasts, a frame of `__main__` lies
 * on the thread's stack.
 *
 * Calling through a Python function would do the same, at half the cost of a call again, and would
 * show in every traceback. Here the frame is linked into the thread state, in a few stores.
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
  readonly pointer: number;
  /** Where the frame names the one beneath it. */
  readonly window: Window;
  readonly previous: number;

  constructor(object: bigint) {
    const { minor } = library();
    // From 3.11 the stack is made of `_PyInterpreterFrame`, to which the object's second field leads.
    const frame = minor < 11 ? object : readPointer(object, sizeOf('PyObject') + 8)!;
    const field = minor < 11 ? offsetOf('PyFrameObject', 'f_back') : minor === 11 ? 48 : 8;
    // The collector would take `f_back` for a counted reference.
    if (minor < 11 && native('PyObject_GC_IsTracked')(object))
      native('PyObject_GC_UnTrack')(object);
    this.pointer = new Float64Array(BigUint64Array.of(frame).buffer)[0];
    this.window = windowAt(keyOf(frame));
    this.previous = offsetIn(frame) + field;
  }

  /** `null` where Python cannot make one, as when its stack is full. */
  static make(session: Session): Frame | null {
    if (helpers.get(session) === null) return null;
    return withErrorSetAside(() => {
      const globals = helpers.get(session) ?? loadHelper();
      if (globals !== null) helpers.set(session, globals);
      const object = globals && callHelper(globals, 'make');
      return object === null ? null : new Frame(object);
    });
  }
}

/** The operations at one depth of callbacks. The outermost of them shows the frame, and hides it. */
export class Level {
  operations = 0;
  isShown = false;
  readonly #frames = new WeakMap<Session, Frame>();

  // What follows holds for this thread state, in this session.
  #state: bigint | null = null;
  session: Session | undefined;
  #frame!: Frame;
  #stateWindow!: Window;
  #stateField = 0;
  /** In 3.11 and 3.12 that field leads to a struct, which names the top frame at this offset. */
  #inner = -1;

  // Where the top frame is named, and what was there.
  #window!: Window;
  #offset = 0;
  #beneath = 0.5;

  /** The caller holds the GIL. */
  show(): void {
    if (this.isShown) return;
    const { session } = thread;
    if ((session !== this.session || session.state !== this.#state) && !this.#prepare()) return;
    let window = this.#stateWindow;
    let offset = this.#stateField;
    if (this.#inner >= 0) {
      const key = keyAt(window, offset);
      offset = offsetAt(window, offset) + this.#inner;
      window = windowAt(key);
    }
    const frame = this.#frame;
    frame.window.setFloat64(
      frame.previous,
      (this.#beneath = window.getFloat64(offset, true)),
      true,
    );
    window.setFloat64(offset, frame.pointer, true);
    this.#window = window;
    this.#offset = offset;
    this.isShown = true;
  }

  hide(): void {
    const frame = this.#frame;
    // Python may have frames above it, if they called through another copy of this package.
    if (!this.isShown || this.#window.getFloat64(this.#offset, true) !== frame.pointer) return;
    this.#window.setFloat64(this.#offset, this.#beneath, true);
    frame.window.setFloat64(frame.previous, 0, true);
    this.isShown = false;
  }

  #prepare(): boolean {
    const { session } = thread;
    const { minor } = library();
    const known = helpers.get(session) === null ? undefined : this.#frames.get(session);
    const frame = known ?? Frame.make(session);
    if (frame === null) return false;
    this.#frames.set(session, (this.#frame = frame));
    const field = minor < 11 ? 'frame' : minor < 13 ? 'cframe' : 'current_frame';
    this.session = session;
    this.#state = session.state;
    this.#stateWindow = windowAt(keyOf(session.state!));
    this.#stateField = offsetIn(session.state!) + offsetOf('PyThreadState', field);
    this.#inner = field === 'cframe' ? offsetOf('_PyCFrame', 'current_frame') : -1;
    return true;
  }
}

const levels: Level[] = [];

export function currentLevel(): Level {
  return (levels[thread.callbackDepth] ??= new Level());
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
    if (level.session !== session) return;
    if (depth === thread.callbackDepth) level.hide();
    // `process.exit()` in a callback leaves frames on the stack.
    isInUse ||= level.isShown;
    level.session = undefined;
  });
  if (globals && !isInUse) withErrorSetAside(() => callHelper(globals, 'release'));
}
