/** What the package is compared with itself on: each level against the one below, and sizes. */
import assert from 'node:assert/strict';
import { PyBuffer, PyModule, Simple } from 'cpython-ffi';
import * as C from 'cpython-ffi/capi';
import koffi from 'koffi';
import type { Loop } from './measure.ts';
import type { BenchPython } from './python.ts';

const MEGABYTE = 1_000_000;

const workload = (name: string) => PyModule.import('workloads').getAttr(name);
const handWritten = (python: BenchPython, prototype: string) =>
  koffi.load(python.library).func(prototype);

function viewOf(size: number): Loop {
  const bytes = PyModule.import('mmap').callMethod('mmap', [-1, size]);
  assert.equal(PyBuffer.view(bytes).data.length, size);
  return (count) => {
    for (let i = 0; i < count; i++) PyBuffer.view(bytes);
  };
}

function crossing(value: string | Buffer, toJavaScript: boolean): Loop {
  const object = Simple.toPy(value);
  assert.deepEqual(Simple.fromPy(object), value);
  return (count) => {
    for (let i = 0; i < count; i++) {
      if (toJavaScript) Simple.fromPy(object);
      else Simple.toPy(value).dispose();
    }
  };
}

const largeBytes = (): Buffer => Buffer.alloc(10 * MEGABYTE, 'a');
const largeText = (): string => largeBytes().toString('latin1');

/** Each gives a loop, after the workloads' module has been imported. */
export const ownLoops: Readonly<Record<string, (python: BenchPython) => Loop>> = {
  'koffi PyObject_IsTrue'(python) {
    const isTrue = handWritten(python, 'int PyObject_IsTrue(void *)');
    const { pointer } = workload('prepared');
    assert.equal(isTrue(pointer), 0);
    return (count) => {
      for (let i = 0; i < count; i++) isTrue(pointer);
    };
  },
  'raw PyObject_IsTrue'() {
    const { pointer } = workload('prepared');
    assert.equal(C.PyObject_IsTrue(pointer), 0);
    return (count) => {
      for (let i = 0; i < count; i++) C.PyObject_IsTrue(pointer);
    };
  },
  Py_INCREF() {
    const list = C.PyList_New(0)!;
    return (count) => {
      for (let i = 0; i < count; i++) C.Py_INCREF(list);
      assert.equal(C.Py_REFCNT(list), count + 1);
      C.Py_SET_REFCNT(list, 1);
    };
  },
  Py_TYPE() {
    const list = C.PyList_New(0)!;
    return (count) => {
      let type = null;
      for (let i = 0; i < count; i++) type = C.Py_TYPE(list);
      assert.equal(type, C.PyList_Type);
    };
  },
  PyList_Check() {
    const list = C.PyList_New(0)!;
    return (count) => {
      let lists = 0;
      for (let i = 0; i < count; i++) lists += C.PyList_Check(list);
      assert.equal(lists, count);
    };
  },
  'raw call'() {
    const pointer = workload('empty').intoRaw();
    return (count) => {
      for (let i = 0; i < count; i++) C.Py_DECREF(C.PyObject_CallNoArgs(pointer)!);
    };
  },
  'wrapper call'() {
    const empty = workload('empty');
    assert.ok(empty.call().isNone);
    return (count) => {
      for (let i = 0; i < count; i++) empty.call().dispose();
    };
  },
  def() {
    const add = Simple.def('from workloads import add as export');
    assert.equal(add(1000, 234), 1234);
    return (count) => {
      for (let i = 0; i < count; i++) add(i, 1000);
    };
  },
  'call by name'() {
    assert.equal(Simple.call('workloads', 'add', [1000, 234]), 1234);
    return (count) => {
      for (let i = 0; i < count; i++) Simple.call('workloads', 'add', [i, 1000]);
    };
  },
  'view of 1 kB': () => viewOf(1000),
  'view of 100 MB': () => viewOf(100 * MEGABYTE),
  'view of 1 GB': () => viewOf(1000 * MEGABYTE),
  copy() {
    const [bytes, target] = [largeBytes(), largeBytes()];
    return (count) => {
      for (let i = 0; i < count; i++) bytes.copy(target);
    };
  },
  'bytes to Python': () => crossing(largeBytes(), false),
  'bytes to JavaScript': () => crossing(largeBytes(), true),
  'string to Python': () => crossing(largeText(), false),
  'string to JavaScript': () => crossing(largeText(), true),
};
