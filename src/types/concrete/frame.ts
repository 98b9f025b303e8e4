/** Wrappers for frames and tracebacks. */
import * as C from '../../capi/index.ts';
import { getAttribute, optionalAttribute, takeNumber, takeString } from '../calls/operations.ts';
import { borrowOptional } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';
import { withNew } from '../values/values.ts';
import type { PyCode } from './code.ts';
import type { PyDict } from './dict.ts';
import type { PyUnicode } from './unicode.ts';

function lineOf(object: PyObject, attribute: string): number | null {
  const line = getAttribute(object.pointer, attribute);
  if (line !== C.Py_None) return takeNumber(line);
  C.Py_DECREF(line);
  return null;
}

/** The innermost frame that is not one of this library's helpers, and how many of those it follows. */
export function findCaller(): { frame: PyFrame | null; skipped: number } {
  safePoint();
  let frame = borrowOptional<PyFrame>(C.PyEval_GetFrame());
  let skipped = 0;
  try {
    for (; frame !== null && isHelper(frame); skipped++) {
      const helper: PyFrame = frame;
      frame = helper.getBack();
      helper.dispose();
    }
  } catch (error) {
    frame?.dispose();
    throw error;
  }
  return { frame, skipped };
}

function isHelper({ pointer }: PyFrame): boolean {
  const file = withNew(getAttribute(pointer, 'f_code'), (code) =>
    getAttribute(code, 'co_filename'),
  );
  return takeString(file).startsWith('<cpython-ffi ');
}

/** One call of a Python function, running or finished. */
export class PyFrame extends PyObject {
  /** The frame of the Python code that called into JavaScript, or `null` outside a callback. */
  static getCurrent(): PyFrame | null {
    return findCaller().frame;
  }

  /** `self.f_lineno`, or `null` at an instruction that has no line. */
  get line(): number | null {
    return lineOf(this, 'f_lineno');
  }

  /** `self.f_code`. */
  getCode(): PyCode {
    return this.getAttr('f_code') as PyCode;
  }

  /** `self.f_back`: the caller's frame, or `null`. */
  getBack(): PyFrame | null {
    return optionalAttribute(this, 'f_back');
  }

  /** `self.f_globals`. */
  getGlobals(): PyDict<PyUnicode> {
    return this.getAttr('f_globals') as PyDict<PyUnicode>;
  }

  /** `self.f_builtins`. */
  getBuiltins(): PyDict<PyUnicode> {
    return this.getAttr('f_builtins') as PyDict<PyUnicode>;
  }

  /** `self.f_locals`: a mapping, which for a function from 3.13 on is not a `dict`. */
  getLocals(): PyObject {
    return this.getAttr('f_locals');
  }
}

/** One entry of a traceback. The first is the outermost call. */
export class PyTraceback extends PyObject {
  /** `self.tb_lineno`, or `null` at an instruction that has no line. */
  get line(): number | null {
    return lineOf(this, 'tb_lineno');
  }

  /** `self.tb_frame`. */
  getFrame(): PyFrame {
    return this.getAttr('tb_frame') as PyFrame;
  }

  /** `self.tb_next`: the next call inwards, or `null` where the exception was raised. */
  getNext(): PyTraceback | null {
    return optionalAttribute(this, 'tb_next');
  }
}
