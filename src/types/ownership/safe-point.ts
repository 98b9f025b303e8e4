/**
 * Places where no borrowed pointer is in flight, so that references can be released. Finalizers run
 * only between ticks; this is what keeps a long synchronous loop's memory flat.
 */
import { PyErr_Clear } from '../../capi/index.ts';
import { builtin } from '../../loader/host.ts';
import { canTakeGil, ensurePython } from '../../runtime/gil.ts';
import { thread } from '../../state/thread.ts';
import { overflow } from '../errors/overflow.ts';
import { weakenRecentErrors } from '../errors/recent-errors.ts';
import { releaseHandles } from './handles.ts';
import { javaScriptHeapSize, pressure } from './pressure.ts';
import { OWNERSHIP, hasLateReleases, nursery, releaseLate, watches } from './reference.ts';
import { sweep, watch } from './watches.ts';

const FEWEST_TO_COLLECT = 16_384;

/** A full collection takes time in proportion to the heap, so a larger heap gets them less often. */
const HEAP_BYTES_PER_WRAPPER = 2048;

/** Wrappers that come faster than the clock ticks are small, and are looked at this many at a time. */
const QUICK_STRIDE = 8;

/** The nursery's size when last seen, and those at which it is next looked at and thinned. */
const sizes = { seen: 0, due: 1, limit: FEWEST_TO_COLLECT };

/** Starts Python if need be, holds the GIL and releases what is waiting. Destructors may run. */
export function safePoint(): void {
  ensurePython();
  if (overflow.mayHaveLeftError) {
    PyErr_Clear();
    overflow.mayHaveLeftError = false;
  }
  if (nursery.length >= sizes.due) tendNursery();
  else if (nursery.length < sizes.seen) lookAgainAfter(sizes.due - sizes.seen);
  if (hasLateReleases()) releaseLate();
  releaseHandles();
}

/** At the end of a tick: releases what is still waiting. It takes the GIL only if there is something. */
export function releaseWaiting(): void {
  if (!canTakeGil()) return;
  if (nursery.some((owner) => owner.held !== null)) tendNursery();
  releaseLate();
  releaseHandles();
}

function lookAgainAfter(wrappers: number): void {
  sizes.seen = nursery.length;
  sizes.due = sizes.seen + wrappers;
}

/** Collects forgotten wrappers if there are many, or if the process has grown much. */
function tendNursery(): void {
  if (pressure.isHigh()) {
    pressure.relieve(() => {
      collectForgotten();
      const hasFound = thread.session.orphans.length > 0;
      releaseLate();
      return hasFound;
    });
  } else if (nursery.length > sizes.limit) {
    dropSpent();
    if (nursery.length > sizes.limit / 2) collectForgotten();
    const fewest = Math.max(FEWEST_TO_COLLECT, javaScriptHeapSize() / HEAP_BYTES_PER_WRAPPER);
    sizes.limit = Math.max(fewest, 2 * nursery.length);
  }
  lookAgainAfter(pressure.isHurried ? QUICK_STRIDE : 1);
}

function dropSpent(): void {
  let kept = 0;
  for (const owner of nursery) if (owner.held !== null) nursery[kept++] = owner;
  nursery.length = kept;
}

function collectForgotten(): void {
  const collect = (fullCollection ??= findFullCollection());
  dropSpent();
  weakenRecentErrors();
  // A C frame beneath this callback may be using the pointer of an unreachable wrapper.
  const lent = nursery.filter((owner) => owner[OWNERSHIP].lentAt < thread.callbackDepth);
  const young = nursery.map(watch);
  nursery.length = 0;
  collect();
  sweep(young, (owner) => nursery.push(owner));
  // Of an older wrapper that is gone, nobody can tell whether it was lent.
  if (thread.callbackDepth === 0) watches.sweep();
  // Using `lent` here is what keeps it alive through the collection.
  lent.length = 0;
}

let fullCollection: (() => void) | undefined;

/**
 * A `WeakRef` keeps its target until a microtask checkpoint. A context with a queue of its own has
 * one after every script, and runs none of the program's microtasks.
 */
function findFullCollection(): () => void {
  const vm = builtin('node:vm');
  const v8 = builtin('node:v8');
  try {
    const exposed = typeof globalThis.gc === 'function';
    if (!exposed) v8.setFlagsFromString('--expose-gc');
    const context = vm.createContext({}, { microtaskMode: 'afterEvaluate' });
    if (!exposed) v8.setFlagsFromString('--no-expose-gc');
    const checkpoint = new vm.Script('');
    const collect = new vm.Script('globalThis.gc?.()');
    return () => {
      checkpoint.runInContext(context);
      collect.runInContext(context);
    };
  } catch {
    // A host that is not V8: forgotten wrappers wait for the end of the tick.
    return () => {};
  }
}
