/** The wrapper for a generic alias, such as `list[int]`. */
import * as C from '../../capi/index.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { type PyValue, withValue } from '../values/values.ts';
import { withTuple } from './elements.ts';
import type { PyTuple } from './tuple.ts';

/** A type hint such as `list[int]`. */
export class PyGenericAlias extends PyObject {
  /** `types.GenericAlias(origin, args)`. */
  static create(origin: PyObject, args: Iterable<PyValue>): PyGenericAlias {
    return withTuple(args, (tuple) =>
      withValue(origin, (type) => own(C.Py_GenericAlias(type, tuple))),
    );
  }

  /** `self.__origin__`. */
  getOrigin(): PyObject {
    return this.getAttr('__origin__');
  }

  /** `self.__args__`. */
  getArgs(): PyTuple {
    return this.getAttr('__args__') as PyTuple;
  }
}
