/**
 * Places where no borrowed pointer is in flight, so that references can be released. Finalizers run
 * only between ticks; this is what keeps a long synchronous loop's memory flat.
 */
import { PyErr_Clear } from '../../capi/index.ts';
import { builtin } from '../../loader/host.ts';
import { canTakeGil, ensurePython } from '../../runtime/gil.ts';
import { thread } from '../../state/thread.ts';
import { overflow } from '../errors/overflow.ts';
import { releaseHandles } from './handles.ts';
import { hasLateReleases, nursery, type Reference, releaseLate } from './reference.ts';

const FEWEST_TO_COLLECT = 16_384;

/** A full collection takes time in proportion to the heap, so a larger heap gets them less often. */
const HEAP_BYTES_PER_WRAPPER = 2048;

let nurseryLimit = FEWEST_TO_COLLECT;

/** Starts Python if need be, holds the GIL and releases what is waiting. Destructors may run. */
export function safePoint(): void {
  ensurePython();
  if (overflow.mayHaveLeftError) {
    PyErr_Clear();
    overflow.mayHaveLeftError = false;
  }
  if (nursery.length > nurseryLimit) thinNursery();
  if (hasLateReleases()) releaseLate();
  releaseHandles();
}

/** At the end of a tick: releases what is still waiting. It takes the GIL only if there is something. */
export function releaseWaiting(): void {
  if (!canTakeGil()) return;
  releaseLate();
  releaseHandles();
}

function thinNursery(): void {
  dropSpent();
  if (nursery.length > nurseryLimit / 2) collectForgotten();
  const heap = builtin('node:v8').getHeapStatistics().used_heap_size;
  nurseryLimit = Math.max(FEWEST_TO_COLLECT, 2 * nursery.length, heap / HEAP_BYTES_PER_WRAPPER);
}

function dropSpent(): void {
  let kept = 0;
  for (const owner of nursery) if (owner.held !== null) nursery[kept++] = owner;
  nursery.length = kept;
}

function weaken(): { weak: WeakRef<Reference>; orphans: bigint[]; pointer: bigint }[] {
  return nursery.splice(0).map((owner) => ({
    weak: new WeakRef(owner),
    orphans: owner.session.orphans,
    pointer: owner.held!,
  }));
}

function collectForgotten(): void {
  const collect = (fullCollection ??= findFullCollection());
  // A C frame beneath this callback may be using the pointer of an unreachable wrapper.
  const lent = nursery.filter((owner) => owner.lentAt < thread.callbackDepth);
  const candidates = weaken();
  collect();
  for (const { weak, orphans, pointer } of candidates) {
    const owner = weak.deref();
    if (owner === undefined) orphans.push(pointer);
    else nursery.push(owner);
  }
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
