/** Python's `with` statement, around a JavaScript function. */
import { PyErr_GetRaisedException } from '../../capi/backports/index.ts';
import * as C from '../../capi/index.ts';
import { isPromise } from '../../loader/realms.ts';
import { operation, outsideOperation } from '../../runtime/operation.ts';
import { raiseInPython } from '../errors/error.ts';
import { borrow } from '../errors/results.ts';
import type { PyObject } from '../object.ts';
import { withNew } from '../values/values.ts';
import source from './context-manager.py';
import { helperModule } from './helper-module.ts';
import { callLent, checkFunction, lend, Lent, takeTruth } from './operations.ts';

const helper = helperModule('context managers', source);

export function runWith(manager: PyObject, body: (value: PyObject) => unknown): unknown {
  checkFunction(body, 'The body of with()');
  lend(manager);
  const [leave, value] = withNew(callLent(helper('enter'), manager), (pair) => [
    // An asynchronous body may outlive the enclosing scope, and must still be able to leave.
    borrow(C.PyTuple_GetItem(pair, 0)).keep(),
    borrow(C.PyTuple_GetItem(pair, 1)),
  ]);

  const succeed = (result: unknown): unknown => {
    try {
      C.Py_DECREF(callLent(leave.pointer, null, null, null));
    } catch (error) {
      value.dispose();
      throw error;
    } finally {
      leave.dispose();
    }
    if (result !== value) value.dispose();
    return result;
  };

  const fail = (error: unknown): undefined => {
    try {
      if (leave.disposed || !suppresses(leave, error)) throw error;
    } finally {
      leave.dispose();
      value.dispose();
    }
  };

  let result: unknown;
  try {
    result = outsideOperation(() => body(value));
  } catch (error) {
    return fail(error);
  }
  return isPromise(result)
    ? result.then(
        (value) => operation(() => succeed(value)),
        (error: unknown) => operation(() => fail(error)),
      )
    : succeed(result);
}

function suppresses(leave: PyObject, error: unknown): boolean {
  lend(leave);
  const ask = helper('suppresses');
  raiseInPython(error);
  return withNew(PyErr_GetRaisedException(), (exception) =>
    takeTruth(callLent(ask, leave, new Lent(exception))),
  );
}
