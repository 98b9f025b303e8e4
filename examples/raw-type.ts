// A heap type from a PyType_Spec, with members, a computed attribute and garbage collection.
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const Point = C.defineStruct({
  ob_base: 'PyObject',
  x: 'double',
  y: 'double',
  label: 'PyObject *',
});

const point = (self: C.PyObjectPointer) => C.viewStruct(Point, self);

const initialize: C.FunctionOf<'initproc'> = (self, args, kwargs) => {
  const [x, y, label] = [[0], [0], [C.Py_None]];
  if (!C.PyArg_ParseTupleAndKeywords(args, kwargs, 'dd|O', ['x', 'y', 'label'], x, y, label)) {
    return -1;
  }
  C.writeStruct(Point, self, { x: x[0], y: y[0] });
  C.Py_INCREF(label[0]);
  C.Py_XSETREF(C.fieldAddress(Point, self, 'label'), label[0]);
  return 0;
};

// An instance of a heap type owns a reference to its type.
const traverse: C.FunctionOf<'traverseproc'> = (self, visit, arg) =>
  C.Py_VISIT(C.Py_TYPE(self), visit, arg) || C.Py_VISIT(point(self).label, visit, arg);

function clear(self: C.PyObjectPointer): number {
  C.Py_CLEAR(C.fieldAddress(Point, self, 'label'));
  return 0;
}

let freed = 0;
function deallocate(self: C.PyObjectPointer): void {
  const type = C.Py_TYPE(self);
  C.PyObject_GC_UnTrack(self);
  clear(self);
  C.callPointer('freefunc', C.readField('PyTypeObject', type, 'tp_free')!, self);
  C.Py_DECREF(type);
  freed++;
}

const members = C.allocArray('PyMemberDef', [
  { name: 'x', type: C.T_DOUBLE, offset: C.offsetof(Point, 'x') },
  { name: 'y', type: C.T_DOUBLE, offset: C.offsetof(Point, 'y') },
  { name: 'label', type: C.T_OBJECT_EX, offset: C.offsetof(Point, 'label') },
]);

const getsets = C.allocArray('PyGetSetDef', [
  {
    name: 'length',
    get(self) {
      const { x, y } = point(self);
      return C.PyFloat_FromDouble(Math.hypot(x, y));
    },
  },
]);

const spec = C.allocStruct('PyType_Spec', {
  name: 'geometry.Point',
  basicsize: C.sizeof(Point),
  flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_BASETYPE | C.Py_TPFLAGS_HAVE_GC,
  slots: C.allocArray('PyType_Slot', [
    { slot: C.Py_tp_doc, pfunc: 'A point in the plane.' },
    { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
    { slot: C.Py_tp_init, pfunc: initialize },
    { slot: C.Py_tp_traverse, pfunc: traverse },
    { slot: C.Py_tp_clear, pfunc: clear },
    { slot: C.Py_tp_dealloc, pfunc: deallocate },
    { slot: C.Py_tp_members, pfunc: members },
    { slot: C.Py_tp_getset, pfunc: getsets },
  ]),
});

function install(): number {
  const main = C.PyImport_AddModule('__main__');
  const type = main && C.PyType_FromSpec(spec);
  if (main === null || type === null) return -1;
  const status = C.PyModule_AddType(main, type);
  C.Py_DECREF(type);
  return status;
}

const PROGRAM = `
import gc
point = Point(3, y=4)
print(point.x, point.length, flush=True)
point.label = point
del point
gc.collect()
`;

if (install() < 0 || C.PyRun_SimpleString(PROGRAM) < 0) {
  C.PyErr_Print();
  process.exitCode = 1;
}
console.log(`freed: ${freed}`);
