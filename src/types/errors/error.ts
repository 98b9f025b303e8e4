/** `PythonError`, and moving exceptions between JavaScript and the error indicator. */
import { PyErr_GetRaisedException, PyErr_SetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { withRuntimeRemedy } from '../../loader/cxx-runtime.ts';
import { thread } from '../../state/thread.ts';
import { adopt } from '../classes/registry.ts';
import { nameOfTypeOf } from '../classes/type-fields.ts';
import type { PyObject } from '../object.ts';
import { bridge } from '../ownership/handles.ts';
import { heldForUser, Reference } from '../ownership/reference.ts';
import { readText } from '../values/text.ts';
import { overflow } from './overflow.ts';
import { errorsInFlight, errorsMade } from './recent-errors.ts';
import { raiseValue, thrownAs } from './thrown.ts';

/** What an error says beyond its type and message. It is worked out when first asked for. */
interface Details {
  traceback?: string;
  notes?: readonly string[];
  errors?: readonly unknown[];
  cause?: { value: unknown };
  context?: { value: unknown };
  baseNames?: readonly string[];
  /** For comparison only: the classes may be gone. */
  bases?: readonly bigint[];
}

const MOST_SETTLED = 32;

const hidden = { configurable: true, enumerable: false };
let stackProperty: PropertyDescriptor;

/**
 * A Python exception. By the time it is thrown, the error indicator is clear.
 *
 * @example
 * ```ts
 * import { PythonError, Simple } from 'cpython-ffi';
 *
 * try {
 *   Simple.call('json', 'loads', ['{']);
 * } catch (error) {
 *   if (!(error instanceof PythonError)) throw error;
 *   console.log(error.typeName); // 'JSONDecodeError'
 *   console.log(error.matches('ValueError')); // true
 * }
 * ```
 */
export class PythonError extends Error {
  /** The exception's class name, such as `ValueError`. `message` is `str(exception)`. */
  readonly typeName: string;

  readonly #exception: PyObject;
  /** Holds the JavaScript frames, so that `stack` can put them together with Python's on demand. */
  readonly #site: Error;
  #stack: string | undefined;
  #details: Details = {};
  /** The error that was thrown, and then those reached from it. */
  #family: PythonError[] | undefined;

  /** Makes an error of an exception object, to throw it from a callback. It takes its own reference. */
  constructor(exception: PyObject) {
    const site = handedSite;
    handedSite = undefined;
    const pointer = exceptionPointer(exception);
    const message = describe(pointer);
    const limit = Error.stackTraceLimit;
    limitFrames(undefined);
    super(message);
    limitFrames(limit);
    this.#site = site ?? new Error();
    this.typeName = nameOfTypeOf(pointer);
    C.Py_INCREF(pointer);
    this.#exception = heldForUser(adopt(pointer));
    // Node takes a rejection for an error only if the property is its own. It makes later stores slow.
    Object.defineProperty(this, 'stack', stackProperty);
    errorsMade.add(this);
  }

  /**
   * The exception object, which this error owns and no scope releases. Disposing of it is the same
   * as disposing of the error.
   */
  get exception(): PyObject {
    if (!Object.hasOwn(this.#exception, 'dispose')) {
      Object.defineProperty(this.#exception, 'dispose', { value: () => this.dispose() });
    }
    return this.#exception;
  }

  /** The text that Python itself would print, with every cause, note and member of a group. */
  get traceback(): string {
    return (
      (this.#details.traceback ??= this.#ask('format_traceback', readText)) ?? `${this.#summary}\n`
    );
  }

  /** @internal Vitest prints this under the message. Of `stack` it prints JavaScript's frames alone. */
  get codeFrame(): string {
    return this.traceback.trimEnd();
  }

  /** The notes that `add_note` attached. */
  get notes(): readonly string[] {
    return (this.#details.notes ??= this.#ask('notes', (list) => mapList(list, readText))) ?? [];
  }

  /** The members of an exception group. Empty for any other exception. */
  get errors(): readonly unknown[] {
    return (
      (this.#details.errors ??= this.#ask('members', (list) =>
        mapList(list, (each) => this.#relative(each)),
      )) ?? []
    );
  }

  /** The error that the traceback shows above this one: `__cause__`, or else an unsuppressed `__context__`. */
  declare readonly cause?: unknown;

  /** `__context__`: the error that was being handled when this one was raised. */
  get context(): unknown {
    return (this.#details.context ??= this.#link('context'))?.value;
  }

  /**
   * Whether `except type:` would catch this. `type` is an exception class, a tuple or an array of
   * them, a raw pointer such as `PyExc_KeyError`, or the name of the class or of one of its bases.
   */
  matches(type: ExceptionType | readonly ExceptionType[]): boolean {
    if (Array.isArray(type)) return type.some((each: ExceptionType) => this.matches(each));
    if (typeof type === 'string') {
      if (type === this.typeName) return true;
      this.#details.baseNames ??= this.#ask('base_names', (list) => mapList(list, readText));
      return this.#details.baseNames?.includes(type) ?? false;
    }
    if (typeof type !== 'bigint' && !(type instanceof Reference)) {
      throw new TypeError('matches() takes an exception class, a tuple of them or a class name.');
    }
    const pointer = typeof type === 'bigint' ? type : type.pointer;
    if (!this.#exception.disposed) {
      return C.PyErr_GivenExceptionMatches(this.#exception.pointer, pointer) === 1;
    }
    if (thread.session.alive && C.PyTuple_Check(pointer))
      return this.matches(mapList(pointer, (each) => each));
    return this.#details.bases?.includes(pointer) ?? false;
  }

  /**
   * Releases the exception, and the frames that its traceback holds, ahead of the garbage collector.
   * Its causes and the members of a group go with it. All but `exception` stays readable.
   */
  dispose(): void {
    this.settle();
    const own = this.#family?.[0] === this ? this.#family : [this];
    for (const error of own) Reference.prototype.dispose.call(error.#exception);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal Reads now what cannot be read once the exception is gone. */
  settle(): void {
    this.#read();
    const family = this.#family ?? [];
    // The text of each link repeats the rest of the chain, so a long one is cut short.
    for (let index = 0; index < Math.min(family.length, MOST_SETTLED); index++)
      family[index].#read();
  }

  #read(): void {
    void [this.traceback, this.notes, this.cause, this.context, this.errors, this.matches('')];
    this.#details.bases ??= this.#ask('bases', (list) => mapList(list, (each) => each));
  }

  #link(helper: string): { value: unknown } | undefined {
    return this.#ask(helper, (linked) => ({
      value: linked === C.Py_None ? undefined : this.#relative(linked),
    }));
  }

  /** One error per exception, so that a chain that loops in Python loops here and is not endless. */
  #relative(exception: PyObjectPointer): unknown {
    const family = (this.#family ??= [this]);
    const known = family.find((error) => error.wraps(exception)) ?? thrownAs(exception)?.value;
    if (known !== undefined) return known;
    const error = errorFor(exception);
    if (error instanceof PythonError) (error.#family = family).push(error);
    return error;
  }

  /** @internal Whether this error stands for that object. */
  wraps(pointer: PyObjectPointer): boolean {
    return this.#exception.held === pointer && this.#exception.session === thread.session;
  }

  /** @internal Makes this the pending error, unless its exception is out of reach. */
  restore(): boolean {
    if (this.#exception.disposed || this.#exception.session !== thread.session) return false;
    C.Py_INCREF(this.#exception.pointer);
    PyErr_SetRaisedException(this.#exception.pointer);
    // On its way up it gathers frames, and perhaps notes.
    this.#details = {};
    return true;
  }

  get #summary(): string {
    return this.message === '' ? this.typeName : `${this.typeName}: ${this.message}`;
  }

  /** Calls a function of bridge.py on the exception. It never throws, since `stack` depends on it. */
  #ask<Result>(helper: string, read: (result: PyObjectPointer) => Result): Result | undefined {
    if (this.#exception.disposed || this.#exception.session !== thread.session) return;
    const pending = PyErr_GetRaisedException();
    let result: PyObjectPointer | null = null;
    try {
      result = C.PyObject_CallOneArg(bridge(helper), this.#exception.pointer);
      return result === null ? undefined : read(result);
    } catch {
      return undefined;
    } finally {
      C.Py_XDECREF(result);
      C.PyErr_Clear();
      if (pending !== null) PyErr_SetRaisedException(pending);
    }
  }

  override toString(): string {
    return `${this.name}: ${this.#summary}`;
  }

  static {
    stackProperty = {
      ...hidden,
      get(this: PythonError): string | undefined {
        if (!(#details in this)) return undefined;
        if (this.#stack !== undefined) return this.#stack;
        const frames = String(this.#site.stack).split('\n').slice(1);
        const outside = frames.filter((frame) => !OWN_FRAME.test(frame));
        const { traceback } = this;
        const python = traceback === `${this.#summary}\n` ? [] : ['', traceback.trimEnd()];
        return [this.toString(), ...outside, ...python].join('\n');
      },
      set(this: PythonError, stack: string): void {
        this.#stack = stack;
      },
    };
    Object.defineProperties(this.prototype, {
      // The stack has it all. Node's own form would add the causes again, and empty fields.
      [Symbol.for('nodejs.util.inspect.custom')]: {
        ...hidden,
        value(this: PythonError): unknown {
          return #details in this && Object.keys(this).length === 1 ? this.stack : this;
        },
      },
      name: { ...hidden, value: 'PythonError', writable: true },
      cause: {
        ...hidden,
        get(this: PythonError): unknown {
          if (!(#details in this)) return undefined;
          return (this.#details.cause ??= this.#link('chained'))?.value;
        },
        set(this: PythonError, value: unknown): void {
          this.#details.cause = { value };
        },
      },
    });
  }
}

/** What `PythonError.matches` takes. */
export type ExceptionType = PyObject | PyObjectPointer | string;

const OWN_FRAME = /^\s+at (?:new _?PythonError|errorFor|takeError|startJob) /;

function limitFrames(limit: number | undefined): void {
  try {
    Error.stackTraceLimit = limit!;
  } catch {
    // `Error` is frozen.
  }
}

function exceptionPointer(exception: PyObject | PyObjectPointer): PyObjectPointer {
  if (exception === handedOver) {
    handedOver = null;
    return exception;
  }
  if (exception instanceof Reference && C.PyExceptionInstance_Check(exception.pointer)) {
    return exception.pointer;
  }
  throw new TypeError('A PythonError is made from the wrapper of an exception object.');
}

function describe(exception: PyObjectPointer): string {
  const text = C.PyObject_Str(exception);
  if (text === null) {
    C.PyErr_Clear();
    return '<exception str() failed>';
  }
  try {
    return withRuntimeRemedy(readText(text));
  } finally {
    C.Py_DECREF(text);
  }
}

function mapList<Item>(list: PyObjectPointer, read: (item: PyObjectPointer) => Item): Item[] {
  const length = C.Py_SIZE(list);
  return Array.from({ length }, (_, index) => read(C.PySequence_Fast_GET_ITEM(list, index)!));
}

/** The pointer that `errorFor` is handing to the constructor, which takes no other. */
let handedOver: PyObjectPointer | null = null;
let handedSite: Error | undefined;

/** What JavaScript sees for an exception object, borrowed: what it threw itself, or a `PythonError`. */
export function errorFor(exception: PyObjectPointer, site?: Error): unknown {
  const thrown = thrownAs(exception);
  if (thrown !== undefined) return thrown.value;
  handedOver = exception;
  handedSite = site;
  return new PythonError(exception as never);
}

/**
 * Clears the error indicator, and returns what to throw for it. Capturing a stack costs by the frame,
 * so a caller that is the library's outermost frame makes the `site` itself.
 */
export function takeError(site?: Error): unknown {
  overflow.mayHaveLeftError = true;
  const exception = PyErr_GetRaisedException();
  overflow.mayHaveLeftError = false;
  if (exception === null) return new Error('A C function failed without setting a Python error.');
  try {
    return errorFor(exception, site ?? new Error());
  } finally {
    C.Py_DECREF(exception);
  }
}

/** Sets the error indicator from a caught JavaScript exception. It does not throw. */
export function raiseInPython(error: unknown): void {
  try {
    C.PyErr_Clear();
    if (error instanceof PythonError && error.restore()) errorsInFlight.add(error);
    else raiseValue(error);
  } catch {
    // JavaScript's stack is full.
    C.PyErr_SetString(C.PyExc_RecursionError, 'JavaScript could not report its exception');
  }
}
