import { PyList, Python } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import { checkErrorPaths, RefcountError } from 'cpython-ffi/debug';
import { normalize } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../support/index.ts';
import { newRef, newText, type Raw, thisLine } from './support.ts';

beforeAll(() => Python.evaluate('0').dispose());

function errorOf(body: () => unknown): RefcountError {
  try {
    checkErrorPaths(body);
  } catch (error) {
    expect(C.PyErr_Occurred()).toBe(null);
    if (error instanceof RefcountError) return error;
    throw error;
  }
  throw new Error('Every path passed.');
}

function pair(release: boolean): Raw | null {
  const first = C.PyList_New(0);
  if (first === null) return null;
  const second = C.PyDict_New();
  if (second !== null) return C.Py_BuildValue('NN', first, second);
  if (release) C.Py_DECREF(first);
  return null;
}
const pairLine = thisLine() - 7;

test('correct code runs once as it is, and once for each fallible call', () => {
  const seen: (string | null)[] = [];
  const { errorPaths, events } = checkErrorPaths(() => {
    C.Py_XDECREF(pair(true));
    const type = C.PyErr_Occurred();
    seen.push(type && C.PyExceptionClass_Name(type));
  });
  expect(seen).toEqual([null, 'MemoryError', 'MemoryError', 'MemoryError']);
  expect(errorPaths.map((path) => [path.function, path.problem])).toEqual(
    ['PyList_New', 'PyDict_New', 'Py_BuildValue'].map((name) => [name, null]),
  );
  expect(events.map(({ kind }) => kind)).not.toContain('failed');
  expect(C.PyErr_Occurred()).toBe(null);
});

test('a leak names the call that failed and the line of the reference, on the page too', () => {
  const { code, message, ledger } = errorOf(() => C.Py_XDECREF(pair(false)));
  const at = (line: number): string => `at ${normalize('test/debug/error-paths.test.ts')}:${line}`;
  expect(code).toBe('LEAK');
  expect(message).toContain('3 error paths tried, 1 wrong.');
  expect(message).toContain(`When PyDict_New ${at(pairLine + 2)} fails`);
  expect(message).toContain(`from PyList_New ${at(pairLine)}`);
  expect(ledger.events.map(({ kind }) => kind)).toEqual(['new', 'failed']);
  // The page holds it as JSON.
  const failure = JSON.stringify(`When PyDict_New ${at(pairLine + 2)} fails`).slice(1, -1);
  expect(ledger.toHTML()).toContain(failure);
});

test('what goes wrong with no failure is said to be so, and what is thrown then passes through', () => {
  expect(errorOf(() => pair(true)).message).toMatch(/^With no call made to fail: 1 reference/);
  expect(() => checkErrorPaths(() => JSON.parse('{') as unknown)).toThrow(SyntaxError);
});

describe('a failure is as the real one', () => {
  /** What `call` returns when it is made to fail, and by how much the object's count changes then. */
  function failure(call: (object: Raw) => unknown, undo = (_: Raw): unknown => 0): unknown[] {
    const object = newText();
    let outcome!: unknown[];
    checkErrorPaths(() => {
      const result = call(object);
      outcome = [result, C.Py_REFCNT(object) - 1];
      if (C.PyErr_Occurred() !== null) undo(object);
    });
    C.Py_DECREF(object);
    return outcome;
  }

  test('in what it steals', () => {
    using list = PyList.from([0]);
    using module = Python.evaluate('type(__import__("sys"))("m")');
    const set = (object: Raw): number => C.PyList_SetItem(list.pointer, 0, newRef(object));
    const add = (object: Raw): number => C.PyModule_AddObject(module.pointer, 'a', newRef(object));
    // One reference is the container's, from the run in which nothing failed.
    expect(failure(set)).toEqual([-1, 1]);
    expect(failure(add, C.Py_DECREF)).toEqual([-1, 2]);
    const append = (object: Raw): unknown => {
      const text: C.Output<Raw> = [newRef(object)];
      C.PyUnicode_AppendAndDel(text, newRef(object));
      C.Py_XDECREF(text[0]);
      return text[0];
    };
    expect(failure(append)).toEqual([null, 0]);
  });

  test('in its value', () => {
    using one = Python.evaluate('1');
    const calls = [C.PyFloat_AsDouble, C.PyLong_AsUnsignedLongLong, C.PyComplex_AsCComplex];
    expect(calls.map((call) => failure(() => call(one.pointer))[0])).toEqual([
      -1,
      2n ** 64n - 1n,
      { real: -1, imag: 0 },
    ]);
    expect(failure((text) => C.PyUnicode_FindChar(text, 97, 0, 1, 1))[0]).toBe(-2);
    expect(failure((text) => C.PyArg_Parse(text, 's', [null]))[0]).toBe(0);
    const allocate = (): unknown => {
      const memory = C.PyMem_Malloc(8);
      C.PyMem_Free(memory);
      return [memory, C.PyErr_Occurred()];
    };
    expect(failure(allocate)[0]).toEqual([null, null]);
  });

  test('so releasing what was stolen in vain is a fault', () => {
    using list = PyList.from([0]);
    const { code, message } = errorOf(() => {
      const text = C.PyUnicode_FromString('a fresh string');
      if (text !== null && C.PyList_SetItem(list.pointer, 0, text) < 0) C.Py_DECREF(text);
    });
    expect([code, message]).toEqual(['NOT_OWNED', expect.stringContaining('When PyList_SetItem')]);
  });
});

describe('an unchecked result', () => {
  const withList = (use: (list: Raw) => unknown) => (): unknown => {
    const list = C.PyList_New(0);
    if (list === null) return null;
    try {
      return use(list);
    } finally {
      C.Py_DECREF(list);
    }
  };

  test('is found when it is passed on, or when another call follows', () => {
    expect(errorOf(() => C.Py_DECREF(C.PyList_New(0)!)).code).toBe('NULL_ARGUMENT');
    const twice = withList((list) => C.PyList_Append(list, list) + C.PyList_Reverse(list));
    expect(errorOf(twice).code).toBe('ERROR_PENDING');
    const view = withList(
      (list) => void C.viewStruct('PyObject', C.PyList_GetItem(list, C.PyList_Append(list, list))!),
    );
    expect(errorOf(view).message).toMatch(/When PyList_GetItem .* is not checked/);
  });

  test('is found when it is thrown away, or success is reported', () => {
    const discarding = withList((list) => {
      C.PyList_Append(list, C.Py_None);
    });
    expect(errorOf(discarding).code).toBe('UNCHECKED_RESULT');
    expect(errorOf(withList((list) => [C.PyList_Reverse(list)].length)).code).toBe(
      'UNCHECKED_RESULT',
    );
    const asking = withList((list) => {
      C.PyList_Append(list, C.Py_None);
      return C.PyErr_Occurred() === null ? 0 : -1;
    });
    expect(checkErrorPaths(asking).errorPaths).toHaveLength(2);
  });

  test('is found in a callback, before Python can see it', () => {
    const ignoring = C.functionPointer('inquiry', (list) => C.PyList_Reverse(list) * 0 + 1);
    const silent = C.functionPointer('inquiry', (list) => {
      const status = C.PyList_Reverse(list);
      C.PyErr_Clear();
      return status;
    });
    const messages = [ignoring, silent].map(
      (pointer) => errorOf(withList((list) => C.callPointer('inquiry', pointer, list))).message,
    );
    expect(messages[0]).toMatch(/inquiry callback at .* returns as if all were well/);
    expect(messages[1]).toContain('no error is set');
  });
});

test('wrappers throw MemoryError, which finds a missing `using`', async () => {
  const careless = (): void => {
    const list = PyList.from([]);
    list.append(1.5);
    list.dispose();
  };
  expect(errorOf(careless).message).toMatch(/When PyList.append .* 1 reference leaked/);
  const { errorPaths } = await checkErrorPaths(async () => {
    using list = PyList.from([]);
    list.append(await Promise.resolve(python.minor + 0.5));
  });
  expect(errorPaths.map((path) => path.function)).toContain('PyList_Append');
});
