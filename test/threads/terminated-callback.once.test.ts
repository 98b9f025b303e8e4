import { expect } from 'vitest';
import { needs, outputOf, runNode } from '../support/index.ts';

needs('debug').test(
  'a Worker may be terminated in a callback while an error is set',
  ({ python }) => {
    const source = `
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    import { Simple } from 'cpython-ffi';
    import * as C from 'cpython-ffi/capi';
    if (isMainThread) {
      C.Py_Initialize();
      const worker = new Worker(new URL(import.meta.url));
      worker.on('message', () => worker.terminate());
      worker.on('exit', () => console.log(Simple.call('builtins', 'abs', [-1])));
    } else {
      Simple.def('export = lambda f: f(key=1)')(() => {
        C.PyErr_SetString(C.PyExc_KeyError, 'pending');
        parentPort.postMessage('inside');
        for (;;);
      });
    }`;
    expect(outputOf(runNode(source, { python }))).toBe('1\n');
  },
);
