import { expect } from 'vitest';
import { needs, runNodeJson } from '../../support/index.ts';
import { rawScript } from './scripts.ts';

// Only a debug build asserts that every object which the collector tracks has a reference.
needs('debug').test(
  'a Worker may be terminated as a destructor begins, deferred or not',
  ({ python }) => {
    const source = rawScript(`
    C.Py_Initialize();
    run(PYTHON);
    const left = [];
    for (const dropping of ['Stuck()', 'in_thread([Stuck()].clear)']) {
      run(\`dropping = '\${dropping}'\`);
      const worker = rawWorker(() => {
        defineRaw('Stuck', C.Py_TPFLAGS_HAVE_GC, [
          slot('tp_traverse', 'traverseproc', () => 0),
          slot('tp_dealloc', 'destructor', () => {
            parentPort.postMessage('inside');
            for (;;);
          }),
        ]);
        run('exec(dropping)');
        return new Promise(() => setInterval(() => {}, 1000));
      });
      await answerOf(worker);
      await worker.terminate();
      run('gc.collect()');
      left.push(read('sum(type(each).__name__ == "Stuck" for each in gc.get_objects())'));
    }
    report(left);`);
    expect(runNodeJson(source, { python })).toEqual([0, 0]);
  },
);
