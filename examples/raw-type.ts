// A heap type from a PyType_Spec, with members, a computed attribute and garbage collection.
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const Point = C.defineStruct({
  ob_base: 'PyObject',
  x: 'double',
  y: 'double',
  label: 'PyObject *',
});

const initialize = C.functionPointer('initproc', (self, args, kwargs) => {
  const [x, y, label] = [[0], [0], [C.Py_None]];
  if (!C.PyArg_ParseTupleAndKeywords(args, kwargs, 'dd|O', ['x', 'y', 'label'], x, y, label)) {
    return -1;
  }
  C.writeStruct(Point, self, { x: x[0], y: y[0] });
  C.Py_INCREF(label[0]);
  C.Py_XSETREF(C.fieldAddress(Point, self, 'label'), label[0]);
  return 0;
});

// An instance of a heap type owns a reference to its type.
const traverse = C.functionPointer(
  'traverseproc',
  (self, visit, arg) =>
    C.Py_VISIT(C.Py_TYPE(self), visit, arg) ||
    C.Py_VISIT(C.readField(Point, self, 'label'), visit, arg),
);

function clear(self: C.PyObjectPointer): number {
  C.Py_CLEAR(C.fieldAddress(Point, self, 'label'));
  return 0;
}

let freed = 0;
const deallocate = C.functionPointer('destructor', (self) => {
  const type = C.Py_TYPE(self);
  C.PyObject_GC_UnTrack(self);
  clear(self);
  C.callPointer('freefunc', C.readField('PyTypeObject', type, 'tp_free')!, self);
  C.Py_DECREF(type);
  freed++;
});

const members = C.allocArray('PyMemberDef', [
  { name: 'x', type: C.T_DOUBLE, offset: C.offsetof(Point, 'x') },
  { name: 'y', type: C.T_DOUBLE, offset: C.offsetof(Point, 'y') },
  { name: 'label', type: C.T_OBJECT_EX, offset: C.offsetof(Point, 'label') },
]);

const getsets = C.allocArray('PyGetSetDef', [
  {
    name: 'length',
    get(self) {
      const { x, y } = C.readStruct(Point, self);
      return C.PyFloat_FromDouble(Math.hypot(x, y));
    },
  },
]);

const type = C.PyType_FromSpec(
  C.allocStruct('PyType_Spec', {
    name: 'geometry.Point',
    basicsize: C.sizeof(Point),
    flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_BASETYPE | C.Py_TPFLAGS_HAVE_GC,
    slots: C.allocArray('PyType_Slot', [
      { slot: C.Py_tp_doc, pfunc: 'A point in the plane.' },
      { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
      { slot: C.Py_tp_init, pfunc: initialize },
      { slot: C.Py_tp_traverse, pfunc: traverse },
      { slot: C.Py_tp_clear, pfunc: C.functionPointer('inquiry', clear) },
      { slot: C.Py_tp_dealloc, pfunc: deallocate },
      { slot: C.Py_tp_members, pfunc: members },
      { slot: C.Py_tp_getset, pfunc: getsets },
    ]),
  }),
)!;
C.PyObject_SetAttrString(C.PyImport_AddModule('__main__')!, 'Point', type);
C.Py_DECREF(type);

const status = C.PyRun_SimpleString(`
import gc
point = Point(3, y=4)
print(point.x, point.length, flush=True)
point.label = point
del point
gc.collect()
`);
console.log(`freed: ${freed}`);
process.exitCode = status < 0 ? 1 : 0;
