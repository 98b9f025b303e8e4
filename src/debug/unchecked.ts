/**
 * Notices that code went on as if a call that was made to fail had succeeded. The usual signs are
 * faults of their own: a call while the error is pending, or a NULL passed on. These are the others.
 */
import { native } from '../capi/binder.ts';
import type { FunctionType } from '../capi/callbacks/function-types.ts';
import type { Slot } from '../capi/dispatch.ts';
import { thread } from '../state/thread.ts';
import { callbackAsCall } from './definitions.ts';
import { hasError, isLeftPending } from './error-state.ts';
import { callText, recordFault, refuse } from './faults.ts';
import type { Call, FailurePlan } from './records.ts';
import { sourceReader } from './sites.ts';

function recordUnchecked(failed: Call, sign: string): void {
  const headline = `The result of ${callText(failed)} is not checked.`;
  recordFault('UNCHECKED_RESULT', failed, null, [headline, sign]);
}

/** Python would raise `SystemError` for either mistake, and a debug build would abort. */
export function checkCallbackOutcome(
  { failed }: FailurePlan,
  { name, failure }: FunctionType,
  callback: Slot,
  result: unknown,
): void {
  const hasFailed =
    failure === -1 ? (result as number) < 0 : failure !== undefined && result === failure;
  const isSet = hasError();
  if (hasFailed === isSet || failed!.depth !== thread.callbackDepth) return;
  if (isSet ? !isLeftPending(failed!) : name === 'iternextfunc') return;
  native('PyErr_Clear')();
  const call = callbackAsCall(callback, name);
  const how = isSet
    ? 'as if all were well, with the error still set'
    : 'a failure, and no error is set';
  refuse('UNCHECKED_RESULT', call, null, [
    `After ${callText(failed!)} fails, ${callText(call)} returns ${how}.`,
  ]);
}

/** The functions for structs and memory throw for NULL, and so does JavaScript itself. */
export function noteThrown({ failed }: FailurePlan, error: unknown): void {
  if (failed?.direct !== true || (failed.setsError && !isLeftPending(failed))) return;
  if (error instanceof TypeError && /\bnull\b/i.test(error.message)) {
    recordUnchecked(failed, `Its NULL led to a TypeError: ${error.message}`);
  }
}

/** Whether the source has the call as a statement of its own, so that nothing can see its result. */
function isDiscarded({ function: name, site }: Call): boolean {
  const lines = sourceReader()(site!.file).map((line) => line.replace(/(^|\s)\/\/.*/, ''));
  const uses = [...(lines[site!.line - 1] ?? '').matchAll(new RegExp(`[\\w.]*\\b${name}\\(`, 'g'))];
  const use = uses.findLast(({ index }) => index < site!.column) ?? uses.at(0);
  if (use === undefined) return false;
  const [line, next] = [lines[site!.line - 1], lines.slice(site!.line)];
  const before = [...lines.slice(0, site!.line - 1), line.slice(0, use.index)].join('\n');
  if (!/(^|[;{})]|\belse|\bvoid|\*\/)$/.test(before.trimEnd())) return false;
  const after = [line.slice(use.index + use[0].length), ...next].join('\n');
  let depth = 1;
  for (const { 0: token, index } of after.matchAll(/(['"`])(?:\\.|(?!\1)[^])*\1|[()]/g)) {
    depth += Number(token === '(') - Number(token === ')');
    if (depth === 0) return !/^\s*[-<>=&|?+]|^\s*!=/.test(after.slice(index + 1));
  }
  return false;
}

/**
 * For code that has ended without throwing. Leaving the error set is how C passes a failure on, so
 * that is a fault only if the code cannot have known of it, or reports success.
 */
export function checkEnding({ failed, wasExamined }: FailurePlan, reportsSuccess: boolean): void {
  if (failed === undefined || !isLeftPending(failed)) return;
  if (!failed.direct) recordUnchecked(failed, 'The library went on, and left the error set.');
  else if (reportsSuccess) {
    recordUnchecked(failed, 'The function returned what it does on success, with the error set.');
  } else if (!wasExamined && isDiscarded(failed)) {
    recordUnchecked(failed, 'It is thrown away, and the error is still set at the end.');
  }
}
