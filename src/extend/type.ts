/** `defineType`: a Python class written in TypeScript. */
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import type { LentArguments } from '../convert/lent-arguments.ts';
import { toPython } from '../convert/to-python.ts';
import { isPromise } from '../loader/realms.ts';
import { operation } from '../runtime/operation.ts';
import { thread } from '../state/thread.ts';
import type { Body } from '../threads/callbacks/port.ts';
import { checkFunction, checkString, wrongType } from '../types/calls/operations.ts';
import { nameOfTypeOf } from '../types/classes/type-fields.ts';
import { PyDict, type PyType } from '../types/concrete/index.ts';
import { borrow, own } from '../types/errors/results.ts';
import { PyObject } from '../types/object.ts';
import { checkUsable, KEPT } from '../types/ownership/reference.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { scope } from '../types/ownership/scope.ts';
import { builtin, raise } from '../types/python.ts';
import { withNew } from '../types/values/values.ts';
import { build, checkKeys, docOf, entriesOf } from './builders.ts';
import {
  detailsOf,
  type FunctionDefinition,
  type FunctionDetails,
  callerOf,
  makeFunction,
  plainFunction,
  withArguments,
} from './functions.ts';
import {
  attach,
  findState,
  liveTypes,
  newInstance,
  running,
  type TypeRecord,
  WeakPointer,
} from './states.ts';

/** A property of instances. Without `set` it is read-only. */
export interface PropertyDefinition<State> {
  readonly get: (self: State) => unknown;
  readonly set?: (self: State, value: never) => void;
  readonly delete?: (self: State) => void;
  readonly doc?: string;
}

/** Makes an instance's state from the arguments of the class. */
type Initializer<State> = (...args: never[]) => State;

/** A Python class. Each instance has a JavaScript object, its state, which methods get as `self`. */
export interface TypeDefinition<State extends object> {
  readonly doc?: string;
  /** The constructor. By default it is `new class(...args)`, or without `class`, gives an empty object. */
  readonly init?:
    Initializer<State> | (Omit<FunctionDetails, 'body'> & { readonly body: Initializer<State> });
  /** The states' class. An object of it converts to an instance, so a method can return a new one. */
  readonly class?: new (...args: never[]) => State;
  /** Runs soon after Python has freed an instance, on the JavaScript thread that defined the type. */
  readonly release?: (self: NoInfer<State>) => void;
  /** A Python class to inherit from. */
  readonly base?: PyObject;
  /** What the base's `__init__` gets. By default it gets the constructor's own arguments. */
  readonly baseArguments?: (self: NoInfer<State>) => readonly unknown[];
  /** Methods, special ones included: `__repr__`, `__eq__`, `__add__`, `__getitem__`, `__enter__`... */
  readonly methods?: Readonly<Record<string, FunctionDefinition<[self: NoInfer<State>]>>>;
  /** A function alone is a getter. */
  readonly properties?: Readonly<
    Record<string, PropertyDefinition<NoInfer<State>> | PropertyDefinition<NoInfer<State>>['get']>
  >;
  /** Each gets the class it was called on, as a wrapper that lasts for the call. */
  readonly classMethods?: Readonly<Record<string, FunctionDefinition<[type: PyType]>>>;
  readonly staticMethods?: Readonly<Record<string, FunctionDefinition>>;
  /** Class attributes, converted once. */
  readonly constants?: Readonly<Record<string, unknown>>;
}

/** The wrapper of a class that `defineType` made. */
export type DefinedType<State> = PyType & {
  /** The instance that has this state. If none has, a new one, made without the constructor. */
  wrap(state: State): PyObject;
  /** The state of an instance of this class. Throws a `TypeError` for any other object. */
  stateOf(instance: PyObject): State;
};

const KEYS = [
  ...['doc', 'init', 'class', 'release', 'base', 'baseArguments'],
  ...['methods', 'properties', 'classMethods', 'staticMethods', 'constants'],
];

/** Names that the library must define itself, with what to use in their place. */
const RESERVED = new Map([
  ['__init__', 'init'],
  ['__new__', 'init'],
  ['__del__', 'release'],
  ['__slots__', 'the state'],
]);

/** Python calls these on the class. */
const ON_THE_CLASS = ['__class_getitem__', '__init_subclass__', '__subclasshook__'];

function firstOf(args: LentArguments, name: string): PyObjectPointer {
  if (args.length === 0) raise('TypeError', `${name}() needs its first argument`);
  return args.at(0);
}

function notAnInstance(object: PyObjectPointer, { name }: TypeRecord): string {
  return `expected an instance of ${name} whose __init__ has run, but this ${nameOfTypeOf(object)} has no such state`;
}

function method(record: TypeRecord, name: string, definition: unknown): PyObject {
  const qualified = `${record.name}.${name}`;
  const details = detailsOf(qualified, definition);
  const call = callerOf(qualified, details);
  const body: Body = (args, kwargs) => {
    const instance = firstOf(args, qualified);
    const state = findState(instance, record);
    if (state === undefined) {
      // `hasattr` and a base's `__init__` may ask for attributes before there is a state.
      const type = name === '__getattr__' ? 'AttributeError' : 'TypeError';
      raise(type, `${qualified}: ${notAnInstance(instance, record)}`);
    }
    running.push({ state, instance });
    try {
      return call(args, kwargs, state);
    } finally {
      running.pop();
    }
  };
  return makeFunction(qualified, details, body, 'self');
}

function classMethod(record: TypeRecord, name: string, definition: unknown): PyObject {
  const qualified = `${record.name}.${name}`;
  const details = detailsOf(qualified, definition);
  const call = callerOf(qualified, details);
  const body: Body = (args, kwargs) => {
    const type = borrow(firstOf(args, qualified));
    try {
      return call(args, kwargs, type);
    } finally {
      if (!(type.marks & KEPT)) type.dispose();
    }
  };
  return builtin('classmethod').call([makeFunction(qualified, details, body, 'cls')]);
}

function property(record: TypeRecord, name: string, definition: unknown): PyObject {
  const given = (
    typeof definition === 'function' ? { get: definition } : definition
  ) as PropertyDefinition<never>;
  checkKeys(`The property ${record.name}.${name}`, given, ['get', 'set', 'delete', 'doc']);
  const changers = [given.set, given.delete].map((each) =>
    each === undefined ? null : method(record, name, each),
  );
  return builtin('property').call([
    method(record, name, given.get),
    ...changers,
    docOf(name, given.doc),
  ]);
}

function initializer(
  record: TypeRecord,
  definition: TypeDefinition<object>,
  base: WeakPointer,
): PyObject {
  const qualified = `${record.name}.__init__`;
  const { baseArguments } = definition;
  const details = detailsOf(qualified, record.init ?? (() => ({})));
  const make = (args: LentArguments, kwargs: PyObjectPointer | null): object => {
    const { body: init } = details;
    const state = withArguments(details, args, kwargs, (values) => init(...values));
    return checkState(state, `What ${qualified} returns`);
  };
  const body: Body = (args, kwargs) => {
    const instance = firstOf(args, qualified);
    const rest = args.after(1);
    const state = make(rest, kwargs);
    attach(instance, state, record);
    const type = base.take();
    if (type !== undefined) {
      scope(() => {
        const given =
          baseArguments === undefined
            ? [own(rest.newTuple()), kwargs ? borrow(kwargs) : {}]
            : [baseArguments(state), {}];
        build('initialize_base', own(type), borrow(instance), ...given);
      });
    }
    return toPython(null);
  };
  const made = makeFunction(qualified, details, body, 'self', () => {
    liveTypes().delete(record);
    record.type.clear();
    base.clear();
  });
  made.setAttr('makes_state', true);
  return made;
}

function checkState(state: unknown, what: string): object {
  if (isPromise(state)) {
    throw new TypeError(
      `${what} is a promise, and Python cannot await a constructor. Use an async static method that gives the state to wrap().`,
    );
  }
  if (typeof state === 'object' && state !== null && !(state instanceof PyObject)) return state;
  throw wrongType(what, 'a JavaScript object, to be the state', state);
}

/** The record of the nearest defined type that `base` is or derives from. */
function parentOf(base: PyObject): TypeRecord | undefined {
  return [...liveTypes()].findLast((record) => {
    const type = record.type.take();
    return (
      type &&
      withNew(type, () => C.PyType_Check(base.pointer) && C.PyType_IsSubtype(base.pointer, type))
    );
  });
}

function membersOf(record: TypeRecord, definition: TypeDefinition<object>): PyDict {
  const members = PyDict.from({ __doc__: docOf(record.name, definition.doc) });
  const makers = {
    methods: method,
    properties: property,
    classMethods: classMethod,
    staticMethods: (_: TypeRecord, name: string, each: unknown) =>
      builtin('staticmethod').call([plainFunction(`${record.name}.${name}`, each)]),
    constants: (_: TypeRecord, name: string, each: unknown) =>
      own(toPython(each, `constants.${name}`)),
  };
  for (const [section, make] of Object.entries(makers)) {
    const given = definition[section as keyof typeof makers];
    for (const [name, each] of entriesOf<unknown>(`The ${section} of ${record.name}`, given)) {
      const instead = RESERVED.get(name);
      if (instead) throw new TypeError(`${record.name} cannot define ${name}. Use ${instead}.`);
      if (section === 'methods' && ON_THE_CLASS.includes(name)) {
        throw new TypeError(`${record.name}.${name} has no instance. Put it in classMethods.`);
      }
      if (members.has(name)) throw new TypeError(`${record.name}.${name} is defined twice.`);
      members.set(name, make(record, name, each));
    }
  }
  return members;
}

/**
 * Makes a Python class whose methods are JavaScript functions. `name` may start with a module's:
 * `'geometry.Vector'`. Python code can subclass it, and use it from any thread.
 *
 * @example
 * ```ts
 * import { defineModule, defineType, Simple } from 'cpython-ffi';
 *
 * class Square {
 *   constructor(readonly side: number) {}
 * }
 * const type = defineType('Square', {
 *   class: Square,
 *   methods: { area: (self) => self.side ** 2 },
 * });
 * defineModule('shapes', { types: [type] });
 * Simple.def('import shapes; export = lambda: shapes.Square(3).area()')(); // 9
 * ```
 */
export function defineType<State extends object = Record<string, unknown>>(
  name: string,
  definition: TypeDefinition<State> = {},
): DefinedType<State> {
  const short = checkString(name, "A type's name").slice(name.lastIndexOf('.') + 1);
  checkKeys(`The definition of ${short}`, definition, KEYS);
  for (const key of ['class', 'release', 'baseArguments'] as const) {
    if (definition[key] !== undefined) checkFunction(definition[key], `The ${key} of ${short}`);
  }
  return operation(() => {
    safePoint();
    const general = definition as unknown as TypeDefinition<object>;
    return scope(() => makeType(name, short, general)) as DefinedType<State>;
  });
}

function makeType(name: string, short: string, definition: TypeDefinition<object>): PyObject {
  const base: unknown = definition.base ?? builtin('object');
  if (!(base instanceof PyObject)) throw wrongType(`The base of ${short}`, 'a wrapper', base);
  const parent = parentOf(base);
  const State = definition.class;
  const record: TypeRecord = {
    name: short,
    session: thread.session,
    type: new WeakPointer(),
    parent,
    class: State,
    init: definition.init ?? (State ? (...args: never[]) => new State(...args) : parent?.init),
    release: definition.release ?? parent?.release,
  };
  const members = membersOf(record, definition);
  const weakBase = new WeakPointer();
  members.set('__init__', initializer(record, definition, weakBase));
  const type = build('make_type', name, base, members);
  if (definition.base !== undefined) weakBase.set(base.pointer);
  record.type.set(type.pointer);
  liveTypes().add(record);
  return Object.assign(type, {
    wrap(state: object): PyObject {
      checkUsable(type);
      return operation(() => {
        safePoint();
        return own(newInstance(checkState(state, "wrap's argument"), record)!);
      });
    },
    stateOf(instance: PyObject): object {
      if (!(instance instanceof PyObject)) throw wrongType('An instance', 'a wrapper', instance);
      return operation(() => {
        const state = findState(instance.pointer, record);
        if (state !== undefined) return state;
        throw new TypeError(`stateOf ${notAnInstance(instance.pointer, record)}.`);
      });
    },
  });
}
