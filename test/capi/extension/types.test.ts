import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { evaluate, execute, held, repr, show, takeError, usePython } from '../macros/raw-python.ts';

usePython();

function heapType(
  spec: C.StructInput<'PyType_Spec'>,
  slots: C.StructInput<'PyType_Slot'>[],
): C.PyObjectPointer {
  const whole = { name: 'sample.Thing', flags: C.Py_TPFLAGS_DEFAULT, ...spec };
  return held(
    C.PyType_FromSpec(
      C.allocStruct('PyType_Spec', { ...whole, slots: C.allocArray('PyType_Slot', slots) }),
    ),
  );
}

function describe(...parts: (C.PyObjectPointer | null)[]): C.PyObjectPointer | null {
  return C.PyUnicode_FromString(parts.map(repr).join(' '));
}

function vector(args: C.Pointer, length: C.Integer): (C.PyObjectPointer | null)[] {
  return Array.from({ length: Number(length) }, (_, index) =>
    C.readValue('PyObject *', args, index),
  );
}

test('a method table takes every calling convention', () => {
  const withKeywords: C.FunctionOf<'PyCFunctionWithKeywords'> = (_, args, kwargs) =>
    describe(args, kwargs);
  const methods = C.allocArray('PyMethodDef', [
    { ml_name: 'varargs', ml_flags: C.METH_VARARGS, ml_meth: (_, args) => describe(args) },
    // Without the pointer, the flags say what type the function has.
    {
      ml_name: 'keywords',
      ml_flags: C.METH_VARARGS | C.METH_KEYWORDS,
      ml_meth: withKeywords as never,
    },
    {
      ml_name: 'noargs',
      ml_flags: C.METH_NOARGS,
      ml_meth: (self, unused) => describe(C.Py_TYPE(self), unused),
    },
    { ml_name: 'one', ml_flags: C.METH_O, ml_meth: (_, only) => describe(only) },
    {
      ml_name: 'fast',
      ml_flags: C.METH_FASTCALL,
      ml_meth: C.functionPointer('PyCFunctionFast', (_, args, count) =>
        describe(...vector(args, count)),
      ),
    },
    {
      ml_name: 'fast_keywords',
      ml_flags: C.METH_FASTCALL | C.METH_KEYWORDS,
      ml_meth: C.functionPointer('PyCFunctionFastWithKeywords', (_, args, count, names) =>
        describe(...vector(args, count + C.PyTuple_GET_SIZE(names)), names),
      ),
    },
    {
      ml_name: 'method',
      ml_flags: C.METH_METHOD | C.METH_FASTCALL | C.METH_KEYWORDS,
      ml_meth: C.functionPointer('PyCMethod', (_, definer, args, count, names) =>
        describe(definer, ...vector(args, count), names),
      ),
    },
    {
      ml_name: 'of_class',
      ml_flags: C.METH_CLASS | C.METH_NOARGS,
      ml_meth: (type) => describe(type),
    },
    { ml_name: 'static', ml_flags: C.METH_STATIC | C.METH_O, ml_meth: describe },
  ]);
  const Thing = heapType({ flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_BASETYPE }, [
    { slot: C.Py_tp_methods, pfunc: methods },
  ]);
  const argument = held(C.PyList_New(0));
  const globals = execute('class Sub(Thing): pass\nit = Sub()', { Thing, a: argument });
  for (const [call, expected] of Object.entries({
    'varargs(a, 2)': '([], 2)',
    'keywords(a, b=2)': "([],) {'b': 2}",
    'keywords()': '() NULL',
    'noargs()': "<class 'sample.Sub'> NULL",
    'one(a)': '[]',
    'fast(a, 2)': '[] 2',
    'fast_keywords(1, b=a)': "1 [] ('b',)",
    'method(a)': "<class 'sample.Thing'> [] NULL",
    'of_class()': "<class 'sample.Sub'>",
    'static(a)': 'NULL []',
  })) {
    expect(C.PyUnicode_AsUTF8(evaluate(`it.${call}`, globals))).toBe(expected);
  }
  expect(C.Py_REFCNT(argument)).toBe(2);
});

test('a static type has members, getsets, a method suite and weak references', () => {
  const Cell = C.defineStruct({
    ob_base: 'PyObject',
    count: 'int',
    name: 'PyObject *',
    weaklist: 'PyObject *',
  });
  let freed = 0;
  const type = C.allocStruct('PyTypeObject', {
    ob_base: C.PyVarObject_HEAD_INIT(null, 0),
    tp_name: 'sample.Cell',
    tp_basicsize: C.sizeof(Cell),
    tp_flags: C.Py_TPFLAGS_DEFAULT,
    tp_new: C.PyType_GenericNew,
    tp_hash: C.PyObject_HashNotImplemented,
    tp_weaklistoffset: C.offsetof(Cell, 'weaklist'),
    tp_richcompare: (a, b, op) =>
      C.Py_TYPE(a) === C.Py_TYPE(b)
        ? C.Py_RETURN_RICHCOMPARE(C.readField(Cell, a, 'count'), C.readField(Cell, b, 'count'), op)
        : C.Py_RETURN_NOTIMPLEMENTED(),
    tp_as_sequence: C.allocStruct('PySequenceMethods', {
      sq_length: (self) => C.readField(Cell, self, 'count'),
    }),
    tp_members: C.allocArray('PyMemberDef', [
      { name: 'count', type: C.T_INT, offset: C.offsetof(Cell, 'count'), flags: C.READONLY },
      { name: 'name', type: C.T_OBJECT_EX, offset: C.offsetof(Cell, 'name') },
    ]),
    tp_getset: C.allocArray('PyGetSetDef', [
      {
        name: 'scaled',
        closure: 10n as C.Pointer,
        get: (self, scale) => C.PyLong_FromLong(C.readField(Cell, self, 'count') * Number(scale)),
        set(self, value, scale) {
          C.writeField(Cell, self, 'count', Number(C.PyLong_AsLong(value)) / Number(scale));
          return 0;
        },
      },
    ]),
    tp_dealloc(self) {
      if (C.readField(Cell, self, 'weaklist') !== null) C.PyObject_ClearWeakRefs(self);
      C.Py_CLEAR(C.fieldAddress(Cell, self, 'name'));
      C.PyObject_Del(self);
      freed++;
    },
  });
  expect(C.PyType_Ready(type)).toBe(0);
  const name = held(C.PyList_New(0));
  const globals = execute(
    'import weakref\nc = Cell()\nc.scaled, c.name = 30, name\nref = weakref.ref(c)',
    { Cell: type, name },
  );
  expect(
    show('c.count, c.scaled, len(c), c > Cell(), c == 3, ref() is c, Cell.__hash__', globals),
  ).toBe('(3, 30, 3, True, False, True, None)');
  expect(show('setattr(c, "count", 1)', globals)).toContain('AttributeError');
  expect(show('setattr(c, "scaled", 5)', globals)).toContain('must be an integer');
  C.PyDict_DelItemString(globals, 'c');
  expect([show('ref()', globals), freed, C.Py_REFCNT(name)]).toEqual(['None', 2, 2]);
});

test('objects are allocated and freed by hand, with and without the collector', () => {
  const Row = C.defineStruct({ ob_base: 'PyVarObject', items: 'double[]' });
  const spec = { basicsize: C.sizeof(Row), itemsize: C.sizeof('double') };
  const traverse = C.functionPointer('traverseproc', (self, visit, arg) =>
    C.Py_VISIT(C.Py_TYPE(self), visit, arg),
  );
  const plain = heapType(spec, []);
  const collected = heapType({ ...spec, flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_HAVE_GC }, [
    { slot: C.Py_tp_traverse, pfunc: traverse },
  ]);
  const counts = (): number[] => [plain, collected].map(C.Py_REFCNT);
  const before = counts();

  const tracked = C.PyObject_GC_Resize(C.PyObject_GC_NewVar(collected, 1)!, 3)!;
  C.PyObject_GC_Track(tracked);
  const rows = [
    C.PyObject_NewVar(plain, 3)!,
    C.PyObject_InitVar(C.PyObject_Malloc(C.sizeof(Row) + 24)!, plain, 3)!,
    tracked,
  ];
  for (const row of rows) {
    C.writeField(Row, row, 'items', [1, 2, 3]);
    expect([
      C.Py_SIZE(row),
      C.Py_REFCNT(row),
      C.readValue('double', C.readField(Row, row, 'items'), 2),
    ]).toEqual([3, 1, 3]);
  }
  expect([C.PyObject_GC_IsTracked(tracked), C.sizeof(Row)]).toEqual([1, C.sizeof('PyVarObject')]);
  const single = [
    C.PyObject_New(plain)!,
    C.PyObject_Init(C.PyObject_Malloc(C.sizeof(Row))!, plain)!,
    C.PyObject_GC_New(collected)!,
  ];
  for (const op of single) C.Py_SET_SIZE(op, 0);
  expect(counts()).toEqual([before[0] + 4, before[1] + 2]);
  [...rows, ...single].forEach(C.Py_DECREF);
  expect(counts()).toEqual(before);
});

test('a finalizer and a deallocator leave a pending error alone, even when they throw', () => {
  const globals = execute(
    'import sys\nseen, old = [], sys.unraisablehook\nsys.unraisablehook = lambda u: seen.append(1)',
  );
  const events: string[] = [];
  const finalize = C.functionPointer('destructor', () => {
    const [type, value, traceback]: C.Output<C.PyObjectPointer>[] = [[null], [null], [null]];
    C.PyErr_Fetch(type, value, traceback);
    events.push(show('"finalize"', globals));
    C.PyErr_Restore(type[0], value[0], traceback[0]);
  });
  const deallocate = C.functionPointer('destructor', (self) => {
    if (C.PyObject_CallFinalizerFromDealloc(self) < 0) return;
    const type = C.Py_TYPE(self);
    C.PyObject_Del(self);
    C.Py_DECREF(type);
    events.push('dealloc');
    throw new Error('on purpose');
  });
  const type = heapType({}, [
    { slot: C.Py_tp_finalize, pfunc: finalize },
    { slot: C.Py_tp_dealloc, pfunc: deallocate },
  ]);
  const op = C.PyObject_New(type)!;
  C.PyErr_SetString(C.PyExc_ValueError, 'pending');
  C.Py_DECREF(op);
  expect([takeError(), events]).toEqual(['ValueError: pending', ["'finalize'", 'dealloc']]);
  expect(show('setattr(sys, "unraisablehook", old) or seen', globals)).toBe('[1]');
});
