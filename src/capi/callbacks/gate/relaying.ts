/** The part of the gate in which another thread waits for JavaScript to answer its call. */
import { sleep } from '../../../loader/machine-code/host.ts';
import {
  at,
  type Cell,
  is,
  isNot,
  pointerTo,
  wordOf,
} from '../../../loader/machine-code/routine.ts';
import { readSize } from '../../../loader/memory.ts';
import { offsetOf, sizeOf } from '../../structs/layout.ts';
import { Call, Handler, Progress, Role } from './layout.ts';
import { countOf, type GateWriter, symbol } from './writer.ts';

export const GONE = 'The JavaScript thread that made this function pointer has ended.';
const ELSEWHERE =
  'The JavaScript thread that made this function pointer takes no calls from other threads in this ' +
  'interpreter. It does so in the main one, once it has used Python, and in its own SubInterpreters.';

/** The words of a module after its header. Their order differs between versions. */
export function moduleBody(module: Cell): Cell[] {
  const size = readSize(symbol('PyModule_Type'), offsetOf('PyTypeObject', 'tp_basicsize'));
  const first = at(module, sizeOf('PyObject'));
  return Array.from({ length: (size - first.offset) / 8 }, (_, index) => wordOf(first, index));
}

/**
 * Returns 0 if an `inquiry` is the collector's. `tp_is_gc` is asked in the middle of a traversal.
 * `tp_clear` and `m_clear` can break no cycle that was found without looking inside the object.
 */
export function skipCollectorSlots(gate: GateWriter): void {
  const object = gate.argument(0);
  gate.when(isNot(object, 0), () => {
    gate.when(isNot(gate.fillsSlot(object, 'tp_is_gc'), 0), () => gate.return(0));
    const clears = gate.fillsSlot(object, 'tp_clear');
    gate.when(isNot(gate.isModule(object), 0), () => {
      const definition = gate.python('PyModule_GetDef', object);
      gate.when(isNot(definition, 0), () => {
        gate.noteMatch(clears, at(definition, offsetOf('PyModuleDef', 'm_clear')));
      });
      // From 3.15 a module may have no definition, and keeps the function itself.
      for (const word of moduleBody(object)) gate.noteMatch(clears, word);
    });
    // With no references left, the caller is a destructor, which counts on it.
    gate.when([isNot(clears, 0), isNot(countOf(object), 0)], () => gate.return(0));
  });
}

/** Has the owner's handler wait until JavaScript has answered the call in `parcel`. */
function callHandler(gate: GateWriter, handlers: Cell, parcel: Cell): void {
  const which = gate.variable(Handler.call);
  gate.when(is(gate.entryWord('role'), Role.auditHook), () => gate.set(which, Handler.audit));
  const args = gate.python('PyTuple_New', 1);
  gate.when(isNot(args, 0), () => {
    gate.python('Py_IncRef', parcel);
    gate.python('PyTuple_SetItem', args, 0, parcel);
    const handler = gate.python('PyTuple_GetItem', handlers, which);
    gate.python('Py_DecRef', gate.python('PyObject_CallObject', handler, args));
    gate.python('Py_DecRef', args);
  });
}

function exchange(gate: GateWriter, handlers: Cell, parcel: Cell): void {
  callHandler(gate, handlers, parcel);
  const shared = at(gate.python('PyByteArray_AsString', parcel));
  const progress = wordOf(shared, Call.progress);
  // An abort ends the handler's wait at once, but JavaScript may still be using the arguments.
  gate.repeat([is(progress, Progress.running), isNot(gate.ownerWord('thread'), 0)], () => {
    const state = gate.python('PyEval_SaveThread');
    sleep(gate);
    gate.python('PyEval_RestoreThread', state);
  });
  gate.copy(gate.callWord('error'), wordOf(shared, Call.error), 3);
  gate.when(is(progress, Progress.running), () => gate.raise(GONE));
  gate.when(is(progress, Progress.done), () => {
    gate.set(gate.callWord('result'), wordOf(shared, Call.result));
    gate.dismissError(() => gate.python('PyErr_WriteUnraisable', 0));
  });
  // The handler let it pass: it is an audit event that the handler's own work raised.
  gate.when([is(progress, Progress.waiting), is(gate.python('PyErr_Occurred'), 0)], () => {
    gate.set(gate.callWord('result'), 0);
  });
  gate.set(progress, Progress.withdrawn);
  gate.python('Py_DecRef', parcel);
}

/** Leaves the result and the error in the call. The thread holds the GIL, with no error set. */
export function relay(gate: GateWriter): void {
  const handlers = gate.handlers();
  gate.when(is(handlers, 0), () => gate.raise(ELSEWHERE));
  gate.when(is(gate.ownerWord('thread'), 0), () => gate.raise(GONE));
  gate.when(is(gate.python('PyErr_Occurred'), 0), () => {
    const parcel = gate.parcel();
    gate.when(isNot(parcel, 0), () => exchange(gate, handlers, parcel));
  });

  gate.when(is(gate.entryWord('raises'), 0), () => {
    gate.dismissError(() => gate.python('PyErr_WriteUnraisable', 0));
  });
  gate.when(isNot(gate.python('PyErr_Occurred'), 0), () => {
    for (const part of gate.errorParts()) gate.python('Py_DecRef', part);
    gate.python('PyErr_Fetch', ...gate.errorParts().map(pointerTo));
  });
}
