import { runNodeJson } from '../../support/index.ts';
import { PRELUDE } from '../../threads/support.ts';

/**
 * Defines `Node` in `__main__`: a raw type with one reference, `next`, that takes part in collections
 * and has weak references. `counts` says how often its slots ran. It also goes into Workers as text.
 */
const RAW_TYPES = `
const counts = { freed: 0, cleared: 0 };
const Layout = C.defineStruct({ ob_base: 'PyObject', next: 'PyObject *', weak: 'PyObject *' });
const publish = (name, object) => C.PyModule_AddObject(C.PyImport_AddModule('__main__'), name, object);
const run = (source) => assert.equal(C.PyRun_SimpleString(source), 0);
const read = (expression) => Simple.def(
  \`import __main__\\nexport = lambda text: eval(text, vars(__main__))\`)(expression);
const inPool = (source) => Simple.defAsync(
  'import __main__\\nexport = lambda text: exec(text, vars(__main__))')(source);
const slot = (name, type, body) => ({ slot: C['Py_' + name], pfunc: C.functionPointer(type, body) });
const method = (name, body) => C.PyCFunction_New(
  C.allocStruct('PyMethodDef', { ml_name: name, ml_meth: body, ml_flags: C.METH_O }), null);
const defineRaw = (name, flags, slots) => publish(name, C.PyType_FromSpec(C.allocStruct('PyType_Spec', {
  name: '__main__.' + name,
  basicsize: C.sizeof(Layout),
  flags: C.Py_TPFLAGS_DEFAULT | C.Py_TPFLAGS_BASETYPE | flags,
  slots: C.allocArray('PyType_Slot', [...slots, { slot: C.Py_tp_members, pfunc: C.allocArray('PyMemberDef', [
    { name: 'next', type: C.T_OBJECT, offset: C.offsetof(Layout, 'next') },
    { name: '__weaklistoffset__', type: C.T_PYSSIZET, offset: C.offsetof(Layout, 'weak'), flags: C.READONLY },
  ]) }]),
})));
const defineNode = (name = 'Node', slots = []) => defineRaw(name, C.Py_TPFLAGS_HAVE_GC, [
  ...slots,
  slot('tp_traverse', 'traverseproc', (self, visit, arg) =>
    C.Py_VISIT(C.Py_TYPE(self), visit, arg) || C.Py_VISIT(C.readField(Layout, self, 'next'), visit, arg)),
  slot('tp_clear', 'inquiry', (self) => {
    counts.cleared++;
    C.Py_CLEAR(C.fieldAddress(Layout, self, 'next'));
    return 0;
  }),
  slot('tp_dealloc', 'destructor', (self) => {
    const type = C.Py_TYPE(self);
    C.PyObject_GC_UnTrack(self);
    C.PyObject_ClearWeakRefs(self);
    C.Py_CLEAR(C.fieldAddress(Layout, self, 'next'));
    C.PyObject_GC_Del(self);
    C.Py_DECREF(type);
    counts.freed++;
  }),
]);
const PYTHON = \`
import gc, sys, threading, time, weakref
def in_thread(work):
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
def failure(work):
    try: work()
    except Exception as error: return f'{type(error).__name__}: {error}'
\`;
`;

/** A script that has the above, and `rawWorker(fn)`, which runs a function that has it too. */
export function rawScript(source: string): string {
  return `${PRELUDE}
    process.env.PYTHONMALLOC = 'debug';
    ${RAW_TYPES}
    const rawWorker = (fn) => inWorker(\`async () => {
      const C = await import('\${import.meta.resolve('cpython-ffi/capi')}');
      \${${JSON.stringify(RAW_TYPES)}}
      C.Py_Initialize();
      return (\${fn})();
    }\`);
    ${source}`;
}

/** Runs such a script in a child process, and gives what it passed to `report`. */
export function rawReport<Value = unknown>(source: string): Value {
  return runNodeJson<Value>(rawScript(source));
}
