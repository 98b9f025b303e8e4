/**
 * An operation is one call above the raw level, such as `Simple.call` or a wrapper's method. When it
 * ends it holds no borrowed pointer, and the JavaScript that follows may block or compute for as long
 * as it likes. So it gives up the GIL then, unless no other thread could want it. A program with one
 * thread keeps the GIL until the end of the tick, and its tight loops pay nothing.
 *
 * Raw code may hold borrowed pointers from one call to the next. Once it has used the GIL, operations
 * leave that held for the rest of the tick.
 *
 * An operation also gives Python a calling frame, which raw calls lack: see script-frame.ts.
 */
import { isMainThread } from '../loader/thread.ts';
import { thread } from '../state/thread.ts';
import { acquireGil, releaseGil } from './gil.ts';
import { othersMayWantGil } from './other-threads.ts';
import { currentLevel, hideIdleFrame, showFrameIfDue } from './script-frame.ts';
import { findSwitchInterval } from './switch-interval.ts';

/** Gives what `endOperation` must be given, in a `finally` block. It does not take the GIL. */
export function beginOperation(): boolean {
  const level = currentLevel();
  if (!level.isShown && level.operations === 0 && thread.holdsGil) level.show();
  level.operations++;
  if (thread.reliesOnGil) return false;
  thread.reliesOnGil = thread.holdsGil;
  return true;
}

export function endOperation(isOutermost: boolean): void {
  const level = currentLevel();
  level.operations--;
  if (isOutermost) offerGil();
  // In a tight loop the frame stays for the next operation, since raw code must pass `prepareCall`.
  if (thread.reliesOnGil || !thread.holdsGil || thread.callbackDepth > 0) hideIdleFrame();
}

function offerGil(): void {
  // Before 3.12 a terminated Worker can leave a sub-interpreter only if it holds the GIL.
  if (!thread.holdsGil || thread.pins > 0 || thread.swapDepth > 0) return;
  if (othersMayWantGil()) shareGil();
  else thread.reliesOnGil = false;
}

function shareGil(): void {
  const { session } = thread;
  if (session.switchInterval === undefined)
    session.switchInterval = findSwitchInterval(session.state!);
  releaseGil();
}

/** Runs `work` as an operation. The hottest callers use the two functions above, to save a closure. */
export function operation<Result>(work: () => Result): Result {
  const isOutermost = beginOperation();
  try {
    return work();
  } finally {
    endOperation(isOutermost);
  }
}

/**
 * Runs the user's own JavaScript, such as a callback, from inside an operation. Other threads may run
 * meanwhile, as they may during any call of a Python function.
 */
export function outsideOperation<Result>(
  work: (...args: never[]) => Result,
  args: readonly unknown[] = [],
): Result {
  const level = currentLevel();
  const { operations } = level;
  level.operations = 0;
  level.hide();
  // A terminated Worker runs no `finally` block, and would return to Python without the GIL.
  if (thread.callbackDepth === 0 || isMainThread()) offerGil();
  try {
    return args.length === 1 ? work(args[0] as never) : work(...(args as never[]));
  } finally {
    level.operations = operations;
    if (thread.session.alive) acquireGil();
    showFrameIfDue();
  }
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

function asOperation(method: Method): Method {
  function wrapped(this: unknown, ...args: unknown[]): unknown {
    const isOutermost = beginOperation();
    try {
      return Reflect.apply(method, this, args);
    } finally {
      endOperation(isOutermost);
    }
  }
  return Object.defineProperties(wrapped, {
    name: { value: method.name },
    length: { value: method.length },
  });
}

/** These never take the GIL for themselves, and the library reads them on every path. */
const PLAIN_MEMBERS = new Set<PropertyKey>([
  'constructor',
  'pointer',
  'disposed',
  'keep',
  'held',
  'session',
  'marks',
]);

function wrapMembers(holder: object): void {
  for (const key of Reflect.ownKeys(holder)) {
    if (PLAIN_MEMBERS.has(key)) continue;
    const { value, get } = Object.getOwnPropertyDescriptor(holder, key)!;
    if (get !== undefined) Object.defineProperty(holder, key, { get: asOperation(get) });
    else if (typeof value === 'function') Reflect.set(holder, key, asOperation(value as Method));
  }
}

/**
 * Makes an operation of every method and getter of these classes and of their base classes, so that
 * each can be written as its C calls and no more.
 */
export function makeOperations(classes: readonly { readonly prototype: object }[]): void {
  const all = new Set(classes);
  for (const each of all) {
    const base = Object.getPrototypeOf(each) as { prototype: object };
    if (base !== Function.prototype && base !== Error) all.add(base);
    wrapMembers(each);
    wrapMembers(each.prototype);
  }
}
