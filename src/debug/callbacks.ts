/** Stands in front of each of the user's function pointers, and checks what it did as it returns. */
import { usersCallbacks } from '../capi/callbacks/function-pointers.ts';
import type { FunctionType } from '../capi/callbacks/function-types.ts';
import type { Slot } from '../capi/dispatch.ts';
import { readPointer } from '../loader/memory.ts';
import { thread } from '../state/thread.ts';
import { accountOf, book } from './accounts.ts';
import { callbackAsCall } from './definitions.ts';
import { checkTraversal, watchDestructor } from './destructors.ts';
import { currentPlan } from './failures.ts';
import { refuseUnowned } from './faults.ts';
import { stillHolds } from './fields.ts';
import { referentsOf } from './graph.ts';
import { countOf, hasCountOfZero, isExact, isImmortal, mayBeAlive, sizeOf } from './objects.ts';
import type { CallbackFrame } from './records.ts';
import { checkAlive, prepareParting } from './references.ts';
import { findCaller } from './sites.ts';
import { checkCallbackOutcome, noteThrown } from './unchecked.ts';

const MOST_ARGUMENTS = 256;

/** The objects in a `METH_FASTCALL` or vectorcall array, those given by keyword included. */
function vectorOf({ signature }: FunctionType, args: readonly unknown[]): bigint[] {
  const at = signature.parameters.indexOf('PyObject *const *');
  if (at < 0 || args[at] === null) return [];
  const [vector, flaggedCount, names] = args.slice(at) as [bigint, number, bigint | null];
  const count = Number(BigInt.asUintN(63, BigInt(flaggedCount))) + (names ? sizeOf(names) : 0);
  const length = Math.min(count, MOST_ARGUMENTS);
  return Array.from({ length }, (_, index) => readPointer(vector, 8 * index)!);
}

/** The callback's arguments, and those that come in a tuple, a dictionary of keywords or an array. */
function argumentsOf(type: FunctionType, args: readonly unknown[]): bigint[] {
  const objects = type.objectParameters.flatMap((at) => (args[at] as bigint | null) ?? []);
  const isPacked = (object: bigint, at: number): boolean =>
    isExact(object, 'Tuple') || (at === 2 && isExact(object, 'Dict'));
  const unpacked = objects.flatMap((object, at) =>
    isPacked(object, at) ? (referentsOf(object, MOST_ARGUMENTS) ?? []) : [],
  );
  return [...objects, ...unpacked, ...vectorOf(type, args)];
}

/** Refuses a result to which the callback has no reference to give. */
function checkResult(frame: CallbackFrame, callback: Slot, result: bigint): void {
  if (!mayBeAlive(result) || book().accounts.get(result)?.quarantined) {
    return void checkAlive(callbackAsCall(callback, frame.type.name), result);
  }
  const account = accountOf(result);
  const { raw, temporary } = account;
  const isOwn = raw.some(({ written, depth }) => !written && depth >= thread.callbackDepth);
  if (isOwn || temporary.length > 0 || isImmortal(result)) return;
  const loan = frame.loans.get(result);
  const mayHaveTaken = loan && book().uncertain.has(result) && countOf(result) > loan.count;
  if (loan && !mayHaveTaken && (!loan.field || stillHolds(loan.field, result))) {
    const [call, entry] = [callbackAsCall(callback, frame.type.name), findCaller().site];
    account.parting = account.end = undefined;
    account.origin = loan.field
      ? { ...call, verb: `is still in the field ${loan.field.name}, where it was read by` }
      : { function: 'Python', via: null, site: entry, verb: 'was lent to a callback by' };
    refuseUnowned(call, account.refresh(), 'hands C');
  } else if (raw.length === 0) {
    prepareParting(callbackAsCall(callback, frame.type.name), result, 'hands C');
  }
}

function isDestructor({ name }: FunctionType, object: bigint): boolean {
  // `m_free` has the type of `tp_free`, and `tp_finalize` that of `tp_dealloc`.
  const isModules = name === 'freefunc' && [...book().stateOwners.values()].includes(object);
  return (name === 'destructor' || isModules) && hasCountOfZero(object);
}

export function traceCallback(type: FunctionType, callback: Slot, args: unknown[]): unknown {
  const isChecked = thread.housekeeping === 0 && type.needsGil && usersCallbacks.has(callback);
  if (!isChecked) return callback(...args) as unknown;
  const { callbacks, earlyWrites } = book();
  const self = args[0] as bigint;
  const frame: CallbackFrame = { type, loans: new Map() };
  for (const object of type.returnsObject ? argumentsOf(type, args) : []) {
    frame.loans.set(object, { count: countOf(object) });
  }
  if (type.name === 'traverseproc' && self) checkTraversal(self, callback);
  const finish = isDestructor(type, self) ? watchDestructor(self, callback, type.name) : null;
  const plan = currentPlan();
  const isYetToFail = plan !== undefined && plan.failed === undefined;
  callbacks.push(frame);
  try {
    const result = type.checkResult(callback(...args));
    if (isYetToFail && plan.failed) checkCallbackOutcome(plan, type, callback, result);
    if (type.returnsObject && result !== null) checkResult(frame, callback, result as bigint);
    return result;
  } catch (error) {
    if (plan !== undefined) noteThrown(plan, error);
    throw error;
  } finally {
    callbacks.pop();
    earlyWrites.clear();
    finish?.();
  }
}
