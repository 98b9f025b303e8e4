/** Wrappers for `None`, `Ellipsis` and `NotImplemented`. */
import * as C from '../../capi/index.ts';
import { borrow } from '../errors/results.ts';
import { PyObject } from '../object.ts';
import { safePoint } from '../ownership/safe-point.ts';

/** `None`. As an argument, `null` serves too. */
export class PyNone extends PyObject {
  // Without a member of its own, TypeScript would take every wrapper for one of these.
  declare protected readonly singleton: 'None';

  /** An owner of `None`. */
  static get(): PyNone {
    safePoint();
    return borrow(C.Py_None);
  }
}

/** `Ellipsis`, written `...`. */
export class PyEllipsis extends PyObject {
  declare protected readonly singleton: 'Ellipsis';

  /** An owner of `Ellipsis`. */
  static get(): PyEllipsis {
    safePoint();
    return borrow(C.Py_Ellipsis);
  }
}

/** `NotImplemented`, which a binary operator returns for an operand that it does not know. */
export class PyNotImplemented extends PyObject {
  declare protected readonly singleton: 'NotImplemented';

  /** An owner of `NotImplemented`. */
  static get(): PyNotImplemented {
    safePoint();
    return borrow(C.Py_NotImplemented);
  }
}
