// Catches a Python exception, prints it with the `traceback` module and walks its frames.
import { PyBaseException, PyModule, PythonError, scope } from 'cpython-ffi';

scope(() => {
  try {
    PyModule.import('json').callMethod('loads', ['{"unfinished": ']);
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    const exception = error.exception.cast(PyBaseException);
    const traceback = exception.getTraceback();

    PyModule.import('traceback').callMethod(
      'print_exception',
      [exception.getType(), exception, traceback],
      { file: PyModule.import('sys').getAttr('stdout') },
    );

    for (let entry = traceback; entry !== null; entry = entry.getNext()) {
      console.log(`${entry.getFrame().getCode().name}, line ${entry.line}`);
    }
    // `error.traceback` has the same text, with no further call.
    console.log(error.typeName, 'is a ValueError:', error.matches('ValueError'));
  }
});
