/** What the soak may do, found by looking at the package, so that new methods take part by themselves. */
import * as library from 'cpython-ffi';
import { PyObject, Python, Simple } from 'cpython-ffi';
import * as checked from 'cpython-ffi/checked';

export interface Operation {
  readonly name: string;
  /** How many arguments it declares, the receiver included. */
  readonly arity: number;
  /** For a method, the class of the first argument. */
  readonly receiver?: string;
  run(...args: unknown[]): unknown;
}

type AnyFunction = (...args: unknown[]) => unknown;

/** Raw pointers, asynchronous calls, and what reaches files, the terminal or the interpreter's state. */
const LEFT_OUT =
  /^(constructor|fromNew|fromBorrowed|intoRaw|pointer|keep|callAsync|Symbol\(Symbol.asyncIterator\)|import|importPointer|reload|print|PyObject_(Print|Dump))$/;

const CHECKED =
  /^Py(_BuildValue|(List|Tuple|O?Dict|(Frozen)?Set|Long|Float|Complex|Number|Sequence|Mapping|Object|Unicode|Bytes|ByteArray|(Seq|Call)?Iter|Slice|Cell|Weakref|Exception|Method|Function|MemoryView)_)/;

function functionsOf(owner: object, prefix: string, wanted = /^/): Operation[] {
  return Object.getOwnPropertyNames(owner).flatMap((key) => {
    if (LEFT_OUT.test(key) || !wanted.test(key)) return [];
    const run: unknown = Reflect.get(owner, key);
    if (typeof run !== 'function') return [];
    return { name: `${prefix}.${key}`, arity: run.length, run: (run as AnyFunction).bind(owner) };
  });
}

function membersOf(Class: typeof PyObject): Operation[] {
  return Reflect.ownKeys(Class.prototype).flatMap((key) => {
    if (LEFT_OUT.test(String(key))) return [];
    const method: unknown = Object.getOwnPropertyDescriptor(Class.prototype, key)?.value;
    const run = (self: unknown, ...args: unknown[]): unknown => {
      const member: unknown = Reflect.get(self as object, key);
      return typeof member === 'function' ? Reflect.apply(member, self, args) : member;
    };
    const arity = 1 + (typeof method === 'function' ? method.length : 0);
    return { name: `${Class.name}#${String(key)}`, arity, receiver: Class.name, run };
  });
}

export const CLASSES: ReadonlyMap<string, typeof PyObject> = new Map(
  Object.entries(library as object).filter(
    ([, value]) =>
      value === PyObject || Object.prototype.isPrototypeOf.call(PyObject, value as object),
  ),
);

const { PyBuffer, PyIter, PyMapping, PyNumber, PySequence } = library;
const NAMESPACES = { PyBuffer, PyIter, PyMapping, PyNumber, PySequence, Python };

/** Simple's functions take a module's name in the place of an object, so they get a wrapper there. */
function onWrapper(name: 'call' | 'getAttribute' | 'setAttribute', arity: number): Operation {
  return { name: `Simple.${name}`, arity, receiver: 'PyObject', run: Simple[name] as AnyFunction };
}

function roundTrip(value: unknown): unknown {
  using object = Simple.toPy(value);
  return Simple.fromPy(object);
}

/** Python calls a JavaScript function, directly or as the key of a sort. */
function callBack(target: unknown, callback: unknown): unknown {
  using callable = Simple.toPy(callback);
  if (target instanceof library.PyList) return target.sort({ key: callable });
  return callable.call([target as PyObject]);
}

/** Groups of operations. Each group is as likely as another. */
export const GROUPS: readonly (readonly Operation[])[] = [
  [...CLASSES.values()].flatMap(membersOf),
  membersOf(PyObject),
  [...CLASSES, ...Object.entries(NAMESPACES)].flatMap(([name, owner]) => functionsOf(owner, name)),
  functionsOf(checked, 'checked', CHECKED),
  [
    { name: 'Simple.toPy', arity: 1, run: Simple.toPy },
    { name: 'Simple.fromPy', arity: 1, receiver: 'PyObject', run: Simple.fromPy as AnyFunction },
    { name: 'Simple round trip', arity: 1, run: roundTrip },
    { name: 'callback', arity: 2, receiver: 'PyObject', run: callBack },
    onWrapper('call', 3),
    onWrapper('getAttribute', 2),
    onWrapper('setAttribute', 3),
  ],
];
