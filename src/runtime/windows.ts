/** Runs windows.py, which mends what Python on Windows gets wrong because its program is Node. */
import { native } from '../capi/binder.ts';
import { withErrorSetAside } from '../capi/pending-error.ts';
import { realPath } from '../loader/files.ts';
import source from './windows.py';

const Py_file_input = 257;

/** For any thread, as it attaches. It holds the GIL. */
export function adaptToWindows(): void {
  if (process.platform !== 'win32') return;
  withErrorSetAside(() => {
    const globals = native('PyDict_New')()!;
    const paths = [process.execPath, realPath(process.execPath)];
    const call = `\nadapt(${JSON.stringify(paths)})`;
    const result = native('PyRun_StringFlags')(
      source + call,
      Py_file_input,
      globals,
      globals,
      null,
    );
    if (result === null) native('PyErr_WriteUnraisable')(null);
    for (const owned of [result, globals]) native('Py_DecRef')(owned);
  });
}
