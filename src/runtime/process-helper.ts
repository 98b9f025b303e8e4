/**
 * Calls into process.py. They go around the dispatch, since they run while it is being set up or
 * taken down, and the caller holds the GIL.
 */
import { native } from '../capi/binder.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import { readBytes } from '../loader/memory.ts';
import source from './process.py';

const KEY = 'cpython-ffi.process.1';
const Py_file_input = 257;

/** Clears the error indicator, and gives the `repr` of what was there. */
export function takeErrorText(): string {
  const [type, value, traceback] = [[null], [null], [null]] as (bigint | null)[][];
  native('PyErr_Fetch')(type, value, traceback);
  if (type[0] === null) return '';
  native('PyErr_NormalizeException')(type, value, traceback);
  const text = native('PyObject_Repr')(value[0]);
  const detail: string | null = text === null ? null : native('PyUnicode_AsUTF8')(text);
  for (const owned of [text, type[0], value[0], traceback[0]]) native('Py_DecRef')(owned);
  native('PyErr_Clear')();
  return detail ?? '';
}

function checked(object: bigint | null, doing: string): bigint {
  if (object !== null) return object;
  throw new Error(`Python failed while cpython-ffi ran ${doing}: ${takeErrorText()}`);
}

type Argument = string | number | readonly string[];

/** The globals of process.py in the current interpreter, which keeps them. */
export class ProcessHelper {
  readonly #globals: bigint;

  /** Runs process.py, unless another thread or copy of the package has. */
  constructor() {
    const store = native('PyInterpreterState_GetDict')(native('PyInterpreterState_Get')())!;
    const existing = native('PyDict_GetItemString')(store, KEY);
    this.#globals = existing ?? checked(native('PyDict_New')(), 'its set-up');
    if (existing !== null) return;
    native('PyDict_SetItemString')(this.#globals, '__builtins__', native('PyEval_GetBuiltins')()!);
    const compile = native('Py_CompileStringExFlags');
    const code = checked(compile(source, '<cpython-ffi>', Py_file_input, null, 2), 'its set-up');
    const result = native('PyEval_EvalCode')(code, this.#globals, this.#globals);
    native('Py_DecRef')(code);
    native('Py_DecRef')(checked(result, 'its set-up'));
    this.call('set_up');
    // Last, since a Worker may be terminated at any line above.
    native('PyDict_SetItemString')(store, KEY, this.#globals);
    native('Py_DecRef')(this.#globals);
  }

  /** A borrowed reference to a global. */
  get(name: string): bigint {
    return native('PyDict_GetItemString')(this.#globals, name)!;
  }

  /** Calls a function with bytes, an array as several, and gives the bytes in the list that it returns. */
  call(name: string, ...given: Argument[]): Buffer[] {
    const args = given.flat();
    return withErrorSetAside(() => {
      const tuple = checked(native('PyTuple_New')(args.length), name);
      args.forEach((argument, index) => {
        const bytes = Buffer.from(String(argument));
        const item = checked(native('PyBytes_FromStringAndSize')(bytes, bytes.length), name);
        native('PyTuple_SetItem')(tuple, index, item);
      });
      const called = native('PyObject_CallObject')(this.get(name), tuple);
      native('Py_DecRef')(tuple);
      const result = checked(called, name);
      const length = native('PyObject_IsTrue')(result) ? native('PyList_Size')(result) : 0;
      const items = Array.from({ length }, (_, index) => {
        const item = native('PyList_GetItem')(result, index)!;
        return readBytes(native('PyBytes_AsString')(item)!, native('PyBytes_Size')(item));
      });
      native('Py_DecRef')(result);
      return items;
    });
  }

  /** The same, for text. */
  ask(name: string, ...args: Argument[]): string[] {
    return this.call(name, ...args).map(String);
  }
}

/** Offsets into the counters of process.py. */
export const WORKERS = 0;
export const INTERRUPTED = 4;
