/** A user's program that touches every level, and what it must print wherever it runs. */
import { expect } from 'vitest';
import { outputOf, python, type Outcome } from '../support/index.ts';

const body = `
const { PyList, PyObject, PythonError, Simple } = top;
const found = {};
found.type = Simple.call('mimetypes', 'guess_type', ['page.html']);
found.sum = Simple.call('builtins', 'sum', [[1, 2, 3]]);
found.version = Simple.call('platform', 'python_version', []);
found.callback = Simple.call('functools', 'reduce', [(a, b) => a * b, [2, 3, 7]]);
try {
  Simple.call('json', 'loads', ['{']);
} catch (error) {
  found.error = [error instanceof PythonError, error.traceback.split('\\n')[0]];
}

const pointer = C.PyList_New(0);
C.PyList_Append(pointer, C.Py_None);
const list = PyObject.fromBorrowed(pointer).cast(PyList);
found.list = list.toString();
found.counts = [C.Py_REFCNT(pointer)];
list.dispose();
found.counts.push(C.Py_REFCNT(pointer));
C.Py_DECREF(pointer);

// A later tick, so that the GIL is given up and taken again.
setTimeout(() => {
  found.digest = Simple.def('import hashlib\\nexport = lambda b: hashlib.sha256(b).hexdigest()[:8]')(
    new TextEncoder().encode('abc'),
  );
  console.log(JSON.stringify(found));
});
`;

export const mainJob = {
  'main.mjs': `import * as top from 'cpython-ffi';\nimport * as C from 'cpython-ffi/capi';${body}`,
  'main.cjs': `const top = require('cpython-ffi');\nconst C = require('cpython-ffi/capi');${body}`,
};

export function expectMainJobDone(outcome: Outcome, version = python.version): void {
  expect(JSON.parse(outputOf(outcome))).toEqual({
    type: ['text/html', null],
    sum: 6,
    version,
    callback: 42,
    error: [true, 'Traceback (most recent call last):'],
    list: '[None]',
    counts: [2, 1],
    digest: 'ba7816bf',
  });
  expect(outcome.stderr).toBe('');
}
