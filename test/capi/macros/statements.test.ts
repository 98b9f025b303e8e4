import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { macros } from '../../../api/macros/index.ts';
import { implementationOf } from '../../../src/capi/implementations.ts';
import { outputOf, python, runNode } from '../../support/index.ts';
import { evaluate, execute, held, show, usePython } from './raw-python.ts';
import { thread } from '../../../src/state/thread.ts';

usePython();

test('every macro row has an implementation', () => {
  expect(macros.filter(({ name }) => implementationOf(name) === undefined)).toEqual([]);
});

test('the last Py_DECREF runs the destructor', () => {
  const globals = execute('log = []\nclass Noisy:\n def __del__(self): log.append(1)');
  const op = C.PyObject_CallNoArgs(evaluate('Noisy', globals))!;
  C.Py_INCREF(op);
  C.Py_DECREF(op);
  expect(show('log', globals)).toBe('[]');
  C.Py_DECREF(op);
  expect(show('log', globals)).toBe('[1]');
});

test('NULL is an exception for the macros that cannot take it', () => {
  const nothing = null as unknown as C.PyObjectPointer;
  for (const macro of [C.Py_INCREF, C.Py_DECREF, C.Py_TYPE, C.PyList_Check]) {
    expect(() => macro(nothing)).toThrow(TypeError);
  }
  expect(() => C.Py_SETREF([null], null)).toThrow('Use Py_XSETREF');
  expect([C.Py_XINCREF(null), C.Py_XDECREF(null), C.Py_CLEAR([null])]).toHaveLength(3);
});

test('Py_CLEAR empties the variable before the destructor can see it', () => {
  const place: C.Output<C.PyObjectPointer> = [null];
  const seen: unknown[] = [];
  const destructor = C.functionPointer('PyCapsule_Destructor', () => void seen.push(place[0]));
  place[0] = C.PyCapsule_New(1n, null, destructor);
  C.Py_CLEAR(place);
  C.freeFunctionPointer(destructor);
  expect(seen).toEqual([null]);
});

test('the ALLOW_THREADS macros give the GIL up and take it back', () => {
  const seen = [];
  for (const macro of [
    C.Py_BEGIN_ALLOW_THREADS,
    C.Py_BLOCK_THREADS,
    C.Py_UNBLOCK_THREADS,
    C.Py_END_ALLOW_THREADS,
  ]) {
    macro();
    seen.push(thread.holdsGil);
  }
  expect(seen).toEqual([false, true, false, true]);
  expect(C.Py_END_ALLOW_THREADS).toThrow('no Py_BEGIN_ALLOW_THREADS');
});

test('critical sections exist where C has them, and change nothing', () => {
  const op = held(C.PyList_New(0));
  const section = (): number => {
    C.Py_BEGIN_CRITICAL_SECTION(op);
    C.Py_END_CRITICAL_SECTION();
    return C.Py_REFCNT(op);
  };
  if (python.minor >= 13) expect(section()).toBe(1);
  else expect(section).toThrow('3.13');
});

test('the macros that work on names and C types', () => {
  const module = held(C.PyModule_New('sample'));
  const [LIMIT, GREETING] = [7, 'hi'];
  expect([
    C.PyModule_AddIntMacro(module, { LIMIT }),
    C.PyModule_AddStringMacro(module, { GREETING }),
  ]).toEqual([0, 0]);
  expect(show('m.LIMIT, m.GREETING', execute('', { m: module }))).toBe("(7, 'hi')");
  expect(() => C.PyModule_AddIntMacro(module, LIMIT as never)).toThrow('braces');
  expect([C.Py_ABS(-2), C.Py_ABS(-2n), C.Py_MIN(1, 2), C.Py_MAX(1n, 2n)]).toEqual([2, 2n, 1, 2n]);
  expect([
    C.Py_MEMBER_SIZE('PyDateTime_Date', 'data'),
    C.Py_ARRAY_LENGTH([1]),
    C.PyDoc_STR('a'),
  ]).toEqual([4, 1, 'a']);
  expect(C.Py_ARITHMETIC_RIGHT_SHIFT('long long', -(2 ** 40) - 1, 8)).toBe(-(2 ** 32) - 1);
  expect(() => C.Py_SAFE_DOWNCAST(2 ** 31, 'Py_ssize_t', 'int')).toThrow(RangeError);
  expect(C.Py_UNREACHABLE).toThrow('reached');
  expect(() => C.Py_RETURN_RICHCOMPARE(1, 2, 6)).toThrow(RangeError);
  expect(() => C.PyUnicode_WRITE(1, C.Py_None, 0, 256)).toThrow(RangeError);
});

test('datetime imports itself, spares a pending error, and works again after a restart', () => {
  // 3.12 aborts on importing datetime after a restart, in a plain C program too.
  const restart = python.minor === 12 ? '' : 'C.Py_Finalize(); C.Py_Initialize();';
  const outcome = runNode(`
    import * as C from 'cpython-ffi/capi';
    const text = (op) => C.PyUnicode_AsUTF8(C.PyObject_Str(op));
    C.Py_Initialize();
    C.PyErr_SetString(C.PyExc_KeyError, 'pending');
    console.log(C.PyDateTimeAPI, C.PyDate_Check(C.Py_None), C.PyErr_Occurred() === C.PyExc_KeyError);
    C.PyErr_Clear();
    console.log(text(C.PyDateTime_TimeZone_UTC), text(C.PyDateTime_DeltaType));
    ${restart}
    console.log(text(C.PyDate_FromDate(2024, 2, 29)));`);
  expect(outputOf(outcome)).toBe("null 0 true\nUTC <class 'datetime.timedelta'>\n2024-02-29\n");
});
