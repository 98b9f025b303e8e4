/** The interpreter as a whole: built-ins, running source, the calling frame and warnings. */
import * as C from '../capi/index.ts';
import { operation } from '../runtime/operation.ts';
import {
  callNew,
  checkInteger,
  checkString,
  filled,
  Lent,
  newImported,
  wrongType,
} from './calls/operations.ts';
import { type CompileOptions, type Namespaces, PyCode } from './concrete/code.ts';
import { PyDict } from './concrete/dict.ts';
import { newExceptionClass, PyBaseException } from './concrete/exception.ts';
import { findCaller, type PyFrame } from './concrete/frame.ts';
import type { PyUnicode } from './concrete/unicode.ts';
import { borrow, own } from './errors/results.ts';
import { PyObject } from './object.ts';
import { safePoint } from './ownership/safe-point.ts';
import { asMainModule } from './scripts/scripts.ts';
import { knownOptions } from './values/options.ts';
import { type PyValue, withNew } from './values/values.ts';

/** The variables that source runs with, and the file name that tracebacks show. */
export interface RunOptions extends Namespaces, Pick<CompileOptions, 'filename'> {}

/** A built-in function, class, exception class or constant: `len`, `dict`, `KeyError`, `None`. */
export function builtin(name: string): PyObject {
  checkString(name, "A built-in's name");
  return operation(() => {
    safePoint();
    return own(newImported('builtins', name));
  });
}

function run(source: string, mode: 'eval' | 'exec', options: RunOptions): PyObject {
  const { filename, ...namespaces } = knownOptions(options, 'globals', 'locals', 'filename');
  const code = PyCode.compile(source, { mode, filename });
  try {
    return code.run(namespaces);
  } finally {
    code.dispose();
  }
}

/**
 * `eval(expression)`. Pass values in `globals`; never paste them into the text.
 *
 * @example
 * ```ts
 * import { Python } from 'cpython-ffi';
 *
 * using total = Python.evaluate('price * count', { globals: { price: 3, count: 4 } });
 * total.repr(); // '12'
 * ```
 */
export function evaluate(expression: string, options: RunOptions = {}): PyObject {
  // `eval` skips leading blanks, and `compile` does not.
  return run(checkString(expression, 'The source').replace(/^[ \t]+/, ''), 'eval', options);
}

/**
 * `exec(source)`, as `__main__`. Gives the globals, which hold what the source defined.
 *
 * @example
 * ```ts
 * import { Python, scope } from 'cpython-ffi';
 *
 * scope(() => {
 *   const globals = Python.execute('def double(x): return 2 * x');
 *   globals.getItem('double').call([21]).repr(); // '42'
 * });
 * ```
 */
export function execute(source: string, options: RunOptions = {}): PyDict<PyUnicode> {
  const { globals = {}, locals, filename } = knownOptions(options, 'globals', 'locals', 'filename');
  const dict = globals instanceof PyDict ? globals.clone() : PyDict.from(globals);
  const script = (): void => run(source, 'exec', { globals: dict, locals, filename }).dispose();
  filled(dict, () => operation(() => asMainModule(dict, script)));
  return dict as PyDict<PyUnicode>;
}

function ofCaller<Result>(read: (frame: PyFrame) => Result): Result | null {
  return operation(() => {
    const { frame } = findCaller();
    try {
      return frame && read(frame);
    } finally {
      frame?.dispose();
    }
  });
}

/** The built-ins of the calling Python code, or outside a callback, the interpreter's. */
export function getBuiltins(): PyDict<PyUnicode> {
  return operation(
    () => ofCaller((frame) => frame.getBuiltins()) ?? borrow(C.PyEval_GetBuiltins()),
  );
}

/** The globals of the Python code that called into JavaScript, or `null` outside a callback. */
export function getGlobals(): PyDict<PyUnicode> | null {
  return ofCaller((frame) => frame.getGlobals());
}

/** The locals of the Python code that called into JavaScript, or `null` outside a callback. */
export function getLocals(): PyObject | null {
  return ofCaller((frame) => frame.getLocals());
}

function checkWrapper(callable: PyObject): PyObject {
  if (callable instanceof PyObject) return callable;
  throw wrongType('A callable', 'a wrapper', callable);
}

/** The name of a function or a method, or else of the object's type. */
export function getFunctionName(callable: PyObject): string {
  const name = checkWrapper(callable).getOptionalAttr('__name__');
  try {
    return name === null ? callable.typeName : name.toString();
  } finally {
    name?.dispose();
  }
}

/** What error messages put after that name: `()` for a function or a method, else ` object`. */
export function getFunctionDescription(callable: PyObject): string {
  return operation(() => C.PyEval_GetFuncDesc(checkWrapper(callable).pointer)!);
}

/** `raise type(*args)`, where `type` is an exception class or a built-in one's name. */
export function raise(type: string | PyObject, ...args: PyValue[]): never {
  const exception = PyBaseException.create(type, args);
  try {
    return exception.raise();
  } finally {
    exception.dispose();
  }
}

/** Where a warning belongs. */
export interface WarnOptions {
  /** A warning class or a built-in one's name. The default is `UserWarning`. */
  readonly category?: string | PyObject;
  /** Which Python frame is named: 1, the default, is the code that called into JavaScript. */
  readonly stackLevel?: number;
}

/** `warnings.warn(message, category, stackLevel)`. Throws if a filter makes the warning an error. */
export function warn(message: string, options: WarnOptions = {}): void {
  operation(() => {
    const { category = 'UserWarning', stackLevel = 1 } = knownOptions(
      options,
      'category',
      'stackLevel',
    );
    checkString(message, "A warning's message");
    checkInteger(stackLevel, 'stackLevel');
    const { frame, skipped } = findCaller();
    frame?.dispose();
    // With no Python code beneath, the last frame that was skipped stands for the script.
    const level = stackLevel + (frame === null ? Math.max(skipped - 1, 0) : skipped);
    withNew(newExceptionClass(category), (type) =>
      C.Py_DECREF(callNew(newImported('warnings', 'warn'), message, new Lent(type), level)),
    );
  });
}

/** `print(*values, flush=True)`, through Python's `sys.stdout` or to a Python file object. */
export function print(values: readonly PyValue[], options: { file?: PyObject } = {}): void {
  const { file } = knownOptions(options, 'file');
  const write = builtin('print');
  try {
    write.call(values, { file: file ?? null, flush: true }).dispose();
  } finally {
    write.dispose();
  }
}
