/** Reference counting, identity, and the macros that return a singleton. */
import { readPointer, writePointer } from '../../loader/memory.ts';
import type { Slot } from '../dispatch.ts';
import type { Integer } from '../pointers.ts';
import { decref, incref, newRef, refcount, setRefcount } from './header.ts';
import { lazyNative, lazySymbol, pointerCaller } from './symbols.ts';

/** A variable: a one-element array, or the address of one in C memory. */
type Place = (bigint | null)[] | bigint;

export const none = lazySymbol('_Py_NoneStruct');
const yes = lazySymbol('_Py_TrueStruct');
const no = lazySymbol('_Py_FalseStruct');
const notImplemented = lazySymbol('_Py_NotImplementedStruct');
const callVisitor = pointerCaller('int', ['void *', 'void *']);

function held(place: Place): bigint | null {
  return typeof place === 'bigint' ? readPointer(place) : (place[0] ?? null);
}

/** Stores first and releases afterwards, since a destructor may look at the variable. */
function replace(place: Place, value: bigint | null): void {
  const old = held(place);
  if (typeof place === 'bigint') writePointer(place, 0, value);
  else place[0] = value;
  if (old !== null) decref(old);
}

/** Given NULL, these release what their output holds, which koffi would not pass from an array. */
function pathConverter(name: string): Slot {
  const convert = lazyNative(name);
  return (object: bigint | null, result: unknown): unknown => {
    if (object || !Array.isArray(result)) return convert(object, result);
    replace(result as Place, null);
    return 1;
  };
}

/** Indexed by `Py_LT` to `Py_GE`. A `number` may meet a `bigint`, so equality avoids `===`. */
const comparisons: ((a: Integer, b: Integer) => boolean)[] = [
  (a, b) => a < b,
  (a, b) => a <= b,
  (a, b) => a <= b && a >= b,
  (a, b) => !(a <= b && a >= b),
  (a, b) => a > b,
  (a, b) => a >= b,
];

export const referenceMacros = {
  Py_INCREF: incref,
  Py_DECREF: decref,
  Py_XINCREF(op: bigint | null): void {
    if (op !== null) incref(op);
  },
  Py_XDECREF(op: bigint | null): void {
    if (op !== null) decref(op);
  },
  Py_NewRef: newRef,
  Py_XNewRef: (op: bigint | null) => (op === null ? null : newRef(op)),
  Py_REFCNT: refcount,
  Py_SET_REFCNT: setRefcount,
  Py_CLEAR: (place: Place) => replace(place, null),
  Py_XSETREF: replace,
  Py_SETREF(place: Place, value: bigint | null): void {
    if (held(place) === null) throw new TypeError('Py_SETREF found NULL. Use Py_XSETREF.');
    replace(place, value);
  },
  PyUnicode_FSConverter: pathConverter('PyUnicode_FSConverter'),
  PyUnicode_FSDecoder: pathConverter('PyUnicode_FSDecoder'),
  Py_VISIT: (op: bigint | null, visit: bigint, arg: bigint | null): number =>
    op === null ? 0 : callVisitor(visit, op, arg),

  Py_Is: (a: bigint, b: bigint) => +(a === b),
  Py_IsNone: (op: bigint) => +(op === none()),
  Py_IsTrue: (op: bigint) => +(op === yes()),
  Py_IsFalse: (op: bigint) => +(op === no()),

  Py_RETURN_NONE: () => newRef(none()),
  Py_RETURN_TRUE: () => newRef(yes()),
  Py_RETURN_FALSE: () => newRef(no()),
  Py_RETURN_NOTIMPLEMENTED: () => newRef(notImplemented()),
  Py_RETURN_RICHCOMPARE(a: Integer, b: Integer, op: number): bigint {
    if (!(op in comparisons)) {
      throw new RangeError(`Py_RETURN_RICHCOMPARE: ${op} is not one of Py_LT to Py_GE.`);
    }
    return newRef(comparisons[op](a, b) ? yes() : no());
  },
};
