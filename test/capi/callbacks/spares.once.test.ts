import { expect, test } from 'vitest';
import { outputOf, runNode } from '../../support/index.ts';

test("a Worker makes pointers inside a callback, and gives koffi's callbacks back when it ends", () => {
  const outcome = runNode(`
    import { once } from 'node:events';
    import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
    import * as C from 'cpython-ffi/capi';
    function capacity() {
      const made = [];
      try {
        for (;;) made.push(C.functionPointer('int (*)(void)', () => 0));
      } catch {
        made.forEach(C.freeFunctionPointer);
        return made.length;
      }
    }
    if (isMainThread) {
      const lost = [];
      for (const makesPointers of [false, true]) {
        const before = capacity();
        const worker = new Worker(new URL(import.meta.url), { workerData: makesPointers });
        await once(worker.on('message', console.log), 'exit');
        lost.push(before - capacity());
      }
      console.log(lost[1] - lost[0]);
    } else if (!workerData) {
      C.load();
    } else {
      let inner;
      const outer = C.functionPointer('void (*)(void)', () => {
        inner = C.functionPointer('int (*)(void)', () => -7);
      });
      C.callPointer('void (*)(void)', outer);
      parentPort.postMessage(C.callPointer('int (*)(void)', inner));
      [inner, outer].forEach(C.freeFunctionPointer);
    }`);
  expect(outputOf(outcome)).toBe('-7\n0\n');
});

test('the first pointer of a process can be made in a function that Python calls', () => {
  const outcome = runNode(`
    import { Simple } from 'cpython-ffi';
    import * as C from 'cpython-ffi/capi';
    let pointer;
    Simple.def('export = lambda f: f()')(() => void (pointer = C.functionPointer('lenfunc', () => 3)));
    console.log(C.callPointer('lenfunc', pointer, C.Py_None));`);
  expect(outputOf(outcome)).toBe('3\n');
});
