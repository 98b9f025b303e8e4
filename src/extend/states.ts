/** The tie between an instance of a defined type and its JavaScript state, in both directions. */
import { asHousekeeping } from '../capi/dispatch.ts';
import * as C from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { claim, type Extension } from '../convert/extensions.ts';
import { perInterpreter } from '../runtime/per-interpreter.ts';
import type { Session } from '../state/session.ts';
import { thread } from '../state/thread.ts';
import { newAnchor } from '../threads/callbacks/raw-callable.ts';
import { unraisable } from '../threads/callbacks/unraisable.ts';
import { callLent, Lent } from '../types/calls/operations.ts';
import { check, required } from '../types/errors/results.ts';
import { handleValue, isHandle } from '../types/ownership/handles.ts';
import { newName } from '../types/values/names.ts';
import { withNew } from '../types/values/values.ts';
import { builder } from './builders.ts';

/** The attribute that holds the anchor, as `STATE` in builders.py. */
const STATE = '_javascript_state';

/** A Python weak reference that the library holds for itself. */
export class WeakPointer {
  #weak: PyObjectPointer | null = null;

  /** Does nothing for an object that cannot be weakly referenced. */
  set(object: PyObjectPointer): void {
    if (!C.PyType_SUPPORTS_WEAKREFS(C.Py_TYPE(object))) return;
    this.#weak = asHousekeeping(() => required(C.PyWeakref_NewRef(object, null)));
  }

  /** A new reference, unless the object is gone. */
  take(): PyObjectPointer | undefined {
    if (this.#weak === null) return undefined;
    const object = required(C.PyObject_CallNoArgs(this.#weak));
    return object === C.Py_None ? void C.Py_DECREF(object) : object;
  }

  clear(): void {
    asHousekeeping(() => C.Py_XDECREF(this.#weak));
    this.#weak = null;
  }
}

/** What the library remembers of one call of `defineType`. */
export interface TypeRecord {
  readonly name: string;
  readonly session: Session;
  readonly type: WeakPointer;
  /** The record of the nearest defined base. */
  readonly parent: TypeRecord | undefined;
  readonly class: (abstract new (...args: never[]) => object) | undefined;
  /** The constructor's definition, which a derived type may inherit. */
  readonly init: unknown;
  readonly release: ((state: never) => void) | undefined;
}

/** The types that are alive, oldest first. */
export const liveTypes = perInterpreter(() => new Set<TypeRecord>());

class Tie {
  readonly instance = new WeakPointer();

  constructor(
    readonly state: object,
    readonly record: TypeRecord,
  ) {}
}

const ties = new WeakMap<object, Tie>();

/** The methods that are running. They find instances that have no weak references, or are being freed. */
export const running: { readonly state: object; readonly instance: PyObjectPointer }[] = [];

/** Gives an instance its state, which is released when Python frees the instance. */
export function attach(instance: PyObjectPointer, state: object, record: TypeRecord): void {
  const tie = new Tie(state, record);
  withNew(
    newAnchor(tie, () => {
      tie.instance.clear();
      unraisable(() => record.release?.(state as never));
    }),
    (anchor) =>
      withNew(newName(STATE), (name) => check(C.PyObject_GenericSetAttr(instance, name, anchor))),
  );
  tie.instance.set(instance);
  ties.set(state, tie);
  claim(state);
}

/** A new reference to an attribute, past any attribute hooks, or `null`. */
function plainAttribute(object: PyObjectPointer, name: string): PyObjectPointer | null {
  const value = withNew(newName(name), (key) => C.PyObject_GenericGetAttr(object, key));
  if (value === null) C.PyErr_Clear();
  return value;
}

/** The state of an instance of any defined type, or with `record`, of that type or one derived from it. */
export function findState(instance: PyObjectPointer, record?: TypeRecord): object | undefined {
  const anchor = plainAttribute(instance, STATE);
  const handle = anchor && withNew(anchor, () => plainAttribute(anchor, 'handle'));
  const tie = handle && withNew(handle, () => isHandle(handle) && handleValue(handle));
  if (!(tie instanceof Tie)) return undefined;
  let own: TypeRecord | undefined = tie.record;
  while (record !== undefined && own !== undefined && own !== record) own = own.parent;
  return own === undefined ? undefined : tie.state;
}

/** A new reference to the instance that has this state. If none has, one is made without `__init__`. */
export function newInstance(state: object, record: TypeRecord): PyObjectPointer | undefined {
  const current = running.findLast((each) => each.state === state)?.instance;
  if (current !== undefined) {
    C.Py_INCREF(current);
    return current;
  }
  const tie = ties.get(state);
  const known = tie?.record.session === thread.session ? tie.instance.take() : undefined;
  if (known !== undefined) return known;
  const type = record.type.take();
  if (type === undefined) return undefined;
  const instance = withNew(type, () => callLent(builder('blank'), new Lent(type)));
  try {
    attach(instance, state, record);
    return instance;
  } catch (error) {
    C.Py_DECREF(instance);
    throw error;
  }
}

/** The type whose instance `value` converts to, if any. */
export function recordFor(value: object): TypeRecord | undefined {
  const known = ties.get(value)?.record;
  if (known?.session === thread.session) return known;
  return [...liveTypes()].findLast((record) => record.class && value instanceof record.class);
}

export const instanceConversion: Extension = {
  toPython(value) {
    const record = recordFor(value);
    return record && newInstance(value, record);
  },
};
