/** One JavaScript thread's raw types, defined types and functions, with a count of what is alive. */
import { defineType, PyObject, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';

const Layout = C.defineStruct({
  ob_base: 'PyObject',
  next: 'PyObject *',
  weak: 'PyObject *',
  finalized: 'int',
});

function slot<Type extends C.FunctionTypeName>(id: number, type: Type, body: C.FunctionOf<Type>) {
  return { slot: id, pfunc: C.functionPointer(type, body) };
}

type Slot = { slot: number; pfunc: C.Pointer };

function newType(name: string, flags: number, slots: Slot[]): PyObject {
  const spec = C.allocStruct('PyType_Spec', {
    name: `soak.${name}`,
    basicsize: C.sizeof(Layout),
    flags: C.Py_TPFLAGS_DEFAULT | flags,
    slots: C.allocArray('PyType_Slot', slots),
  });
  return PyObject.fromNew(C.PyType_FromSpec(spec));
}

function newFunction(body: () => C.PyObjectPointer | null): PyObject {
  const fields = { ml_name: 'make', ml_meth: body, ml_flags: C.METH_NOARGS };
  return PyObject.fromNew(C.PyCFunction_New(C.allocStruct('PyMethodDef', fields), null));
}

export class Extensions {
  /** For each kind, how many were made and are not yet freed. */
  readonly alive = { node: 0, defined: 0, capsule: 0, module: 0, view: 0 };
  readonly faults: string[] = [];

  /** `interfere` runs inside calls and destructors. It may do anything, and may throw. */
  constructor(readonly interfere: () => void) {}

  /** Gives the makers to the current interpreter's `world` module. */
  offer(owner: number): void {
    const finalize = slot(C.Py_tp_finalize, 'destructor', (self) => {
      if (C.readField(Layout, self, 'finalized') !== 0) this.faults.push('finalized twice');
      C.writeField(Layout, self, 'finalized', 1);
    });
    const makers = {
      node: this.#nodeType([]),
      final: this.#nodeType([finalize]),
      exporter: this.#exporterType(),
      capsule: this.#capsuleMaker(),
      module: this.#moduleMaker(),
      defined: this.#definedType(),
      function: Simple.toPy(() => (number: number) => this.#negate(number)),
    };
    for (const [kind, maker] of Object.entries(makers)) {
      Simple.call('world', 'offer', [owner, kind, maker]);
      maker.dispose();
    }
  }

  #negate(number: number): number {
    this.interfere();
    return -number;
  }

  #nodeType(extra: Slot[]): PyObject {
    const clear = (self: C.PyObjectPointer): number => {
      C.Py_CLEAR(C.fieldAddress(Layout, self, 'next'));
      return 0;
    };
    const negate: C.FunctionOf<'PyCFunction'> = (_self, number) => {
      this.interfere();
      return C.PyNumber_Negative(number);
    };
    const members = C.allocArray('PyMemberDef', [
      { name: 'next', type: C.T_OBJECT, offset: C.offsetof(Layout, 'next') },
      {
        name: '__weaklistoffset__',
        type: C.T_PYSSIZET,
        offset: C.offsetof(Layout, 'weak'),
        flags: C.READONLY,
      },
    ]);
    const methods = [{ ml_name: 'negate', ml_meth: negate, ml_flags: C.METH_O }];
    return newType('Node', C.Py_TPFLAGS_BASETYPE | C.Py_TPFLAGS_HAVE_GC, [
      ...extra,
      { slot: C.Py_tp_members, pfunc: members },
      { slot: C.Py_tp_methods, pfunc: C.allocArray('PyMethodDef', methods) },
      slot(C.Py_sq_length, 'lenfunc', () => 3),
      slot(C.Py_tp_clear, 'inquiry', clear),
      slot(C.Py_tp_new, 'newfunc', (type) => {
        this.alive.node++;
        return C.PyType_GenericAlloc(type, 0);
      }),
      slot(
        C.Py_tp_traverse,
        'traverseproc',
        (self, visit, arg) =>
          C.Py_VISIT(C.Py_TYPE(self), visit, arg) ||
          C.Py_VISIT(C.readField(Layout, self, 'next'), visit, arg),
      ),
      slot(C.Py_tp_dealloc, 'destructor', (self) => {
        const type = C.Py_TYPE(self);
        if (C.PyObject_CallFinalizerFromDealloc(self) < 0) return;
        C.PyObject_GC_UnTrack(self);
        C.PyObject_ClearWeakRefs(self);
        clear(self);
        C.PyObject_GC_Del(self);
        C.Py_DECREF(type);
        this.alive.node--;
      }),
    ]);
  }

  #exporterType(): PyObject {
    const type = newType('Exporter', 0, []);
    const bytes = C.allocString('soak');
    C.writeStruct('PyBufferProcs', C.readField('PyTypeObject', type.pointer, 'tp_as_buffer')!, {
      bf_getbuffer: (self, view, flags) => {
        this.alive.view++;
        return C.PyBuffer_FillInfo(view, self, bytes, 4, 1, flags);
      },
      bf_releasebuffer: () => void this.alive.view--,
    });
    return type;
  }

  #capsuleMaker(): PyObject {
    const destructor = C.functionPointer('PyCapsule_Destructor', (capsule) => {
      C.freeMemory(C.PyCapsule_GetPointer(capsule, null));
      this.alive.capsule--;
      this.interfere();
    });
    return newFunction(() => {
      this.alive.capsule++;
      return C.PyCapsule_New(C.allocString('held'), null, destructor);
    });
  }

  /** The state of each module is a list that holds the module. */
  #moduleMaker(): PyObject {
    const clear = (module: C.PyObjectPointer): number => {
      C.Py_CLEAR(C.PyModule_GetState(module)!);
      return 0;
    };
    const definition = C.allocStruct('PyModuleDef', {
      m_base: C.PyModuleDef_HEAD_INIT,
      m_name: 'made',
      m_size: C.sizeof('PyObject *'),
      m_traverse: (module, visit, arg) =>
        C.Py_VISIT(C.readValue('PyObject *', C.PyModule_GetState(module)!, 0), visit, arg),
      m_clear: clear,
      m_free: (module) => void (clear(module), this.alive.module--),
    });
    let made = 0;
    return newFunction(() => {
      this.alive.module++;
      const module = C.PyModule_Create(definition)!;
      const state = C.Py_BuildValue('[O]', made++ % 2 === 0 ? module : C.Py_None);
      C.writeValue('PyObject *', C.PyModule_GetState(module)!, 0, state);
      return module;
    });
  }

  #definedType(): PyObject {
    using base = Simple.def<[], PyObject>('export = lambda: type("Base", (), {})')();
    return defineType('soak.Defined', {
      base,
      init: () => ({ serial: this.alive.defined++ }),
      release: () => void this.alive.defined--,
      methods: { negate: (_self, number: number) => this.#negate(number), __len__: () => 3 },
    });
  }
}
