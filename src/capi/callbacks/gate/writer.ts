/** A routine that has been called through a function pointer, and the steps that its parts share. */
import { library } from '../../../loader/library.ts';
import { write } from '../../../loader/machine-code/host.ts';
import {
  at,
  type Cell,
  is,
  isNot,
  pointerTo,
  Routine,
  type Value,
  wordOf,
} from '../../../loader/machine-code/routine.ts';
import type { NativeName } from '../../binder.ts';
import { keptText } from '../../kept-text.ts';
import { offsetOf } from '../../structs/layout.ts';
import { Call, Entry, handlersKey, Owner } from './layout.ts';

export function symbol(name: string): bigint {
  const address = library().symbol(name);
  if (address === null) throw new Error(`This Python does not export ${name}.`);
  return address;
}

export const typeOf = (object: Value): Cell => at(object, offsetOf('PyObject', 'ob_type'));
export const countOf = (object: Value): Cell => at(object, offsetOf('PyObject', 'ob_refcnt'));

export class GateWriter extends Routine {
  readonly #call = this.reserve(Call.words);
  readonly #entry = this.saveArguments(this.callWord('integers'), this.callWord('floats'));

  /** `owner` is the address of an `Owner`. */
  constructor(readonly owner: bigint) {
    super();
  }

  callWord(member: keyof typeof Call, next = 0): Cell {
    return wordOf(this.#call, Call[member] + next);
  }

  entryWord(member: keyof typeof Entry, next = 0): Cell {
    return at(this.#entry, 8 * (Entry[member] + next));
  }

  ownerWord(member: keyof typeof Owner): Cell {
    return at(this.owner, 8 * Owner[member]);
  }

  argument(position: number): Cell {
    return this.callWord('integers', position);
  }

  /** Calls a function of Python's. */
  python(name: NativeName, ...args: Value[]): Cell {
    return this.call(symbol(name), ...args);
  }

  /** The same for one that returns an `int`. */
  ask(name: NativeName, ...args: Value[]): Cell {
    return this.narrow(this.python(name, ...args));
  }

  /** An `unsigned long`, which on Windows has 32 bits. */
  unsignedLong(value: Cell): Cell {
    return process.platform === 'win32' ? this.narrow(value) : value;
  }

  threadIdentifier(): Cell {
    return this.unsignedLong(this.python('PyThread_get_thread_ident'));
  }

  errorParts(): Cell[] {
    return [0, 1, 2].map((part) => this.callWord('error', part));
  }

  raise(message: string): void {
    this.python('PyErr_SetString', at(symbol('PyExc_RuntimeError')), keptText(message));
  }

  /** For where no exception can be made. Each pointer does this once. */
  complain(message: string): void {
    this.when(is(this.entryWord('hasComplained'), 0), () => {
      this.set(this.entryWord('hasComplained'), 1);
      write(this, 2, keptText(`${message}\n`), message.length + 1);
    });
  }

  /**
   * Clears an error that the caller cannot be given, after `report` has seen it. One that is meant to
   * stop the thread, such as an abort, is raised again in the next Python code that the thread runs.
   */
  dismissError(report: () => void): void {
    const type = this.python('PyErr_Occurred');
    this.when(isNot(type, 0), () => {
      const isOrdinary = this.ask('PyErr_ExceptionMatches', at(symbol('PyExc_Exception')));
      this.either(isNot(isOrdinary, 0), report, () => {
        this.python('PyThreadState_SetAsyncExc', this.threadIdentifier(), type);
      });
      this.python('PyErr_Clear');
    });
  }

  interpreterDict(): Cell {
    return this.python('PyInterpreterState_GetDict', this.python('PyInterpreterState_Get'));
  }

  /** The owner's handlers in the current interpreter, borrowed, or NULL. */
  handlers(): Cell {
    const key = keptText(handlersKey(this.owner));
    return this.python('PyDict_GetItemString', this.interpreterDict(), key);
  }

  /** A new `bytearray` with a copy of the call, or NULL. */
  parcel(): Cell {
    return this.python('PyByteArray_FromStringAndSize', pointerTo(this.#call), 8 * Call.words);
  }

  /** Whether the function pointer fills one of these slots, in the object's type or in a base. */
  fillsSlot(object: Value, ...slots: string[]): Cell {
    const [found, type] = [this.variable(0), this.variable(typeOf(object))];
    this.repeat(isNot(type, 0), () => {
      for (const slot of slots) this.noteMatch(found, at(type, offsetOf('PyTypeObject', slot)));
      this.set(type, at(type, offsetOf('PyTypeObject', 'tp_base')));
    });
    return found;
  }

  /** Sets `found` if `cell` holds the function pointer. */
  noteMatch(found: Cell, cell: Cell): void {
    this.when(is(cell, this.entryWord('pointer')), () => this.set(found, 1));
  }

  isModule(object: Value): Cell {
    return this.ask('PyType_IsSubtype', typeOf(object), symbol('PyModule_Type'));
  }
}
