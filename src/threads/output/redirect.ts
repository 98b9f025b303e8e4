/** `redirectOutput`: the JavaScript side of redirect.py. */
import { Py_NewRef, PyErr_SetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { operation, outsideOperation } from '../../runtime/operation.ts';
import { perInterpreter } from '../../runtime/per-interpreter.ts';
import { inSession } from '../../runtime/switching.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { checkFunction } from '../../types/calls/operations.ts';
import { takeError } from '../../types/errors/error.ts';
import { own } from '../../types/errors/results.ts';
import { internal } from '../../types/ownership/reference.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { scope } from '../../types/ownership/scope.ts';
import { readInteger } from '../../types/values/integer.ts';
import { knownOptions } from '../../types/values/options.ts';
import { readText } from '../../types/values/text.ts';
import { newRawCallable } from '../callbacks/raw-callable.ts';
import { callHelper, callHelperMethod } from '../helper-calls.ts';
import { connectHelper } from '../mailbox/mailbox.ts';
import source from './redirect.py';

/** One record of Python's `logging` module. */
export interface LogRecord {
  /** The level's name, such as `'WARNING'`. */
  readonly level: string;
  /** The level's number, such as 30. */
  readonly levelNumber: number;
  /** The logger's name. */
  readonly name: string;
  /** The message, with its arguments filled in. */
  readonly message: string;
  /** The exception that was logged, if any: a `PythonError`, or what JavaScript threw. */
  readonly error?: unknown;
}

/** Where Python's output goes. What is left out stays as it is. */
export interface OutputOptions {
  /** Gets each piece of text that is written to `sys.stdout`. It need not be a whole line. */
  readonly stdout?: ((text: string) => unknown) | undefined;
  /** The same for `sys.stderr`. */
  readonly stderr?: ((text: string) => unknown) | undefined;
  /** Gets each record that reaches the root logger. */
  readonly logging?: ((record: LogRecord) => unknown) | undefined;
}

const helper = helperModule('output', source);

const redirectionType = perInterpreter(() => {
  connectHelper(helper, 'on_close', 'post');
  return helper('Redirection');
});

function textIn(args: PyObjectPointer, index = 0): string {
  return readText(C.PyTuple_GET_ITEM(args, index)!);
}

function recordIn(args: PyObjectPointer): LogRecord {
  const record = {
    level: textIn(args, 0),
    levelNumber: Number(readInteger(C.PyTuple_GET_ITEM(args, 1)!)),
    name: textIn(args, 2),
    message: textIn(args, 3),
  };
  const exception = C.PyTuple_GET_ITEM(args, 4)!;
  if (!C.PyExceptionInstance_Check(exception)) return record;
  PyErr_SetRaisedException(Py_NewRef(exception));
  return { ...record, error: takeError() };
}

/** A Python function, in the current scope, that passes its arguments on to `sink`; or `None`. */
function sinkFor<Value>(
  name: string,
  sink: ((value: Value) => unknown) | undefined,
  read: (args: PyObjectPointer) => Value,
): PyObjectPointer | null {
  if (sink === undefined) return null;
  const body = (args: PyObjectPointer): PyObjectPointer | null => {
    try {
      const value = read(args);
      outsideOperation(() => sink(value));
    } catch (cause) {
      // The code that wrote may be long gone, and Python would report this to the same function.
      const detail = cause instanceof Error ? cause.stack : undefined;
      process.emitWarning(`The ${name} function given to redirectOutput threw.`, { detail });
    }
    return Py_NewRef(C.Py_None);
  };
  return own(newRawCallable(body, { name })).pointer;
}

/**
 * Sends what Python writes and logs, on any of its threads, to JavaScript functions in the order in
 * which it happened. It returns the function that delivers what is still waiting and undoes this.
 *
 * @example
 * ```ts
 * import { redirectOutput, Simple } from 'cpython-ffi';
 *
 * let printed = '';
 * const undo = redirectOutput({ stdout: (text) => (printed += text) });
 * Simple.call('builtins', 'print', ['hello']);
 * undo();
 * console.log(printed); // 'hello\n'
 * ```
 */
export function redirectOutput(options: OutputOptions): () => void {
  const { stdout, stderr, logging } = knownOptions(options, 'stdout', 'stderr', 'logging');
  for (const [name, sink] of Object.entries({ stdout, stderr, logging })) {
    if (sink !== undefined) checkFunction(sink, `The ${name} of redirectOutput`);
  }
  const redirection = operation(() => {
    safePoint();
    return scope(() => {
      const made = callHelper(
        redirectionType(),
        sinkFor('stdout', stdout, textIn),
        sinkFor('stderr', stderr, textIn),
        sinkFor('logging', logging, recordIn),
      );
      return internal(own(made));
    });
  });
  return () => {
    if (redirection.disposed) return;
    inSession(redirection.session, () => {
      C.Py_DECREF(callHelperMethod(redirection.pointer, 'undo'));
      redirection.dispose();
    });
  };
}
