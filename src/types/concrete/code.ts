/** The wrapper for code objects. */
import {
  callNew,
  checkInteger,
  checkString,
  newImported,
  numberAttribute,
  textAttribute,
} from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { checkUsable } from '../ownership/reference.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { knownOptions } from '../values/options.ts';
import { type DictSource, PyDict } from './dict.ts';

/** How `PyCode.compile` reads its source. */
export interface CompileOptions {
  /** Statements (`exec`, the default), one expression (`eval`) or one interactive line (`single`). */
  readonly mode?: 'exec' | 'eval' | 'single';
  /** The name that tracebacks show. The default is `<string>`. */
  readonly filename?: string;
  /** As Python's `-O`: 1 drops asserts, and 2 docstrings too. The default is the interpreter's. */
  readonly optimize?: 0 | 1 | 2;
}

/** The variables that code runs with. */
export interface Namespaces {
  /** A `PyDict` is used in place, and anything else fills a new dict. It gets `__name__` if it has none. */
  readonly globals?: DictSource;
  /** Any Python mapping, used in place. The default is `globals`. */
  readonly locals?: PyObject;
}

/** Compiled code. */
export class PyCode extends PyObject {
  /** `compile(source, filename, mode)`. */
  static compile(source: string, options: CompileOptions = {}): PyCode {
    const {
      mode = 'exec',
      filename = '<string>',
      optimize,
    } = knownOptions(options, 'mode', 'filename', 'optimize');
    const args = [
      checkString(source, 'The source'),
      checkString(filename, 'A file name'),
      checkString(mode, 'The mode'),
    ];
    const level = optimize === undefined ? -1 : checkInteger(optimize, 'optimize');
    safePoint();
    // `Py_CompileString` would stop at a NUL without a word.
    return own(callNew(newImported('builtins', 'compile'), ...args, 0, true, level));
  }

  /** `self.co_name`. */
  get name(): string {
    return textAttribute(this, 'co_name');
  }

  /** `self.co_filename`. */
  get filename(): string {
    return textAttribute(this, 'co_filename');
  }

  /** `self.co_firstlineno`. */
  get firstLine(): number {
    return numberAttribute(this, 'co_firstlineno');
  }

  /** `eval(self, globals, locals)`: the expression's value, or `None` for statements. */
  run(options: Namespaces = {}): PyObject {
    const { globals = {}, locals } = knownOptions(options, 'globals', 'locals');
    checkUsable(this);
    const dict = globals instanceof PyDict ? globals.clone() : PyDict.from(globals);
    try {
      // Without a name of its own, the code would find that of `builtins`.
      if (!dict.contains('__name__')) dict.set('__name__', '__main__');
      // `PyEval_EvalCode` crashes on code that needs a closure, which `eval` refuses.
      return own(callNew(newImported('builtins', 'eval'), this, dict, locals));
    } finally {
      dict.dispose();
    }
  }
}
