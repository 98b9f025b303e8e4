/** Newer getters of frames, code and generators. */
import * as C from '../index.ts';
import type { PyObjectPointer } from '../pointers.ts';
import { backport, consuming, owned } from './support.ts';

function attribute<Result = PyObjectPointer>(name: string): (op: PyObjectPointer) => Result {
  return (op) => C.PyObject_GetAttrString(op, name) as Result;
}

/** `frame.f_builtins`, as a new reference. Native from 3.11. */
export const PyFrame_GetBuiltins: typeof C.PyFrame_GetBuiltins = backport(
  'PyFrame_GetBuiltins',
  C.PyFrame_GetBuiltins,
  attribute('f_builtins'),
);

/** `frame.f_globals`, as a new reference. Native from 3.11. */
export const PyFrame_GetGlobals: typeof C.PyFrame_GetGlobals = backport(
  'PyFrame_GetGlobals',
  C.PyFrame_GetGlobals,
  attribute('f_globals'),
);

/** `frame.f_locals`, as a new reference. Native from 3.11. */
export const PyFrame_GetLocals: typeof C.PyFrame_GetLocals = backport(
  'PyFrame_GetLocals',
  C.PyFrame_GetLocals,
  attribute('f_locals'),
);

/** `code.co_code`, as a new reference. Native from 3.11. */
export const PyCode_GetCode: typeof C.PyCode_GetCode = backport(
  'PyCode_GetCode',
  C.PyCode_GetCode,
  attribute('co_code'),
);

/** `code.co_varnames`, as a new reference. Native from 3.11. */
export const PyCode_GetVarnames: typeof C.PyCode_GetVarnames = backport(
  'PyCode_GetVarnames',
  C.PyCode_GetVarnames,
  attribute('co_varnames'),
);

/** `code.co_cellvars`, as a new reference. Native from 3.11. */
export const PyCode_GetCellvars: typeof C.PyCode_GetCellvars = backport(
  'PyCode_GetCellvars',
  C.PyCode_GetCellvars,
  attribute('co_cellvars'),
);

/** `code.co_freevars`, as a new reference. Native from 3.11. */
export const PyCode_GetFreevars: typeof C.PyCode_GetFreevars = backport(
  'PyCode_GetFreevars',
  C.PyCode_GetFreevars,
  attribute('co_freevars'),
);

/** `generator.gi_code`, as a new reference. Native from 3.12. */
export const PyGen_GetCode: typeof C.PyGen_GetCode = backport(
  'PyGen_GetCode',
  C.PyGen_GetCode,
  attribute<C.Pointer<'PyCodeObject' | 'PyObject'>>('gi_code'),
);

/** `frame.f_lasti`. Native from 3.11. */
export const PyFrame_GetLasti: typeof C.PyFrame_GetLasti = backport(
  'PyFrame_GetLasti',
  C.PyFrame_GetLasti,
  (frame) =>
    consuming(C.PyObject_GetAttrString(frame, 'f_lasti'), -1, (lasti) =>
      Number(C.PyLong_AsLong(lasti)),
    ),
);

/** The generator or coroutine that owns the frame, as a new reference, or NULL. Native from 3.11. */
export const PyFrame_GetGenerator: typeof C.PyFrame_GetGenerator = backport(
  'PyFrame_GetGenerator',
  (frame) => {
    const generator = C.PyFrame_GetGenerator(frame);
    // From 3.14 the native function gives None, although the manual says NULL.
    return generator === C.Py_None ? consuming(generator, null, () => null) : generator;
  },
  (frame) => owned(C.readField('PyFrameObject', frame, 'f_gen')),
);

/** A new reference to a variable of the frame. Its absence is a `NameError`. Native from 3.12. */
export const PyFrame_GetVar: typeof C.PyFrame_GetVar = backport(
  'PyFrame_GetVar',
  C.PyFrame_GetVar,
  (frame, name) => {
    if (!C.PyUnicode_Check(name)) return C.PyErr_Format(C.PyExc_TypeError, 'name must be str');
    const value = consuming(PyFrame_GetLocals(frame), null, (locals) =>
      C.PyObject_GetItem(locals, name),
    );
    if (value !== null || !C.PyErr_ExceptionMatches(C.PyExc_KeyError)) return value;
    C.PyErr_Clear();
    return C.PyErr_Format(C.PyExc_NameError, 'variable %R does not exist', name);
  },
);

/** `PyFrame_GetVar` with a C string. Native from 3.12. */
export const PyFrame_GetVarString: typeof C.PyFrame_GetVarString = backport(
  'PyFrame_GetVarString',
  C.PyFrame_GetVarString,
  (frame, name) =>
    consuming(C.PyUnicode_FromString(name), null, (text) => PyFrame_GetVar(frame, text)),
);

/** The current builtins, as a new reference. Native from 3.13. */
export const PyEval_GetFrameBuiltins: typeof C.PyEval_GetFrameBuiltins = backport(
  'PyEval_GetFrameBuiltins',
  C.PyEval_GetFrameBuiltins,
  () => owned(C.PyEval_GetBuiltins()),
);

/** The running frame's globals, as a new reference, or NULL if none runs. Native from 3.13. */
export const PyEval_GetFrameGlobals: typeof C.PyEval_GetFrameGlobals = backport(
  'PyEval_GetFrameGlobals',
  C.PyEval_GetFrameGlobals,
  () => owned(C.PyEval_GetGlobals()),
);

/** `locals()` of the running frame, as a new reference. Native from 3.13. */
export const PyEval_GetFrameLocals: typeof C.PyEval_GetFrameLocals = backport(
  'PyEval_GetFrameLocals',
  C.PyEval_GetFrameLocals,
  () => {
    const locals = C.PyEval_GetLocals();
    // A function's locals are a snapshot, and a module's or a class's are the namespace itself.
    const isFunction =
      locals !== null &&
      consuming(
        C.PyFrame_GetCode(C.PyEval_GetFrame()!),
        0,
        (code) => C.readField('PyCodeObject', code, 'co_flags') & C.CO_OPTIMIZED,
      );
    return isFunction ? C.PyDict_Copy(locals) : owned(locals);
  },
);
