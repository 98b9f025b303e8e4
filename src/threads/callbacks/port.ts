/** The two trampolines through which Python calls every JavaScript function of this thread. */
import * as C from '../../capi/index.ts';
import { decref, typeOf } from '../../capi/macros/header.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { offsetOf } from '../../capi/structs/layout.ts';
import { isWatchingTransfers, onTransfer } from '../../capi/transfers.ts';
import { fromPython } from '../../convert/from-python.ts';
import { koffi } from '../../loader/koffi.ts';
import { readPointer, readSize, toAddress, writePointer } from '../../loader/memory.ts';
import { isMainThread } from '../../loader/thread.ts';
import { acquireGil, withBorrowedGil } from '../../runtime/gil.ts';
import { outsideOperation } from '../../runtime/operation.ts';
import { othersMayWantGil } from '../../runtime/other-threads.ts';
import type { Session } from '../../state/session.ts';
import { enterCallback, leaveCallback, thread } from '../../state/thread.ts';
import { typeFields } from '../../types/classes/type-fields.ts';
import { raiseInPython } from '../../types/errors/error.ts';
import { required } from '../../types/errors/results.ts';
import { heapLayout } from '../../types/heap/layout.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { Greenlets } from './greenlets.ts';
import { newResult } from './results.ts';
import { type AnyFunction, DECLINED, Place, ScalarCalls } from './scalar-calls.ts';

/**
 * Answers a call. `args` is a tuple and `kwargs` a dict that is not empty, both borrowed. It returns
 * a new reference, or NULL with the error set, or throws.
 */
export type RawFunction = (
  args: PyObjectPointer,
  kwargs: PyObjectPointer | null,
) => PyObjectPointer | null;

/** What lies behind an anchor of functions.py. */
export interface Target {
  readonly body: RawFunction;
  /** The function that the body calls with converted values, if that is all it does. */
  readonly converted: AnyFunction | undefined;
  /** On the short way, the port has its one argument in place of a tuple. */
  readonly isUnary: boolean;
  readonly anchor: Place;
}

/** By the address of the anchor. */
const targets = new Map<number, Target>();
/** The converted function that was called last. */
let last: Target | undefined;

export function connect(target: Target): void {
  targets.set(toAddress(target.anchor.pointer), target);
  last = undefined;
}

/** The address may belong to a newer anchor by now. */
export function disconnect(target: Target): void {
  const address = toAddress(target.anchor.pointer);
  if (targets.get(address) === target) targets.delete(address);
  last = undefined;
}

/** At each multiple of this depth, a call makes sure that the stack has room for more and for an error. */
const SHALLOW = 8;
/** V8 wants 40 KiB to compile a function, such as one that reports the error. */
const SPARE_WORDS = 12_000;
let filler: readonly number[] | undefined;

/** Throws a `RangeError` while there is still room to pass it on. */
function probeStack(): void {
  Reflect.apply(Boolean, undefined, (filler ??= new Array<number>(SPARE_WORDS).fill(0)));
}

/** Gives the callback's status. */
function replaceAnchor(slots: Place, target: Target, result: PyObjectPointer | null): number {
  if (result === null) return -1;
  onTransfer?.('returned', result);
  writePointer(slots.pointer, 0, result);
  decref(target.anchor.pointer);
  return 1;
}

function callUnary(fn: AnyFunction, only: PyObjectPointer): unknown {
  if (only === ports.get(thread.session)!.pointer) return outsideOperation(fn);
  const value = fromPython(only, 'args[0]');
  return outsideOperation(() => fn(value));
}

/** `slots` is where a call has its anchor, and after that its arguments. */
function answer(slots: Place, kwargs: PyObjectPointer | null, isShortWay: boolean): number {
  const { greenlets } = ports.get(thread.session)!;
  let guard: PyObjectPointer | null = null;
  enterCallback();
  try {
    if (thread.callbackDepth % SHALLOW === 0) probeStack();
    safePoint();
    guard = greenlets.guard();
    const target = targets.get(readSize(slots.pointer))!;
    if (target.converted !== undefined) last = target;
    const args = readPointer<PyObjectPointer>(slots.pointer, 8)!;
    const result =
      isShortWay && target.isUnary
        ? newResult(callUnary(target.converted!, args))
        : target.body(args, kwargs);
    return replaceAnchor(slots, target, result);
  } catch (error) {
    return fail(error);
  } finally {
    leaveCallback();
    // The function may have given it up by hand.
    acquireGil();
    if (guard !== null) greenlets.unguard(guard);
  }
}

function fail(error: unknown): number {
  // The next call goes through a safe point, which is what releases an exception's handle.
  last = undefined;
  raiseInPython(error);
  return -1;
}

/** The same for a function that was just called, when it is given scalars. 0 if it is not. */
function answerQuickly(slots: Place, scalars: ScalarCalls, target: Target): number {
  enterCallback();
  try {
    // As `outsideOperation` does, where it would not give up the GIL.
    thread.reliesOnGil = !isMainThread();
    const value = target.isUnary
      ? scalars.callUnary(target.converted!)
      : scalars.call(target.converted!);
    acquireGil();
    if (typeof value === 'number' && scalars.answer(value, target.anchor)) return 1;
    return value === DECLINED ? 0 : replaceAnchor(slots, target, newResult(value));
  } catch (error) {
    acquireGil();
    return fail(error);
  } finally {
    leaveCallback();
  }
}

/** The port's `sq_contains`. The request is `(anchor, args, kwargs)`. */
function enter(_port: number, request: PyObjectPointer): number {
  if (!thread.holdsGil) return withBorrowedGil(enter.bind(undefined, 0, request));
  const { size, tupleItems } = typeFields();
  const kwargs = readPointer<PyObjectPointer>(request, tupleItems + 16)!;
  const slots = new Place((request + BigInt(tupleItems)) as PyObjectPointer);
  // A dict keeps its size where a tuple does.
  return answer(slots, readSize(kwargs, size) === 0 ? null : kwargs, false);
}

interface Port {
  readonly pointer: PyObjectPointer;
  readonly session: Session;
  readonly slots: Place;
  readonly scalars: ScalarCalls | null;
  readonly greenlets: Greenlets;
}

const ports = new WeakMap<Session, Port>();
let currentPort: Port | undefined;

/** The port's `nb_bool`. */
function enterShortWay(): number {
  if (!thread.holdsGil) return withBorrowedGil(enterShortWay);
  if (currentPort?.session !== thread.session) currentPort = ports.get(thread.session);
  const { slots, scalars, greenlets } = currentPort!;
  const isQuick =
    scalars !== null &&
    !greenlets.areInUse &&
    !(isMainThread() && othersMayWantGil()) &&
    !isWatchingTransfers() &&
    thread.callbackDepth < SHALLOW - 1;
  const status = isQuick && last && slots.holds(last.anchor) && answerQuickly(slots, scalars, last);
  return status || answer(slots, null, true);
}

/** Takes note of the current interpreter's port. */
export function locatePort(port: PyObjectPointer): void {
  const size = readSize(typeOf(port), offsetOf('PyTypeObject', 'tp_basicsize'));
  const slots = new Place((port + BigInt(size - 16)) as PyObjectPointer);
  const layout = heapLayout();
  const scalars = layout === null ? null : new ScalarCalls(layout, slots);
  ports.set(thread.session, {
    pointer: port,
    session: thread.session,
    slots,
    scalars,
    greenlets: new Greenlets(),
  });
}

function trampoline(entry: typeof enter, ...parameters: string[]): C.Pointer {
  const { pointer, proto, register } = koffi();
  return register(entry, pointer(proto('int', parameters))) as C.Pointer;
}

let trampolines: readonly C.Pointer[];

/** One that koffi registers inside another callback runs on the wrong stack when called from outside it. */
export function registerPortCallbacks(): void {
  // Each parameter costs time, and a pointer an allocation, so `self` is cut short or left out.
  trampolines = [trampoline(enter, 'int', 'void *'), trampoline(enterShortWay)];
}

/** Types keep pointers into it, so it is never freed. */
let spec: C.Pointer<'PyType_Spec'> | undefined;

/** A new reference to the port's base class. */
export function newPortType(): PyObjectPointer {
  spec ??= C.allocStruct('PyType_Spec', {
    name: 'cpython_ffi.Port',
    flags: C.Py_TPFLAGS_BASETYPE,
    slots: C.allocArray('PyType_Slot', [
      { slot: C.Py_sq_contains, pfunc: trampolines[0] },
      { slot: C.Py_nb_bool, pfunc: trampolines[1] },
    ]),
  });
  return required(C.PyType_FromSpec(spec));
}
