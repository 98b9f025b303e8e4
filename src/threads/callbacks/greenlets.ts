/** The JavaScript side of greenlets.py. A program that has not imported `greenlet` pays for one read. */
import { asHousekeeping } from '../../capi/dispatch.ts';
import * as C from '../../capi/index.ts';
import { withErrorSetAside } from '../../capi/pending-error.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { Int32Field } from '../../loader/memory-views.ts';
import { helperModule } from '../../types/calls/helper-module.ts';
import { typeFields } from '../../types/classes/type-fields.ts';
import { callHelper } from '../helper-calls.ts';
import source from './greenlets.py';

const helper = helperModule('greenlets', source);

/** For one interpreter. */
export class Greenlets {
  readonly #modules = C.PyImport_GetModuleDict()!;
  /** A dict keeps its size where a tuple does. */
  readonly #size = new Int32Field(this.#modules, typeFields().size);
  #moduleCount = -1;
  #isImported = false;

  get areInUse(): boolean {
    const count = this.#size.get();
    if (count !== this.#moduleCount) {
      this.#moduleCount = count;
      this.#isImported ||= C.PyDict_GetItemString(this.#modules, 'greenlet') !== null;
    }
    return this.#isImported;
  }

  /** As a callback begins. Gives a new reference for `unguard`, or null where none is needed. */
  guard(): PyObjectPointer | null {
    return this.areInUse ? asHousekeeping(() => callHelper(helper('guard'))) : null;
  }

  /** As the callback ends, perhaps with an error set. */
  unguard(end: PyObjectPointer): void {
    asHousekeeping(() => {
      if (end !== C.Py_None) withErrorSetAside(() => C.Py_XDECREF(C.PyObject_CallNoArgs(end)));
      C.Py_DECREF(end);
    });
  }
}
