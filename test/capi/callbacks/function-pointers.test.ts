import * as C from 'cpython-ffi/capi';
import { expect, onTestFinished, test, vi } from 'vitest';
import { callbackNames, callbackSignature } from '../../../src/capi/declarations.ts';
import { scalarOf } from '../../../src/capi/structs/scalars.ts';
import { outputOf, python, runNode } from '../../support/index.ts';
import { evaluate, execute, outcome, show, takeError, usePython } from '../macros/raw-python.ts';

usePython();

function temporary<Type extends C.FunctionTypeName>(type: Type, callback: C.FunctionOf<Type>) {
  const pointer = C.functionPointer(type, callback);
  onTestFinished(() => C.freeFunctionPointer(pointer));
  return pointer;
}

function fail(): never {
  throw new Error('on purpose');
}

/** Runs `make` from inside a callback, with C frames beneath it. */
function insideCallback<Result>(make: () => Result): Result {
  let result: Result;
  const outer = temporary('void (*)(void)', () => void (result = make()));
  C.callPointer('void (*)(void)', outer);
  return result!;
}

test('a pointer made inside a callback works outside it, however many there are', () => {
  const hash = insideCallback(() =>
    temporary('ssizeobjargproc', (_, index) => (index === -5 ? -2 : 0)),
  );
  expect(C.callPointer('ssizeobjargproc', hash, C.Py_None, -5, null)).toBe(-2);
  expect(
    C.callPointer(
      'lenfunc',
      insideCallback(() => temporary('lenfunc', fail)),
      C.Py_None,
    ),
  ).toBe(-1);
  expect(takeError()).toContain('on purpose');
  const many = insideCallback(() =>
    Array.from({ length: 2000 }, (_, index) => temporary('lenfunc', () => index)),
  );
  expect(many.map((each) => C.callPointer('lenfunc', each, C.Py_None))).toEqual([...many.keys()]);
});

test('every width of number arrives whole, in registers and on the stack', () => {
  const row = ['double', 'signed char', 'float', 'unsigned short', 'long long', 'unsigned int'];
  const values = [0.1, -3, 1.5, 65_535, -(2n ** 60n), 2 ** 32 - 1];
  const [parameters, args] = [row, values].map((each) => Array<unknown>(5).fill(each).flat());
  const call = C.callPointer as (...args: unknown[]) => unknown;
  row.forEach((result, at) => {
    const type = `${result} (*)(${parameters.join(', ')})` as C.FunctionTypeName;
    const callback = vi.fn(() => values[at]);
    expect(call(type, temporary(type, callback as never), ...args)).toBe(values[at]);
    expect(callback).toHaveBeenCalledExactlyOnceWith(...args);
  });
});

test.each([false, true])(
  'every type carries its arguments and result (made in a callback: %s)',
  (isNested) => {
    const sample = (type: string, at: number): unknown =>
      type === 'void'
        ? undefined
        : /^(const )?char \*$/.test(type)
          ? `text ${at}`
          : scalarOf(type)?.kind === 'integer'
            ? at + 1
            : C.Py_None;
    expect(callbackNames().length).toBeGreaterThan(55);
    // This private one returns a struct by value, which no documented one does.
    const names = callbackNames().filter((name) => name !== '_Py_iteritemfunc');
    for (const name of names as C.FunctionTypeName[]) {
      const { result, parameters } = callbackSignature(name, python.minor)!;
      const [args, answer] = [parameters.map(sample), sample(result, 6)];
      const callback = vi.fn(() => answer);
      const call = C.callPointer as (...args: unknown[]) => unknown;
      const make = (): C.Pointer => temporary(name, callback as never);
      expect(call(name, isNested ? insideCallback(make) : make(), ...args), name).toBe(answer);
      expect(callback, name).toHaveBeenCalledExactlyOnceWith(...args);
    }
  },
);

test("a type's own slots can be called", () => {
  const add = C.readField(
    'PyNumberMethods',
    C.readField('PyTypeObject', C.PyLong_Type, 'tp_as_number')!,
    'nb_add',
  )!;
  expect(outcome(C.callPointer('binaryfunc', add, evaluate('2'), evaluate('3')))).toBe('5');
  const vectorcall = C.PyVectorcall_Function(evaluate('len'))!;
  expect(
    outcome(
      C.callPointer('vectorcallfunc', vectorcall, evaluate('len'), [evaluate('"abc"')], 1, null),
    ),
  ).toBe('3');
  expect(() => C.callPointer('binaryfunc', add, ...([null] as never as [null, null]))).toThrow(
    'takes 2 arguments',
  );
  expect(() => C.callPointer('binaryfunc', add, null, 5 as never)).toThrow('Argument 2');
  expect(() => C.callPointer('binaryfunc', null as never, null, null)).toThrow('not NULL');
});

test('calling a pointer takes the GIL', async () => {
  const slot = C.readField('PyTypeObject', C.PyType_Type, 'tp_repr')!;
  await new Promise((resolve) => setImmediate(resolve));
  expect(outcome(C.callPointer('reprfunc', slot, C.PyList_Type))).toBe(`"<class 'list'>"`);
});

test('a function of the C API stands for its own address', () => {
  const hash = C.readField('PyTypeObject', C.PyList_Type, 'tp_hash');
  expect(temporary('hashfunc', C.PyObject_HashNotImplemented)).toBe(hash);
  expect(temporary('freefunc', C.PyObject_Del)).toBe(
    C.readField('PyTypeObject', C.PyBaseObject_Type, 'tp_free'),
  );
});

test("an exception becomes a Python error and the type's failure value", () => {
  expect(C.callPointer('unaryfunc', temporary('unaryfunc', fail), C.Py_None)).toBeNull();
  expect(takeError()).toContain('on purpose');
  for (const type of ['lenfunc', 'inquiry', 'hashfunc'] as const) {
    expect(C.callPointer(type, temporary(type, fail), C.Py_None)).toBe(-1);
    expect(takeError()).toContain('on purpose');
  }
});

test.each([undefined, 5, 'text', Promise.resolve(null)])(
  'a result of %o is an error, not a pointer',
  (result) => {
    expect(
      C.callPointer(
        'unaryfunc',
        temporary('unaryfunc', () => result as never),
        C.Py_None,
      ),
    ).toBeNull();
    expect(takeError()).toContain('The result of a unaryfunc must be a pointer or null');
  },
);

test('an exception in a destructor is unraisable, and the pending error survives', () => {
  const globals = execute(
    'import sys\nseen, old = [], sys.unraisablehook\nsys.unraisablehook = lambda u: seen.append(str(u.exc_value))',
  );
  const capsule = C.PyCapsule_New(1n, null, temporary('PyCapsule_Destructor', fail))!;
  C.PyErr_SetString(C.PyExc_ValueError, 'pending');
  C.Py_DECREF(capsule);
  expect(takeError()).toBe('ValueError: pending');
  evaluate('setattr(sys, "unraisablehook", old)', globals);
  expect(show('seen', globals)).toContain('on purpose');
});

test('an exception in a traversal is printed, since the collector cannot bear a new object', () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => printed.mockRestore());
  expect(
    C.callPointer('traverseproc', temporary('traverseproc', fail), C.Py_None, null, null),
  ).toBe(0);
  expect(printed.mock.calls).toEqual([
    [expect.stringContaining('traverseproc'), new Error('on purpose')],
  ]);
});

test('a pointer may free itself while it runs, but not twice', () => {
  const pointer: C.Pointer = C.functionPointer('lenfunc', () => {
    C.freeFunctionPointer(pointer);
    C.freeFunctionPointer(C.functionPointer('destructor', () => {}));
    return 7;
  });
  expect(C.callPointer('lenfunc', pointer, C.Py_None)).toBe(7);
  expect(() => C.freeFunctionPointer(pointer)).toThrow('freed already');
  expect(() => C.functionPointer('nothing' as 'lenfunc', () => 0)).toThrow(
    'not a type of function pointer',
  );
});

test('running out of pointers is a clear error, and endless recursion is an exception', () => {
  const outcome = runNode(`
    import * as C from 'cpython-ffi/capi';
    C.Py_Initialize();
    const made = [];
    try {
      for (;;) made.push(C.functionPointer('lenfunc', () => 3));
    } catch (error) {
      console.log(made.length > 65_000, error.name, error.message.includes('freeFunctionPointer'));
    }
    made.forEach(C.freeFunctionPointer);
    const endless = C.functionPointer('unaryfunc', (op) => C.callPointer('unaryfunc', endless, op));
    console.log(C.callPointer('unaryfunc', endless, C.Py_None), C.PyErr_Occurred() !== null);
    C.PyErr_Clear();
    C.Py_AtExit(C.functionPointer('void (*)(void)', () => { throw new Error('at exit'); }));
    C.Py_Finalize();`);
  expect(outputOf(outcome)).toBe('true RangeError true\nnull true\n');
  expect(outcome.stderr).toContain('at exit');
});

test('the first pointer of a thread can be made in a function that Python calls', () => {
  const outcome = runNode(`
    import { isMainThread, Worker } from 'node:worker_threads';
    import { Simple } from 'cpython-ffi';
    import * as C from 'cpython-ffi/capi';
    let pointer;
    Simple.def('export = lambda f: f()')(() => void (pointer = C.functionPointer('lenfunc', () => 3)));
    console.log(C.callPointer('lenfunc', pointer, C.Py_None));
    if (isMainThread) new Worker(new URL(import.meta.url));`);
  expect(outputOf(outcome)).toBe('3\n3\n');
});
