/** A slot's id, or a method's flags, gives a function's type. `tsc -p test` checks the types here. */
import * as C from 'cpython-ffi/capi';
import { beforeAll, expect, test } from 'vitest';
import { python } from '../../support/index.ts';

beforeAll(() => C.Py_Initialize());

/** The `repr` of an expression in which `x` is the object, which is then released. */
function reprWith(x: C.PyObjectPointer, expression: string): string | null {
  const globals = C.Py_BuildValue('{sN}', 'x', x)!;
  const result = C.PyRun_String(`repr(${expression})`, C.Py_eval_input, globals, globals)!;
  const text = C.PyUnicode_AsUTF8(result);
  C.Py_DECREF(result);
  C.Py_DECREF(globals);
  return text;
}

test("a type's slots and methods take plain functions", () => {
  const methods = C.allocArray('PyMethodDef', [
    { ml_name: 'o', ml_flags: C.METH_O, ml_meth: (_, arg) => C.PyObject_Str(arg) },
    { ml_name: 'fast', ml_flags: C.METH_FASTCALL, ml_meth: (_, __, n) => C.PyLong_FromLong(n + 1) },
    { ml_name: 'cls', ml_flags: C.METH_O | C.METH_CLASS, ml_meth: (_, arg) => C.PyObject_Str(arg) },
    {
      ml_name: 'keywords',
      ml_flags: C.METH_VARARGS | C.METH_KEYWORDS,
      ml_meth: (_, __, kwargs) => C.PyDict_Keys(kwargs),
    },
    {
      ml_name: 'names',
      ml_flags: C.METH_FASTCALL | C.METH_KEYWORDS,
      ml_meth: (_, __, n, names) => C.Py_BuildValue('nO', n + 1, names),
    },
    {
      ml_name: 'method',
      ml_flags: C.METH_METHOD | C.METH_FASTCALL | C.METH_KEYWORDS,
      ml_meth: (_, owner, __, ___, names) => C.Py_BuildValue('iO', C.PyType_Check(owner), names),
    },
  ]);
  const slots = C.allocArray('PyType_Slot', [
    { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
    { slot: C.Py_tp_methods, pfunc: methods },
    { slot: C.Py_tp_doc, pfunc: 'Text.' },
    { pfunc: () => 3, slot: C.Py_mp_length },
    { slot: C.Py_sq_item, pfunc: (_, index) => C.PyLong_FromLong(index * 2) },
    { slot: C.Py_nb_add, pfunc: (_, right) => C.PyNumber_Negative(right) },
  ]);
  const type = C.PyType_FromSpec(C.allocStruct('PyType_Spec', { name: 'm.T', slots }))!;
  const uses = 'len(t), t[4], t + 1, t.o(1), t.fast(0), t.cls(2), t.keywords(a=0), t.names(b=0)';
  expect(reprWith(type, `[(${uses}, t.method(c=0)) for t in [x()]][0]`)).toBe(
    "(3, 8, -1, '1', 2, '2', ['a'], (1, ('b',)), (1, ('c',)))",
  );
});

test("a module's slots take plain functions, although their ids are also a type's", () => {
  const m_slots = C.allocArray('PyModuleDef_Slot', [
    { slot: C.Py_mod_exec, value: (module) => C.PyModule_AddIntConstant(module, 'n', 5) },
  ]);
  const module = C.PyModule_New('m')!;
  expect(C.PyModule_ExecDef(module, C.allocStruct('PyModuleDef', { m_slots }))).toBe(0);
  expect(reprWith(module, 'x.n')).toBe('5');
});

test('a PySlot takes a plain function, from 3.15', () => {
  if (python.minor < 15) return expect(() => C.allocArray('PySlot', 1)).toThrow('no C type');
  const slots = C.allocArray('PySlot', [
    C.PySlot_STATIC_DATA(C.Py_tp_name, 'm.T'),
    C.PySlot_FUNC(C.Py_sq_item, (_, index) => C.PyLong_FromLong(index * 2)),
    C.PySlot_FUNC(C.Py_mp_length, () => 3),
  ]);
  expect(reprWith(C.PyType_FromSlots(slots)!, '(x()[4], len(x()))')).toBe('(8, 3)');
});

test('a function of the wrong type does not compile, and a slot for data refuses any', () => {
  const text = (self: C.PyObjectPointer): C.PyObjectPointer | null => C.PyObject_Str(self);
  // @ts-expect-error -- a traversal gives a status
  C.allocArray('PyType_Slot', [{ slot: C.Py_tp_traverse, pfunc: text }]);
  // @ts-expect-error -- so does a module's execution
  C.allocStruct('PyModuleDef_Slot', { slot: C.Py_mod_exec, value: text });
  const fast: C.FunctionOf<'PyCFunctionFast'> = (self) => text(self);
  // @ts-expect-error -- METH_O has no third parameter
  C.allocStruct('PyMethodDef', { ml_flags: C.METH_O, ml_meth: fast });
  // @ts-expect-error -- every convention gives an object
  C.allocArray('PyMethodDef', [{ ml_flags: C.METH_O | C.METH_CLASS, ml_meth: () => 0 }]);
  // @ts-expect-error -- no field has this name
  expect(() => C.allocArray('PyType_Slot', [{ slot: C.Py_tp_str, func: text }])).toThrow('func');
  // @ts-expect-error -- a docstring is no function
  expect(() => C.allocArray('PyType_Slot', [{ slot: C.Py_tp_doc, pfunc: text }])).toThrow('pfunc');

  // In a list made beforehand the ids are plain numbers, which allow any function.
  const prepared = [
    { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
    { slot: C.Py_tp_str, pfunc: text },
  ];
  C.allocArray('PyType_Slot', prepared);
  C.allocArray('PyMethodDef', [{ ml_flags: C.METH_FASTCALL | C.METH_CLASS, ml_meth: fast }]);
});
