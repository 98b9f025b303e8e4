/**
 * Where Python's calls of this thread's JavaScript functions arrive: from a function's Python body,
 * through the port object of functions.py, or from the machine code of shortcut.ts.
 */
import * as C from '../../capi/index.ts';
import { decref } from '../../capi/macros/header.ts';
import type { PyObjectPointer } from '../../capi/pointers.ts';
import { isWatchingTransfers, onTransfer } from '../../capi/transfers.ts';
import { LentArguments } from '../../convert/lent-arguments.ts';
import { koffi } from '../../loader/koffi.ts';
import { readPointer, readSize, toAddress, writePointer } from '../../loader/memory.ts';
import { acquireGil, withBorrowedGil } from '../../runtime/gil.ts';
import { enterCallback, leaveCallback, thread } from '../../state/thread.ts';
import { typeFields } from '../../types/classes/type-fields.ts';
import { raiseInPython } from '../../types/errors/error.ts';
import { required } from '../../types/errors/results.ts';
import { safePoint } from '../../types/ownership/safe-point.ts';
import { newReference } from '../../types/values/values.ts';
import type { Greenlets } from './greenlets.ts';
import { type Answer, calleeAddress, calleeArguments, leaveResult } from './shortcut.ts';
import { withSureStatus } from './sure-status.ts';

export type { Answer };

/** Answers a call, or throws. `kwargs` is a borrowed dict that is not empty. */
export type Body = (args: LentArguments, kwargs: PyObjectPointer | null) => Answer;

/** What lies behind a function of functions.py. */
export interface Target {
  readonly body: Body;
  /** Those of its interpreter. */
  readonly greenlets: Greenlets;
}

/** By the address of the anchor, and of each function that has the shortcut. */
const targets = new Map<number, Target>();
/** What the shortcut looked up last. A loop calls one function again and again. */
const last: { address: number; target: Target | undefined } = { address: NaN, target: undefined };

export function connect(object: PyObjectPointer, target: Target): void {
  targets.set(toAddress(object), target);
  last.address = NaN;
}

/** The address may belong to a newer object by now. */
export function disconnect(object: PyObjectPointer, target: Target): void {
  if (targets.get(toAddress(object)) === target) targets.delete(toAddress(object));
  last.address = NaN;
  last.target = undefined;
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

/** `takesScalars` says that the caller will convert a number or a string itself. */
function answer(
  { body, greenlets }: Target,
  args: LentArguments,
  kwargs: PyObjectPointer | null,
  takesScalars: boolean,
): Answer {
  let guard: PyObjectPointer | null = null;
  enterCallback();
  try {
    if (thread.callbackDepth % SHALLOW === 0) probeStack();
    safePoint();
    guard = greenlets.guard();
    const given = body(args, kwargs);
    if (given === null || (takesScalars && !isWatchingTransfers())) return given;
    const result = typeof given === 'bigint' ? given : newReference(given);
    onTransfer?.('returned', result);
    return result;
  } catch (error) {
    raiseInPython(error);
    return null;
  } finally {
    leaveCallback();
    // The function may have given it up by hand.
    acquireGil();
    if (guard !== null) greenlets.unguard(guard);
  }
}

/** The port's `sq_contains`. The request is `(anchor, args, kwargs)`, and the result replaces the anchor. */
function enterByPort(_port: number, request: PyObjectPointer): number {
  if (!thread.holdsGil) return withBorrowedGil(enterByPort.bind(undefined, 0, request));
  const { size, tupleItems } = typeFields();
  const anchor = readPointer<PyObjectPointer>(request, tupleItems)!;
  const args = LentArguments.ofTuple(readPointer(request, tupleItems + 8)!);
  const kwargs = readPointer<PyObjectPointer>(request, tupleItems + 16)!;
  // A dict keeps its size where a tuple does.
  const keywords = readSize(kwargs, size) === 0 ? null : kwargs;
  const result = answer(targets.get(toAddress(anchor))!, args, keywords, false);
  if (result === null) return -1;
  writePointer(request, tupleItems, result as PyObjectPointer);
  decref(anchor);
  return 1;
}

function enterByShortcut(): void {
  if (!thread.holdsGil) return withBorrowedGil(enterByShortcut);
  const address = calleeAddress();
  if (address !== last.address) {
    last.address = address;
    last.target = targets.get(address);
  }
  leaveResult(answer(last.target!, calleeArguments(), null, true));
}

/** The two koffi callbacks. */
export let entries: { readonly port: C.Pointer; readonly shortcut: bigint };

/** One that koffi registers inside another callback runs on the wrong stack when called from outside it. */
export function registerPortCallbacks(): void {
  const { pointer, proto, register } = koffi();
  entries = {
    // A pointer costs an allocation, so `self` is cut short.
    port: register(enterByPort, pointer(proto('int', ['int', 'void *']))) as C.Pointer,
    shortcut: register(enterByShortcut, pointer(proto('void', []))),
  };
}

/** Types keep pointers into it, so it is never freed. */
let spec: C.Pointer<'PyType_Spec'> | undefined;

/** A new reference to the port's base class. */
export function newPortType(): PyObjectPointer {
  spec ??= C.allocStruct('PyType_Spec', {
    name: 'cpython_ffi.Port',
    flags: C.Py_TPFLAGS_BASETYPE,
    slots: C.allocArray('PyType_Slot', [
      { slot: C.Py_sq_contains, pfunc: withSureStatus(entries.port) },
    ]),
  });
  return required(C.PyType_FromSpec(spec));
}
