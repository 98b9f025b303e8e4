/** The wrapper for modules. */
import * as C from '../../capi/index.ts';
import { callLent, checkString, filled, lend, newImport, takeString } from '../calls/operations.ts';
import { borrow, own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import type { PyValue } from '../values/values.ts';
import { PyCode } from './code.ts';
import type { PyDict } from './dict.ts';
import type { PyUnicode } from './unicode.ts';

/**
 * A module.
 *
 * @example
 * ```ts
 * import { PyModule } from 'cpython-ffi';
 *
 * using math = PyModule.import('math');
 * using root = math.callMethod('sqrt', [9]);
 * root.repr(); // '3.0'
 * ```
 */
export class PyModule extends PyObject {
  /**
   * `importlib.import_module(name)`: for `os.path`, the inner module. The rare module that puts
   * another kind of object in its place in `sys.modules` comes back as that object's class.
   */
  static import(name: string): PyModule {
    checkString(name, "A module's name");
    safePoint();
    return own(newImport(name));
  }

  /** A new, empty module. It is not put in `sys.modules`. */
  static create(name: string, doc?: string): PyModule {
    checkString(name, "A module's name");
    if (doc !== undefined) checkString(doc, "A module's docstring");
    safePoint();
    return own(callLent(C.PyModule_Type, name, doc));
  }

  /** A new module in which `source` has run. It is not put in `sys.modules`. */
  static fromSource(name: string, source: string, filename?: string): PyModule {
    return filled(PyModule.create(name), (module) => {
      if (filename !== undefined) module.add('__file__', checkString(filename, 'A file name'));
      const globals = module.getDict();
      let code: PyCode | undefined;
      try {
        code = PyCode.compile(source, { filename: filename ?? `<${name}>` });
        code.run({ globals }).dispose();
      } finally {
        code?.dispose();
        globals.dispose();
      }
    });
  }

  /** `self.__name__`. */
  get name(): string {
    return takeString(C.PyModule_GetNameObject(this.pointer));
  }

  /** `self.__file__`, or `null` for a module that has no file. */
  get filename(): string | null {
    const file = this.getOptionalAttr('__file__');
    try {
      return file === null || file.isNone ? null : file.toString();
    } finally {
      file?.dispose();
    }
  }

  /** `self.__dict__`: the module's own globals, not a copy. */
  getDict(): PyDict<PyUnicode> {
    return borrow(C.PyModule_GetDict(lend(this)));
  }

  /** Adds an object or a constant to the module's globals. */
  add(name: string, value: PyValue): void {
    checkString(name, 'A name');
    const globals = this.getDict();
    try {
      globals.set(name, value);
    } finally {
      globals.dispose();
    }
  }

  /** `importlib.reload(self)`. */
  reload(): PyModule {
    return own(C.PyImport_ReloadModule(lend(this)));
  }
}
