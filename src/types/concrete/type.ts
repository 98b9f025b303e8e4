/** The wrapper for `type`. */
import * as C from '../../capi/index.ts';
import { callLent, checkString, Lent, textAttribute, wrongType } from '../calls/operations.ts';
import { own } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { type DictSource, PyDict } from './dict.ts';
import { withTuple } from './elements.ts';
import type { PyTuple } from './tuple.ts';

/** A class. Calling it makes an instance. */
export class PyType extends PyObject {
  /** `type(name, bases, attributes)`. For a class with JavaScript methods, see `defineType`. */
  static create(name: string, bases: Iterable<PyObject> = [], attributes: DictSource = {}): PyType {
    checkString(name, "A class's name");
    const namespace = PyDict.from(attributes);
    try {
      // With no Python frame to take it from, the class would have no `__module__` at all.
      namespace.setDefault('__module__', '__main__').dispose();
      return withTuple(bases, (tuple) =>
        own(callLent(C.PyType_Type, name, new Lent(tuple), namespace)),
      );
    } finally {
      namespace.dispose();
    }
  }

  /** `self.__name__`. */
  get name(): string {
    return textAttribute(this, '__name__');
  }

  /** `self.__qualname__`. */
  get qualifiedName(): string {
    return textAttribute(this, '__qualname__');
  }

  /** `self.__module__`. */
  get moduleName(): string {
    return textAttribute(this, '__module__');
  }

  /** `self.__bases__`. */
  getBases(): PyTuple<PyType[]> {
    return this.getAttr('__bases__') as PyTuple<PyType[]>;
  }

  /** `self.__mro__`: this class and all that it inherits from, in the order of lookup. */
  getMro(): PyTuple<PyType[]> {
    return this.getAttr('__mro__') as PyTuple<PyType[]>;
  }

  /** Whether this class is `base` or inherits from it. Unlike `isSubclass`, it asks no ABC. */
  isSubtype(base: PyType): boolean {
    for (const each of [this, base]) {
      if (!(each instanceof PyType)) throw wrongType('A class', 'a PyType', each);
    }
    return C.PyType_IsSubtype(this.pointer, base.pointer) === 1;
  }
}
