/** Wrappers for functions written in Python and in C. */
import * as C from '../../capi/index.ts';
import {
  callLent,
  checkString,
  getAttribute,
  lend,
  Lent,
  optionalAttribute,
  textAttribute,
} from '../calls/operations.ts';
import { borrow, borrowOptional, check, own, required } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { checkUsable } from '../ownership/reference.ts';
import { knownOptions } from '../values/options.ts';
import { type PyValue, withNew } from '../values/values.ts';
import type { PyCell } from './cell.ts';
import type { PyCode } from './code.ts';
import { type DictSource, PyDict, withDict } from './dict.ts';
import { withTuple } from './elements.ts';
import type { PyTuple } from './tuple.ts';
import type { PyUnicode } from './unicode.ts';

/** The parts of a function beyond its code and globals. */
export interface FunctionParts {
  /** The default is the code's name. */
  readonly name?: string;
  /** The values of the last positional parameters. */
  readonly defaults?: Iterable<PyValue>;
  /** One cell for each free variable of the code. */
  readonly closure?: Iterable<PyCell>;
}

/** A function written in Python. */
export class PyFunction extends PyObject {
  /** `types.FunctionType(code, globals, ...)`. A `PyDict` is used in place as the globals. */
  static create(code: PyCode, globals: DictSource = {}, options: FunctionParts = {}): PyFunction {
    const {
      name,
      defaults = [],
      closure = [],
    } = knownOptions(options, 'name', 'defaults', 'closure');
    if (name !== undefined) checkString(name, "A function's name");
    const dict = globals instanceof PyDict ? globals.clone() : PyDict.from(globals);
    try {
      // Before 3.10 a function finds the built-ins only through its globals.
      const builtins = borrow(C.PyEval_GetBuiltins());
      try {
        dict.setDefault('__builtins__', builtins).dispose();
      } finally {
        builtins.dispose();
      }
      // The type checks the code and the closure, which `PyFunction_New` takes on trust.
      return withTuple(defaults, (values) =>
        withTuple(closure, (cells) => {
          const parts = [values, cells].map((each) =>
            C.PyTuple_Size(each) === 0 ? null : new Lent(each),
          );
          return own(callLent(C.PyFunction_Type, code, dict, name, ...parts));
        }),
      );
    } finally {
      dict.dispose();
    }
  }

  /** `self.__name__`. */
  get name(): string {
    return textAttribute(this, '__name__');
  }

  /** `self.__qualname__`. */
  get qualifiedName(): string {
    return textAttribute(this, '__qualname__');
  }

  /** `self.__module__`, or `null` if it has none. */
  get moduleName(): string | null {
    const name = optionalAttribute(this, '__module__');
    try {
      return name?.toString() ?? null;
    } finally {
      name?.dispose();
    }
  }

  /** `self.__code__`. */
  getCode(): PyCode {
    return borrow(C.PyFunction_GetCode(lend(this)));
  }

  /** `self.__globals__`. */
  getGlobals(): PyDict<PyUnicode> {
    return borrow(C.PyFunction_GetGlobals(lend(this)));
  }

  /** `self.__defaults__`, or `null` if it has none. */
  getDefaults(): PyTuple | null {
    return optionalAttribute(this, '__defaults__');
  }

  /** `self.__defaults__ = tuple(defaults)`. `null` removes them. */
  setDefaults(defaults: Iterable<PyValue> | null): void {
    if (defaults === null) return this.setAttr('__defaults__', null);
    checkUsable(this);
    withTuple(defaults, (tuple) =>
      check(C.PyObject_SetAttrString(this.pointer, '__defaults__', tuple)),
    );
  }

  /** `self.__kwdefaults__`, or `null` if it has none. */
  getKeywordDefaults(): PyDict<PyUnicode> | null {
    return optionalAttribute(this, '__kwdefaults__');
  }

  /** `self.__kwdefaults__ = dict(defaults)`. `null` removes them. */
  setKeywordDefaults(defaults: DictSource | null): void {
    setDict(this, '__kwdefaults__', defaults);
  }

  /** `self.__annotations__`. */
  getAnnotations(): PyDict<PyUnicode> {
    return this.getAttr('__annotations__') as PyDict<PyUnicode>;
  }

  /** `self.__annotations__ = dict(annotations)`. `null` removes them. */
  setAnnotations(annotations: DictSource | null): void {
    setDict(this, '__annotations__', annotations);
  }

  /** `self.__closure__`, or `null` if the code has no free variables. */
  getClosure(): PyTuple<PyCell[]> | null {
    return borrowOptional(C.PyFunction_GetClosure(lend(this)));
  }

  /** Replaces the closure, with one cell for each free variable of the code. */
  setClosure(closure: Iterable<PyCell>): void {
    checkUsable(this);
    withTuple(closure, (cells) => {
      const { pointer } = this;
      const count = C.PyTuple_Size(cells);
      const needed = withNew(
        getAttribute(required(C.PyFunction_GetCode(pointer)), 'co_freevars'),
        C.PyTuple_Size,
      );
      if (count !== needed) {
        throw new RangeError(`This function needs a closure of ${needed} cells, but got ${count}.`);
      }
      for (let index = 0; index < count; index++) {
        if (!C.PyCell_Check(C.PyTuple_GetItem(cells, index)!)) {
          throw new TypeError(`Item ${index} of the closure is not a cell.`);
        }
      }
      check(C.PyFunction_SetClosure(pointer, count === 0 ? C.Py_None : cells));
    });
  }
}

function setDict(target: PyFunction, attribute: string, source: DictSource | null): void {
  if (source === null) return target.setAttr(attribute, null);
  checkUsable(target);
  withDict(source, (dict) => check(C.PyObject_SetAttrString(target.pointer, attribute, dict)));
}

/** A function or a bound method that is written in C, such as `len` or `[].append`. */
export class PyBuiltinFunction extends PyObject {
  /** `self.__name__`. */
  get name(): string {
    return textAttribute(this, '__name__');
  }

  /** `self.__self__`: the module or the instance that it belongs to, or `null`. */
  getSelf(): PyObject | null {
    return optionalAttribute(this, '__self__');
  }
}
