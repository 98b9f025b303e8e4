/** What the package is compared with itself on: each level against the one below, and sizes. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { defineType, PyBuffer, PyModule, PyObject, Simple } from 'cpython-ffi';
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

/** A type whose every attribute is 1, by a raw slot. */
function rawGetattro(): Loop {
  const pfunc = C.functionPointer('getattrofunc', () => C.PyLong_FromLong(1));
  const slots = C.allocArray('PyType_Slot', [{ slot: C.Py_tp_getattro, pfunc }]);
  const type = C.PyType_FromSpec(C.allocStruct('PyType_Spec', { name: 'bench.Raw', slots }));
  const owner = PyObject.fromNew(C.PyObject_CallNoArgs(type!)!);
  return (count) => assert.equal(Simple.call('workloads', 'read_attribute', [owner, count]), 1);
}

function definedMethod(): Loop {
  const type = defineType('Counter', { methods: { next: (_self, n: number) => n + 1 } });
  const next = type.call().getAttr('next');
  assert.equal(Simple.call('workloads', 'call_back', [next, 100]), 5050);
  return (count) => Simple.call('workloads', 'call_back', [next, count]);
}

function emptyCalls(): Loop {
  const empty = Simple.def('from workloads import empty as export');
  return (count) => {
    for (let i = 0; i < count; i++) empty();
  };
}

function besideThread(isBusy: boolean): Loop {
  Simple.call('workloads', 'start_thread', [isBusy]);
  return emptyCalls();
}

const CALLING_WORKER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const empty = require(workerData).Simple.def('export = lambda: None');
  parentPort.on('message', (count) => {
    for (let i = 0; i < count; i++) empty();
    parentPort.postMessage(count);
  });`;

/** One operation is a call by each Worker. */
async function twoWorkers(): Promise<Loop> {
  const workerData = createRequire(import.meta.url).resolve('cpython-ffi');
  const workers = [1, 2].map(() => new Worker(CALLING_WORKER, { eval: true, workerData }));
  const loop: Loop = async (count) => {
    for (const worker of workers) worker.postMessage(count);
    await Promise.all(workers.map((worker) => once(worker, 'message')));
  };
  await loop(1);
  return loop;
}

const largeBytes = (): Buffer => Buffer.alloc(10 * MEGABYTE, 'a');
const largeText = (): string => largeBytes().toString('latin1');

/** Each gives a loop, after the workloads' module has been imported. */
export const ownLoops: Readonly<Record<string, (python: BenchPython) => Loop | Promise<Loop>>> = {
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
  'raw tp_getattro': rawGetattro,
  'a method of defineType': definedMethod,
  'empty call alone': emptyCalls,
  'empty call beside an idle thread': () => besideThread(false),
  'empty call beside a busy thread': () => besideThread(true),
  'an empty call in each of two Workers': twoWorkers,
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
