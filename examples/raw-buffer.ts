// The buffer slots: a type that lends its array of doubles to memoryview, numpy and the like.
import * as C from 'cpython-ffi/capi';

C.Py_Initialize();

const Samples = C.defineStruct({
  ob_base: 'PyObject',
  data: 'double *',
  length: 'Py_ssize_t',
  exports: 'int',
});
const ITEM_SIZE = C.sizeof('double');

const slots = C.allocArray('PyType_Slot', [
  { slot: C.Py_tp_new, pfunc: C.PyType_GenericNew },
  {
    slot: C.Py_tp_init,
    pfunc(object, args) {
      const self = C.viewStruct(Samples, object);
      const length = [0];
      if (!C.PyArg_ParseTuple(args, 'H', length)) return -1;
      if (self.exports > 0) {
        C.PyErr_SetString(C.PyExc_BufferError, 'the samples are in use');
        return -1;
      }
      const data = C.PyMem_Calloc(length[0], ITEM_SIZE);
      if (data === null) {
        C.PyErr_NoMemory();
        return -1;
      }
      C.PyMem_Free(self.data);
      self.data = data;
      self.length = length[0];
      return 0;
    },
  },
  {
    slot: C.Py_bf_getbuffer,
    pfunc(object, buffer, flags) {
      const self = C.viewStruct(Samples, object);
      // This describes the memory as bytes, and gives the buffer a reference to the object.
      const size = self.length * ITEM_SIZE;
      if (C.PyBuffer_FillInfo(buffer, object, self.data, size, 0, flags) < 0) return -1;
      const view = C.viewStruct('Py_buffer', buffer);
      view.itemsize = ITEM_SIZE;
      if (flags & C.PyBUF_FORMAT) view.format = 'd';
      if (flags & C.PyBUF_ND) view.shape = C.fieldAddress(Samples, object, 'length');
      self.exports++;
      return 0;
    },
  },
  // Python releases the buffer's reference itself.
  { slot: C.Py_bf_releasebuffer, pfunc: (object) => void C.viewStruct(Samples, object).exports-- },
  {
    slot: C.Py_tp_dealloc,
    pfunc(object) {
      const type = C.Py_TYPE(object);
      C.PyMem_Free(C.viewStruct(Samples, object).data);
      C.PyObject_Free(object);
      C.Py_DECREF(type);
    },
  },
]);

function install(): number {
  const main = C.PyImport_AddModule('__main__');
  const spec = { name: 'audio.Samples', basicsize: C.sizeof(Samples), slots };
  const type = main && C.PyType_FromSpec(C.allocStruct('PyType_Spec', spec));
  if (main === null || type === null) return -1;
  const status = C.PyModule_AddType(main, type);
  C.Py_DECREF(type);
  return status;
}

const PROGRAM = `
samples = Samples(3)
with memoryview(samples) as view:
    view[1] = 0.5
    print(view.format, view.tolist())
    try:
        samples.__init__(4)
    except BufferError as error:
        print(error)
samples.__init__(4)
print(len(bytes(samples)), flush=True)
del samples
`;

if (install() < 0 || C.PyRun_SimpleString(PROGRAM) < 0) {
  C.PyErr_Print();
  process.exitCode = 1;
}
