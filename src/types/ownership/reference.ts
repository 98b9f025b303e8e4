/** Owning one reference: taking it, lending it and letting it go. */
import { Py_DECREF, Py_INCREF, Py_IsInitialized } from '../../capi/index.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { beginTick, canTakeGil } from '../../runtime/gil.ts';
import { operation } from '../../runtime/operation.ts';
import type { Session } from '../../state/session.ts';
import { thread } from '../../state/thread.ts';
import { type Watch, Watches } from './watches.ts';

// Node 20 has these from 20.4 on, and not inside `vm` contexts, where Jest runs.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for('nodejs.dispose');
(Symbol as { asyncDispose: symbol }).asyncDispose ??= Symbol.for('nodejs.asyncDispose');

/** No scope releases it. */
export const KEPT = 1;
/** The library holds it for itself, so it is nobody's leak. */
export const INTERNAL = 2;
/** Although internal, its object is the user's, to be freed when Python stops. */
const FOR_USER = 4;
/** `intoRaw` took its reference. */
export const GIVEN_AWAY = 8;
/** It came from a loop over a `str`. */
export const CHARACTER = 16;

/** Hears what wrappers do with their references. */
export interface OwnershipObserver {
  /** A wrapper took over a reference that the caller of the raw API owned. */
  adopted(owner: Reference, pointer: PyObjectPointer): void;
  /** A wrapper hands its reference back: to `intoRaw`'s caller, or to be released. */
  surrendered(owner: Reference, pointer: PyObjectPointer): void;
  /** The library now holds this wrapper for itself. */
  internalized(owner: Reference): void;
  /** Runs the release of references whose wrappers were collected, or disposed of earlier. */
  releasingLate(release: () => void): void;
}

let observers: readonly Partial<OwnershipObserver>[] = [];

/** Adds an observer, and returns the function that removes it. */
export function observeOwnership(observer: Partial<OwnershipObserver>): () => void {
  observers = [...observers, observer];
  return () => {
    observers = observers.filter((other) => other !== observer);
  };
}

/**
 * The wrappers made in this tick, oldest first. Only those that outlive the tick are worth the
 * cost of being watched.
 */
export const nursery: Reference[] = [];

/** The serial number of the newest wrapper. */
export let lastSerial = 0;

/** References disposed of inside a callback while a C frame beneath may still be using them. */
const postponed: { pointer: PyObjectPointer; session: Session; depth: number }[] = [];

/** What a wrapper knows about its reference. */
class Ownership {
  readonly session = thread.session;
  readonly serial = ++lastSerial;
  /** The lowest callback depth at which the pointer was lent. */
  lentAt = thread.callbackDepth;
  marks = thread.housekeeping > 0 ? KEPT | INTERNAL : 0;
  /** Set once the wrapper has outlived its tick. */
  watch: Watch<Reference> | undefined = undefined;

  /** `held` is the reference, until it is released or given away. */
  constructor(public held: PyObjectPointer | null) {}

  /** A test runner that copies a wrapper, to print it, leaves an object with a tag alone. */
  get [Symbol.toStringTag](): string {
    return 'Ownership';
  }
}

/**
 * The key of a wrapper's `Ownership`. `Object.keys` and `structuredClone` pass over a symbol. A private
 * field would not be found through a `Proxy`, and a hidden property is slow to make.
 */
export const OWNERSHIP = Symbol('ownership');

/** The part of every wrapper that owns its reference. */
export class Reference {
  /** @internal */
  declare readonly [OWNERSHIP]: Ownership;

  /** Wrappers are made by `fromNew`, `fromBorrowed` and each class's own static methods. */
  protected constructor(pointer: never) {
    if (typeof pointer !== 'bigint') {
      throw new TypeError(`Make a ${new.target.name} with one of its static methods, not "new".`);
    }
    this[OWNERSHIP] = new Ownership(pointer);
    if (nursery.push(this) === 1) beginTick();
    if (observers.length > 0) for (const observer of observers) observer.adopted?.(this, pointer);
  }

  /** @internal */
  get held(): PyObjectPointer | null {
    return this[OWNERSHIP].held;
  }

  /** @internal */
  get session(): Session {
    return this[OWNERSHIP].session;
  }

  /** @internal */
  get marks(): number {
    return this[OWNERSHIP].marks;
  }

  /** The `PyObject *`, lent: it is valid while this wrapper is reachable and not disposed of. */
  get pointer(): PyObjectPointer {
    const state = this[OWNERSHIP];
    const pointer = state.held ?? revive(this);
    if (pointer === null || state.session !== thread.session) throw unusable(this);
    if (thread.callbackDepth < state.lentAt) state.lentAt = thread.callbackDepth;
    return pointer;
  }

  /** True once the reference is gone: released, given away, or ended with its interpreter. */
  get disposed(): boolean {
    return !this.session.alive || (this.held ?? revive(this)) === null;
  }

  /** Gives the reference to the caller, who must release it. The wrapper is spent. */
  intoRaw(): PyObjectPointer {
    const pointer = this.pointer;
    this[OWNERSHIP].marks |= GIVEN_AWAY;
    surrender(this, pointer);
    return pointer;
  }

  /** Releases the reference. A second call does nothing. */
  dispose(): void {
    const state = this[OWNERSHIP];
    const pointer = state.held;
    if (pointer === null) return void takenAtShutdown?.delete(this);
    surrender(this, pointer);
    if (thread.callbackDepth > state.lentAt) {
      postponed.push({ pointer, session: state.session, depth: state.lentAt });
    } else if (state.session === thread.session) {
      Py_DECREF(pointer);
    } else if (state.session.alive) {
      state.session.orphans.push(pointer);
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Takes this wrapper out of every enclosing `scope`, to store it for later. */
  keep(): this {
    this[OWNERSHIP].marks |= KEPT;
    return this;
  }
}

/** Throws if a wrapper has been disposed of, or belongs to an interpreter that is not the current one. */
export function checkUsable(owner: Reference): void {
  // Reading the pointer makes both checks.
  void owner.pointer;
}

/** Marks a wrapper that the library holds for itself: no scope releases it, and it is no leak. */
export function internal<Owner extends Reference>(owner: Owner): Owner {
  owner[OWNERSHIP].marks |= KEPT | INTERNAL;
  if (observers.length > 0) for (const observer of observers) observer.internalized?.(owner);
  return owner;
}

/** `internal`, for an object of the user's that is held on their behalf, such as an exception. */
export function heldForUser<Owner extends Reference>(owner: Owner): Owner {
  owner[OWNERSHIP].marks |= FOR_USER;
  return internal(owner);
}

function surrender(owner: Reference, pointer: PyObjectPointer): void {
  const state = owner[OWNERSHIP];
  state.held = null;
  if (state.watch !== undefined) state.watch.pointer = null;
  else if (state.serial === lastSerial && nursery[nursery.length - 1] === owner) nursery.pop();
  if (observers.length > 0) for (const each of observers) each.surrendered?.(owner, pointer);
}

function unusable(owner: Reference): Error {
  const what = `This ${owner.constructor.name}`;
  if (owner.marks & GIVEN_AWAY) return new Error(`${what} was disposed of by intoRaw().`);
  if (owner.held === null && !takenAtShutdown?.has(owner)) {
    return new Error(`${what} was disposed of, by dispose(), "using" or the end of a scope.`);
  }
  if (!owner.session.alive || owner.held === null) {
    return new Error(`${what}'s interpreter has been finalized.`);
  }
  return new Error(`${what} belongs to another interpreter than the one that is running.`);
}

/** Whether `releaseLate` has anything to look at. */
export function hasLateReleases(): boolean {
  return postponed.length > 0 || thread.session.orphans.length > 0;
}

/** Releases what could not be released at once. Destructors may run, so the caller picks a safe point. */
export function releaseLate(): void {
  while (postponed.length > 0 && postponed[postponed.length - 1].depth >= thread.callbackDepth) {
    const { pointer, session } = postponed.pop()!;
    session.orphans.push(pointer);
  }
  const session = thread.session;
  if (!session.alive || session.orphans.length === 0) return;
  const release = (): void => {
    while (session.orphans.length > 0) Py_DECREF(session.orphans.pop() as PyObjectPointer);
  };
  const observer = observers.find((each) => each.releasingLate !== undefined);
  if (observer === undefined) release();
  else observer.releasingLate!(release);
}

/** The wrappers that have outlived their tick. */
export const watches = new Watches<Reference>(() => {
  if (canTakeGil()) operation(releaseLate);
});

/** Hands the tick's survivors to the garbage collector. */
export function watchSurvivors(): void {
  for (const owner of nursery) {
    if (owner.held !== null) owner[OWNERSHIP].watch = watches.add(owner);
  }
  nursery.length = 0;
}

/** The pointers of wrappers whose references `takeAllReferences` has taken. */
let takenAtShutdown: WeakMap<Reference, PyObjectPointer | null> | undefined;

/**
 * Takes the references of this interpreter's live wrappers, but for the library's own. With
 * `lasting`, the caller keeps the objects until Python's `atexit` hooks have run.
 */
export function takeAllReferences(lasting: boolean): PyObjectPointer[] {
  takenAtShutdown ??= new WeakMap();
  const owners = [...nursery];
  watches.sweep((owner) => owners.push(owner));
  const pointers = thread.session.orphans.splice(0) as PyObjectPointer[];
  for (const owner of owners) {
    const pointer = owner.held;
    const isLibrarys = (owner.marks & (INTERNAL | FOR_USER)) === INTERNAL;
    if (pointer === null || isLibrarys || owner.session !== thread.session) continue;
    // `process.exit()` in a callback leaves C frames that were lent it.
    if (owner[OWNERSHIP].lentAt < thread.callbackDepth) continue;
    if (owner[OWNERSHIP].watch !== undefined) owner[OWNERSHIP].watch.pointer = null;
    owner[OWNERSHIP].held = null;
    takenAtShutdown.set(owner, lasting ? pointer : null);
    pointers.push(pointer);
  }
  return pointers;
}

/** An `atexit` hook written in JavaScript may use a wrapper, which then owns its object again. */
function revive(owner: Reference): PyObjectPointer | null {
  const pointer = takenAtShutdown?.get(owner) ?? null;
  if (pointer === null || owner.session !== thread.session || !Py_IsInitialized()) return null;
  takenAtShutdown!.delete(owner);
  Py_INCREF(pointer);
  return (owner[OWNERSHIP].held = pointer);
}
