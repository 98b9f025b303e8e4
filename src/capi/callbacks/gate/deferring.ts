/**
 * The part of the gate that leaves a call for later: a destructor, the release of a buffer or a
 * watcher's event. The caller goes on at once, so all that the call needs is kept or copied first. No
 * Python code runs until it is queued, since that could start a collection or let another thread in.
 */
import { isReadable } from '../../../loader/machine-code/host.ts';
import { at, type Cell, is, isNot, type Value } from '../../../loader/machine-code/routine.ts';
import { keptText } from '../../kept-text.ts';
import { offsetOf, sizeOf } from '../../structs/layout.ts';
import { Call, deferredKey, Handler, HELD_WORDS, Role } from './layout.ts';
import { moduleBody } from './relaying.ts';
import { countOf, type GateWriter, symbol, typeOf } from './writer.ts';

/** What a function of one argument that returns nothing turns out to be given. */
const Subject = {
  /** Anything that is no object, as with a `freefunc` for a code object's extra data. */
  data: 0,
  /** An object that may be kept alive, as for `tp_finalize` and `tp_del`. */
  living: 1,
  /** An object that the function is to free, as `tp_dealloc` and `tp_free` do. */
  dead: 2,
  /** These two are freed as soon as the function returns, so it gets a new one that is just the same. */
  capsule: 3,
  module: 4,
} as const;

function hold(gate: GateWriter, object: Value, place = 0): void {
  gate.python('Py_IncRef', object);
  gate.set(gate.callWord('held', place), object);
}

/** Following the types of an object soon leads to `type` itself. */
function isObject(gate: GateWriter, address: Cell): Cell {
  const [found, next] = [gate.variable(0), gate.variable(address)];
  // A routine cannot count, so it shifts these along: one for each step that is left.
  const fuel = Array.from({ length: 6 }, () => gate.variable(1));
  gate.repeat([isNot(fuel[0], 0), isNot(next, 0)], () => {
    fuel.forEach((each, index) => gate.set(each, fuel[index + 1] ?? 0));
    gate.either(
      isNot(isReadable(gate, next, sizeOf('PyObject')), 0),
      () => gate.set(next, typeOf(next)),
      () => gate.set(next, 0),
    );
    gate.when(is(next, symbol('PyType_Type')), () => {
      gate.set(found, 1);
      gate.set(next, 0);
    });
  });
  return found;
}

function classify(gate: GateWriter, object: Cell): Cell {
  const subject = gate.variable(Subject.data);
  const becomes = (value: number) => (): void => gate.set(subject, value);
  const isDestructor = is(gate.entryWord('role'), Role.destructor);
  const known = gate.variable(object);
  gate.when(is(gate.entryWord('role'), Role.free), () => gate.set(known, isObject(gate, object)));
  // Each finding overrules those before it.
  gate.when(isNot(known, 0), () => {
    gate.when(isDestructor, becomes(Subject.living));
    gate.when(is(countOf(object), 0), () => {
      gate.set(subject, Subject.dead);
      gate.when(is(typeOf(object), symbol('PyCapsule_Type')), becomes(Subject.capsule));
      gate.when(isNot(gate.isModule(object), 0), becomes(Subject.module));
      gate.when(isNot(gate.fillsSlot(object, 'tp_dealloc'), 0), becomes(Subject.dead));
      gate.when(isNot(gate.fillsSlot(object, 'tp_del'), 0), becomes(Subject.living));
    });
    gate.when(isNot(gate.fillsSlot(object, 'tp_free'), 0), becomes(Subject.dead));
  });
  return subject;
}

/** The collector must not meet an object without references. Weak references already give `None`. */
function hideFromCollector(gate: GateWriter, object: Cell): void {
  const wasTracked = gate.callWord('wasTracked');
  gate.set(wasTracked, gate.ask('PyObject_GC_IsTracked', object));
  // That answer is no if it came from a `tp_is_gc` that is written in JavaScript.
  const mayBeTracked = gate.variable(at(typeOf(object), offsetOf('PyTypeObject', 'tp_is_gc')));
  gate.when(isNot(wasTracked, 0), () => gate.set(mayBeTracked, 1));
  gate.when(isNot(mayBeTracked, 0), () => gate.python('PyObject_GC_UnTrack', object));
}

/** Freeing the stand-in is what calls the function. */
function standIn(gate: GateWriter, made: Cell, fill: () => void): void {
  gate.set(gate.callWord('pointer'), 0);
  gate.set(gate.callWord('held'), made);
  gate.when(isNot(made, 0), fill);
}

function replaceCapsule(gate: GateWriter, capsule: Cell): void {
  const name = gate.python('PyCapsule_GetName', capsule);
  const pointer = gate.python('PyCapsule_GetPointer', capsule, name);
  const made = gate.python('PyCapsule_New', pointer, name, gate.entryWord('pointer'));
  standIn(gate, made, () => {
    gate.python('PyCapsule_SetContext', made, gate.python('PyCapsule_GetContext', capsule));
  });
}

/** The two swap their contents, so that the old module takes nothing with it. */
function replaceModule(gate: GateWriter, module: Cell): void {
  const made = gate.python('PyModule_New', keptText(''));
  standIn(gate, made, () => {
    gate.python('PyObject_GC_UnTrack', made);
    const [spare, theirs] = [gate.reserve(1), moduleBody(made)];
    moduleBody(module).forEach((word, index) => {
      gate.set(spare, word);
      gate.set(word, theirs[index]);
      gate.set(theirs[index], spare);
    });
  });
}

/** Keeps alive all that the call will need. */
function preserve(gate: GateWriter, subject: Cell): void {
  const [role, object] = [gate.entryWord('role'), gate.argument(0)];
  gate.when(is(subject, Subject.living), () => hold(gate, object));
  // The caller may go on to release the type.
  gate.when(is(subject, Subject.dead), () => hold(gate, typeOf(object)));
  gate.when(is(subject, Subject.capsule), () => replaceCapsule(gate, object));
  gate.when(is(subject, Subject.module), () => replaceModule(gate, object));
  gate.when(is(role, Role.releaseBuffer), () => {
    hold(gate, object);
    gate.when(isNot(gate.argument(1), 0), () => {
      gate.set(gate.callWord('hasView'), 1);
      gate.copy(gate.callWord('view'), at(gate.argument(1)), Call.words - Call.view);
    });
  });
  gate.when(is(role, Role.watcher), () => {
    for (let place = 0; place < HELD_WORDS; place++) {
      gate.when(isNot(gate.entryWord('isObject', place), 0), () => {
        hold(gate, gate.argument(place), place);
      });
    }
  });
}

/** Adds the call to the owner's list in the current interpreter. Gives the list, or NULL. */
function enqueue(gate: GateWriter): Cell {
  const list = gate.variable(0);
  const key = gate.python('PyUnicode_FromString', keptText(deferredKey(gate.owner)));
  const [empty, parcel] = [gate.python('PyList_New', 0), gate.parcel()];
  const made = [key, empty, parcel];
  gate.when(
    made.map((each) => isNot(each, 0)),
    () => gate.set(list, gate.python('PyDict_SetDefault', gate.interpreterDict(), key, empty)),
  );
  gate.when(isNot(list, 0), () => gate.python('PyList_Append', list, parcel));
  gate.set(gate.ownerWord('hasDeferred'), 1);
  for (const each of made) gate.python('Py_DecRef', each);
  return list;
}

/** Has an idle event loop run the list. The end of the owner's next tick does so in any case. */
function wake(gate: GateWriter, list: Cell): void {
  const handlers = gate.handlers();
  gate.when([isNot(handlers, 0), is(gate.python('PyList_Size', list), 1)], () => {
    const handler = gate.python('PyTuple_GetItem', handlers, Handler.wake);
    gate.python('Py_DecRef', gate.python('PyObject_CallNoArgs', handler));
  });
}

/** The thread, which is `caller`, holds the GIL with no error set. */
export function defer(gate: GateWriter, caller: Cell): void {
  const [role, object] = [gate.entryWord('role'), gate.argument(0)];
  for (let place = 0; place < HELD_WORDS; place++) gate.set(gate.callWord('held', place), 0);
  for (const member of ['result', 'wasTracked', 'hasView'] as const)
    gate.set(gate.callWord(member), 0);
  gate.set(gate.callWord('pointer'), gate.entryWord('pointer'));
  const subject = gate.variable(Subject.data);
  gate.when([isNot(role, Role.releaseBuffer), isNot(role, Role.watcher)], () => {
    gate.set(subject, classify(gate, object));
  });
  gate.when(is(subject, Subject.dead), () => hideFromCollector(gate, object));
  // When the owner has ended, nothing can run the function, and a dead object stays in memory.
  gate.when(isNot(gate.ownerWord('thread'), 0), () => {
    preserve(gate, subject);
    const list = enqueue(gate);
    // A watcher is called in the middle of a change, which another thread must not get into.
    const mayWake = [isNot(caller, gate.ownerWord('thread')), isNot(role, Role.watcher)];
    gate.when([isNot(list, 0), ...mayWake], () => wake(gate, list));
    gate.dismissError(() => {});
  });
}
