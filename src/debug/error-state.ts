/** Follows the error indicator, to refuse calls that ignore it and to say who set it. */
import { native } from '../capi/binder.ts';
import type { FunctionInfo, ParameterInfo } from '../capi/table-types.ts';
import { thread } from '../state/thread.ts';
import { callText, refuse } from './faults.ts';
import { describe } from './objects.ts';
import type { Call } from './records.ts';

/** The raw call of the user's that set the pending error. */
let raised: { call: Call; depth: number } | undefined;
/** The latest raw call of the user's whose object result was NULL. */
let lastNull: Call | undefined;

export function forgetErrorState(): void {
  raised = lastNull = undefined;
}

function pendingType(): bigint | null {
  return thread.holdsGil ? (native('PyErr_Occurred')() as bigint | null) : null;
}

export function hasError(): boolean {
  return pendingType() !== null;
}

/** Whether the error that this call set was still pending after the latest call. */
export function isLeftPending({ site, function: name }: Call): boolean {
  return raised?.call.site === site && raised.call.function === name;
}

/** An error that an earlier callback set is Python's to handle, and may pend while a destructor runs. */
export function noteCallbackEntry(): void {
  if (raised !== undefined && raised.depth >= thread.callbackDepth) raised.depth = -1;
}

function pendingText(type: bigint): string {
  return raised === undefined
    ? `${describe(type)} was set before the trace, or outside it.`
    : `${describe(type)} was set by ${callText(raised.call)}.`;
}

/** Refuses a call that must not be made while an error is set. */
export function checkNoError(info: FunctionInfo, findCall: () => Call): void {
  const type = pendingType();
  if (type === null) return;
  const call = findCall();
  // The library handles the errors that it causes. It is stopped only for one that the user left.
  const isUsers = raised?.depth === thread.callbackDepth;
  const isFault = call.direct
    ? isUsers || thread.callbackDepth === 0
    : isUsers && call.site !== null && info.error !== 'never';
  if (!isFault) return;
  refuse('ERROR_PENDING', call, null, [
    `${callText(call)} is called while an error is pending.`,
    pendingText(type),
    'Handle it first, with PyErr_Clear or PyErr_Fetch, or return the failure to your caller.',
  ]);
}

export function refuseNull(call: Call, { name }: ParameterInfo, position: number): void {
  const lines = [`${callText(call)} is given NULL for argument ${position + 1} (${name}).`];
  const type = pendingType();
  if (lastNull !== undefined) lines.push(`The latest NULL came from ${callText(lastNull)}.`);
  if (type !== null) lines.push(pendingText(type));
  refuse('NULL_ARGUMENT', call, null, lines);
}

/** Call this after each traced call. The error of one that `wasMadeToFail` counts as the user's. */
export function followError(
  info: FunctionInfo,
  result: unknown,
  hadError: boolean,
  findCall: () => Call,
  wasMadeToFail: boolean,
): void {
  const givesPointer = wasMadeToFail || (info.returns && info.name !== 'PyErr_Occurred');
  if (result === null && givesPointer && findCall().direct) {
    lastNull = findCall();
  }
  if (info.needs !== 'gil' || (raised === undefined && info.error === 'never')) return;
  if (pendingType() === null) raised = undefined;
  else if (info.error === 'never' || (hadError && info.error !== 'always')) return;
  else if (wasMadeToFail || findCall().direct)
    raised = { call: findCall(), depth: thread.callbackDepth };
}
