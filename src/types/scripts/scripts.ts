/** Running source as a script, whose definitions can be pickled. The two .py files here say how. */
import * as C from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { helperModule } from '../calls/helper-module.ts';
import { callLent, Lent } from '../calls/operations.ts';
import type { PyObject } from '../object.ts';
import { withNew } from '../values/values.ts';
import mainSource from './main-module.py';
import picklingSource from './pickling.py';

const mainModule = helperModule('main module', mainSource);

/** The globals of pickling.py. */
export const pickling: (global: string) => PyObjectPointer = helperModule(
  'pickling',
  picklingSource,
);

/** Has `multiprocessing` refuse the functions of a module that no other process can import. */
export function guardPickling(): void {
  C.Py_DECREF(callLent(pickling('prepare')));
}

/** Runs `body` while a dict of globals stands for the module `__main__`. */
export function asMainModule(globals: PyObject, body: () => void): void {
  const running = withNew(callLent(pickling('prepare')), (elders) =>
    callLent(mainModule('begin'), globals, new Lent(elders)),
  );
  try {
    body();
  } finally {
    withNew(running, () => C.Py_DECREF(callLent(mainModule('end'), new Lent(running))));
  }
}
