/** Owning one reference: taking it, lending it and letting it go. */
import { callbackDepth } from '../capi/callback-state.ts';
import { housekeeping } from '../capi/dispatch.ts';
import { Py_DECREF } from '../capi/index.ts';
import type { PyObjectPointer } from '../capi/pointers.ts';
import { beforeParking, holdsGil, parkedState, scheduleParking } from '../runtime/gil.ts';
import { currentSession, type Session } from '../runtime/session.ts';

// Node 20 has these from 20.4 on, and not inside `vm` contexts, where Jest runs.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for('nodejs.dispose');
(Symbol as { asyncDispose: symbol }).asyncDispose ??= Symbol.for('nodejs.asyncDispose');

/** No scope releases it. */
export const KEPT = 1;
/** The library holds it for itself, so it is nobody's leak. */
export const INTERNAL = 2;
/** The garbage collector watches it. */
const WATCHED = 4;
/** `intoRaw` took its reference. */
export const GIVEN_AWAY = 8;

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
 * The wrappers made in this tick, oldest first. Registering a finalizer costs more than most calls,
 * so only those that outlive the tick get one.
 */
export const nursery: Reference[] = [];

/** The serial number of the newest wrapper. */
export let lastSerial = 0;

/** References disposed of inside a callback while a C frame beneath may still be using them. */
const postponed: { pointer: PyObjectPointer; session: Session; depth: number }[] = [];

/** The part of every wrapper that owns its reference. */
export class Reference {
  /** @internal The reference, until it is released or given away. */
  declare held: PyObjectPointer | null;
  /** @internal */
  declare readonly session: Session;
  /** @internal */
  declare readonly serial: number;
  /** @internal The lowest callback depth at which the pointer was lent. */
  declare lentAt: number;
  /** @internal */
  declare marks: number;

  /** Wrappers are made by `fromNew`, `fromBorrowed` and each class's own static methods. */
  protected constructor(pointer: never) {
    if (typeof pointer !== 'bigint') {
      throw new TypeError(`Make a ${new.target.name} with one of its static methods, not "new".`);
    }
    this.held = pointer;
    this.session = currentSession;
    this.serial = ++lastSerial;
    this.lentAt = callbackDepth;
    this.marks = housekeeping > 0 ? KEPT | INTERNAL : 0;
    if (nursery.push(this) === 1) scheduleParking();
    if (observers.length > 0) for (const observer of observers) observer.adopted?.(this, pointer);
  }

  /** The `PyObject *`, lent: it is valid while this wrapper is reachable and not disposed of. */
  get pointer(): PyObjectPointer {
    const pointer = this.held;
    if (pointer === null || this.session !== currentSession) throw unusable(this);
    if (callbackDepth < this.lentAt) this.lentAt = callbackDepth;
    return pointer;
  }

  /** True once the reference is gone: released, given away, or ended with its interpreter. */
  get disposed(): boolean {
    return this.held === null || !this.session.alive;
  }

  /** Gives the reference to the caller, who must release it. The wrapper is spent. */
  intoRaw(): PyObjectPointer {
    const pointer = this.pointer;
    this.marks |= GIVEN_AWAY;
    surrender(this, pointer);
    return pointer;
  }

  /** Releases the reference. A second call does nothing. */
  dispose(): void {
    const pointer = this.held;
    if (pointer === null) return;
    surrender(this, pointer);
    if (callbackDepth > this.lentAt) {
      postponed.push({ pointer, session: this.session, depth: this.lentAt });
    } else if (this.session === currentSession) {
      Py_DECREF(pointer);
    } else if (this.session.alive) {
      this.session.orphans.push(pointer);
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Takes this wrapper out of every enclosing `scope`, to store it for later. */
  keep(): this {
    this.marks |= KEPT;
    return this;
  }
}

/** Marks a wrapper that the library holds for itself: no scope releases it, and it is no leak. */
export function internal<Owner extends Reference>(owner: Owner): Owner {
  owner.marks |= KEPT | INTERNAL;
  if (observers.length > 0) for (const observer of observers) observer.internalized?.(owner);
  return owner;
}

function surrender(owner: Reference, pointer: PyObjectPointer): void {
  owner.held = null;
  if (owner.marks & WATCHED) collector.unregister(owner);
  else if (owner.serial === lastSerial && nursery[nursery.length - 1] === owner) nursery.pop();
  if (observers.length > 0) for (const each of observers) each.surrendered?.(owner, pointer);
}

function unusable(owner: Reference): Error {
  const what = `This ${owner.constructor.name}`;
  if (owner.marks & GIVEN_AWAY) return new Error(`${what} was disposed of by intoRaw().`);
  if (owner.held === null) {
    return new Error(`${what} was disposed of, by dispose(), "using" or the end of a scope.`);
  }
  if (!owner.session.alive) return new Error(`${what}'s interpreter has been finalized.`);
  return new Error(`${what} belongs to another interpreter than the one that is running.`);
}

/** Whether `releaseLate` has anything to look at. */
export function hasLateReleases(): boolean {
  return postponed.length > 0 || currentSession.orphans.length > 0;
}

/** Releases what could not be released at once. Destructors may run, so the caller picks a safe point. */
export function releaseLate(): void {
  while (postponed.length > 0 && postponed[postponed.length - 1].depth >= callbackDepth) {
    const { pointer, session } = postponed.pop()!;
    session.orphans.push(pointer);
  }
  const session = currentSession;
  if (!session.alive || session.orphans.length === 0) return;
  const release = (): void => {
    while (session.orphans.length > 0) Py_DECREF(session.orphans.pop() as PyObjectPointer);
  };
  const observer = observers.find((each) => each.releasingLate !== undefined);
  if (observer === undefined) release();
  else observer.releasingLate!(release);
}

const collector = new FinalizationRegistry<{ pointer: PyObjectPointer; session: Session }>(
  ({ pointer, session }) => {
    if (!session.alive) return;
    session.orphans.push(pointer);
    if (holdsGil || parkedState !== null) releaseLate();
  },
);

/** Hands the tick's survivors to the garbage collector. */
function watchSurvivors(): void {
  for (const owner of nursery) {
    if (owner.held === null) continue;
    owner.marks |= WATCHED;
    collector.register(owner, { pointer: owner.held, session: owner.session }, owner);
  }
  nursery.length = 0;
}

beforeParking(() => {
  if (holdsGil) releaseLate();
  watchSurvivors();
});
