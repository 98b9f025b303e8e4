/** Running Python source from tests of the raw level, with nothing above it. */
import * as C from 'cpython-ffi/capi';
import type { PyObjectPointer } from 'cpython-ffi/capi';
import { afterEach, beforeAll, expect, onTestFinished } from 'vitest';

type Variables = Record<string, PyObjectPointer | null>;

/** Starts Python for a file, and fails any of its tests that leaves an error pending. */
export function usePython(): void {
  beforeAll(() => C.Py_Initialize());
  afterEach(() => expect(takeError()).toBeNull());
}

function takeText(text: PyObjectPointer): string {
  const result = C.PyUnicode_AsUTF8(text)!;
  C.Py_DECREF(text);
  return result;
}

/** `'TypeError: message'` for the pending error, which is cleared, or null. */
export function takeError(): string | null {
  const [type, value, traceback]: C.Output<PyObjectPointer>[] = [[null], [null], [null]];
  C.PyErr_Fetch(type, value, traceback);
  if (type[0] === null) return null;
  C.PyErr_NormalizeException(type, value, traceback);
  const name = C.readField('PyTypeObject', type[0], 'tp_name');
  const text = `${name}: ${takeText(C.PyObject_Str(value[0]!)!)}`;
  for (const part of [type, value, traceback]) C.Py_CLEAR(part);
  return text;
}

/** The `repr` of a borrowed reference. */
export function repr(object: PyObjectPointer | null): string {
  return object === null ? 'NULL' : takeText(C.PyObject_Repr(object)!);
}

/** The `repr` of a new reference, which is released, or for NULL, the error. */
export function outcome(object: PyObjectPointer | null): string {
  if (object === null) return takeError() ?? 'NULL';
  const text = repr(object);
  C.Py_DECREF(object);
  return text;
}

/** Keeps a new reference until the test ends. NULL fails the test with the pending error. */
export function held<Value extends PyObjectPointer>(object: Value | null): Value {
  if (object === null) throw new Error(takeError() ?? 'NULL without an error');
  onTestFinished(() => C.Py_DECREF(object));
  return object;
}

/** Runs statements, and returns their globals, which last until the test ends. */
export function execute(source: string, variables: Variables = {}): PyObjectPointer {
  const globals = held(
    C.Py_BuildValue('{sOss}', '__builtins__', C.PyEval_GetBuiltins(), '__name__', 'sample'),
  );
  onTestFinished(() => C.PyDict_Clear(globals));
  for (const [name, value] of Object.entries(variables))
    C.PyDict_SetItemString(globals, name, value!);
  const indent = /^\n( *)/.exec(source)?.[1] ?? '';
  held(
    C.PyRun_String(
      source.replaceAll(`\n${indent}`, '\n').trimEnd(),
      C.Py_file_input,
      globals,
      globals,
    ),
  );
  return globals;
}

/** The value of an expression, which lasts until the test ends. */
export function evaluate(source: string, globals = execute('')): PyObjectPointer {
  return held(C.PyRun_String(source, C.Py_eval_input, globals, globals));
}

/** The `repr` of an expression, or its error. */
export function show(source: string, globals = execute('')): string {
  return outcome(C.PyRun_String(source, C.Py_eval_input, globals, globals));
}
