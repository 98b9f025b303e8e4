import * as C from 'cpython-ffi/capi';
import { expect, test } from 'vitest';
import { python } from '../../support/index.ts';
import { evaluate, execute, held, repr, show, takeError, usePython } from '../macros/raw-python.ts';

usePython();

const specFor = (name: string): C.PyObjectPointer =>
  evaluate(`__import__("importlib.machinery").machinery.ModuleSpec("${name}", None)`);

test('a single-phase module has its functions, constants, exception and types', () => {
  const definition = C.allocStruct('PyModuleDef', {
    m_base: C.PyModuleDef_HEAD_INIT,
    m_name: 'single',
    m_doc: 'One phase.',
    m_size: -1,
    m_methods: C.allocArray('PyMethodDef', [
      {
        ml_name: 'reverse',
        ml_flags: C.METH_VARARGS,
        ml_doc: 'reverse(text, /)\n--\n\nBackwards.',
        ml_meth(_, args) {
          const text = [''];
          return C.PyArg_ParseTuple(args, 's:reverse', text)
            ? C.Py_BuildValue('s', [...text[0]].reverse().join(''))
            : null;
        },
      },
    ]),
  });
  const m = held(C.PyModule_Create(definition));
  const more = C.allocArray('PyMethodDef', [
    { ml_name: 'none', ml_flags: C.METH_NOARGS, ml_meth: C.Py_RETURN_NONE },
  ]);
  const error = C.PyErr_NewExceptionWithDoc('single.Error', 'Ours.', null, null)!;
  expect([
    C.PyModule_AddIntConstant(m, 'SEVEN', 7),
    C.PyModule_AddStringConstant(m, 'NAME', 'é'),
    C.PyModule_AddObject(m, 'Error', error),
    C.PyModule_AddType(m, C.PyList_Type),
    C.PyModule_AddFunctions(m, more),
  ]).toEqual([0, 0, 0, 0, 0]);
  const globals = execute('import inspect', { m });
  expect(show('m.reverse("a😀"), m.SEVEN, m.NAME, m.Error, m.list, m.none()', globals)).toBe(
    "('😀a', 7, 'é', <class 'single.Error'>, <class 'list'>, None)",
  );
  expect(show('m.__doc__, m.reverse.__doc__, str(inspect.signature(m.reverse))', globals)).toBe(
    "('One phase.', 'Backwards.', '(text, /)')",
  );
  expect(show('m.reverse(1)', globals)).toBe(
    'TypeError: reverse() argument 1 must be str, not int',
  );

  expect(C.PyState_FindModule(definition)).toBeNull();
  C.PyState_AddModule(m, definition);
  expect([C.PyState_FindModule(definition), C.PyModule_GetDef(m)]).toEqual([m, definition]);
  expect(C.PyState_RemoveModule(definition)).toBe(0);
});

test('a multi-phase module is created, executed, traversed, cleared and freed', () => {
  const State = C.defineStruct({ cycle: 'PyObject *' });
  const place = (module: C.PyObjectPointer): C.Pointer =>
    C.fieldAddress(State, C.PyModule_GetState(module)!, 'cycle');
  const events = new Set<string>();
  const create = C.functionPointer('PyObject *(*)(PyObject *, PyObject *)', () => {
    events.add('create');
    return C.PyModule_New('created');
  });
  const exec = C.functionPointer('inquiry', (module) => {
    events.add('exec');
    // A tuple cannot be cleared, so only m_clear can break this cycle.
    C.writeValue('PyObject *', place(module), 0, C.PyTuple_Pack(1, module));
    return 0;
  });
  const definition = C.allocStruct('PyModuleDef', {
    m_base: C.PyModuleDef_HEAD_INIT,
    m_name: 'multi',
    m_size: C.sizeof(State),
    m_slots: C.allocArray('PyModuleDef_Slot', [
      { slot: C.Py_mod_create, value: create },
      { slot: C.Py_mod_exec, value: exec },
    ]),
    m_traverse(module, visit, arg) {
      events.add('traverse');
      return C.Py_VISIT(C.readValue('PyObject *', place(module)), visit, arg);
    },
    m_clear(module) {
      events.add('clear');
      C.Py_CLEAR(place(module));
      return 0;
    },
    m_free: () => void events.add('free'),
  });
  const modules = [1, 2].map(() => C.PyModule_FromDefAndSpec(definition, specFor('multi'))!);
  expect(modules.map((module) => C.PyModule_ExecDef(module, definition))).toEqual([0, 0]);
  expect(place(modules[0])).not.toBe(place(modules[1]));
  expect(C.PyModule_GetName(modules[0])).toBe('created');
  modules.forEach(C.Py_DECREF);
  C.PyGC_Collect();
  expect([...events]).toEqual(['create', 'exec', 'traverse', 'clear', 'free']);
});

test('an exception in Py_mod_exec fails the execution', () => {
  const exec = C.functionPointer('inquiry', () => {
    throw new Error('on purpose');
  });
  const m_slots = C.allocArray('PyModuleDef_Slot', [{ slot: C.Py_mod_exec, value: exec }]);
  const definition = C.allocStruct('PyModuleDef', {
    m_base: C.PyModuleDef_HEAD_INIT,
    m_name: 'bad',
    m_slots,
  });
  const module = held(C.PyModule_FromDefAndSpec(definition, specFor('bad')));
  expect([C.PyModule_ExecDef(module, definition), takeError()]).toEqual([
    -1,
    expect.stringContaining('on purpose'),
  ]);
});

if (python.minor >= 15) {
  test('a module and a type are made from PySlot arrays', () => {
    const slots = C.allocArray('PySlot', [
      C.PySlot_STATIC_DATA(C.Py_mod_abi, C.PyABIInfo_VAR()),
      C.PySlot_STATIC_DATA(C.Py_mod_doc, 'From slots.'),
    ]);
    const m = held(C.PyModule_FromSlotsAndSpec(slots, specFor('slotted')));
    const typeSlots = C.allocArray('PySlot', [
      C.PySlot_STATIC_DATA(C.Py_tp_name, 'slotted.Sized'),
      C.PySlot_FUNC(
        C.Py_sq_length,
        C.functionPointer('lenfunc', () => 4),
      ),
    ]);
    const Sized = held(C.PyType_FromSlots(typeSlots));
    expect(show('m.__doc__, len(Sized())', execute('', { m, Sized }))).toBe("('From slots.', 4)");
  });
}

test('a capsule has a name, a context and a destructor, and can be imported', () => {
  const [data, context] = [C.allocString('data'), C.allocString('context')];
  const seen: string[] = [];
  const destructor = C.functionPointer('PyCapsule_Destructor', (capsule) => {
    seen.push(C.PyCapsule_GetName(capsule)!, C.readString(C.PyCapsule_GetContext(capsule)!));
  });
  const capsule = C.PyCapsule_New(data, 'first', null)!;
  C.PyCapsule_SetName(capsule, ['sys', 'sample_capsule'].join('.'));
  C.PyCapsule_SetContext(capsule, context);
  C.PyCapsule_SetDestructor(capsule, destructor);
  gc!();
  expect(repr(capsule)).toContain('"sys.sample_capsule"');
  expect([C.PyCapsule_GetPointer(capsule, 'first'), takeError()]).toEqual([
    null,
    expect.stringContaining('ValueError'),
  ]);
  C.PySys_SetObject('sample_capsule', capsule);
  C.Py_DECREF(capsule);
  expect([C.PyCapsule_Import('sys.sample_capsule', 0), C.PyCapsule_GetDestructor(capsule)]).toEqual(
    [data, destructor],
  );
  C.PySys_SetObject('sample_capsule', null);
  expect(seen).toEqual(['sys.sample_capsule', 'context']);
});
