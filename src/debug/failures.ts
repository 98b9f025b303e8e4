/** Makes one call fail in C's place, as its row of the table says that it would. */
import { native, nativeByRow } from '../capi/binder.ts';
import { scalarOf } from '../capi/structs/scalars.ts';
import type { FunctionInfo } from '../capi/table-types.ts';
import { writePointer } from '../loader/memory.ts';
import { thread } from '../state/thread.ts';
import { book, record } from './accounts.ts';
import { contentOf, type Invocation } from './effects.ts';
import { hasError } from './error-state.ts';
import { currentRecordings } from './recording.ts';
import type { FailurePlan } from './records.ts';

/** They fail by returning NULL, and leave it to the caller to set `MemoryError`. */
const ALLOCATES =
  /^Py(Mem|Object)_((Raw)?(Malloc|Calloc|Realloc)|MALLOC|REALLOC)$|^PyMem_(New|Resize)$/i;

/**
 * These fail only for a programmer's mistake, such as a module of another extension, so C code does
 * not test them. Nor is it a failure when `PyErr_Restore` sets the indicator.
 */
const NEVER_TESTED =
  /^PyModule_Get(State|Dict|Def)$|^PyType_Get(Slot|Module(State|ByDef)?)$|^PyObject_Init|^PyErr_(Restore|SetRaised)/;

/** These fail only for an object of the wrong type, or an index out of range, which the library rules out. */
const SAFE_FOR_LIBRARY =
  /^Py(List|Tuple)_SetItem$|^Py(Long_AsLongLongAndOverflow|Complex_(Real|Imag)AsDouble|Unicode_GetLength|Function_GetCode)$/;

/** They leave what their first argument points to as it was. The others like them release it. */
const KEEPS_ITS_OBJECT = /^PyUnicode_Resize$/;

/** A writer is gone once it has been finished, even in vain. */
const FINISHES = /^(Py\w+Writer)_Finish/;

export function isFallible({ name, error, needs }: FunctionInfo): boolean {
  if (ALLOCATES.test(name)) return true;
  return (
    needs === 'gil' && !['never', 'always', 'status'].includes(error) && !NEVER_TESTED.test(name)
  );
}

/** The plan of the innermost `checkErrorPaths` that the running code is inside. */
export function currentPlan(): FailurePlan | undefined {
  return currentRecordings().find(({ plan }) => plan !== undefined)?.plan;
}

/** Counts a fallible call, and says whether it is the one that is to fail. */
export function isChosen(plan: FailurePlan, info: FunctionInfo, { findCall }: Invocation): boolean {
  if (plan.failed !== undefined || plan.isOver || hasError()) return false;
  const call = findCall();
  const callback = book().callbacks.at(-1)?.type;
  // With no line of the user's on the stack, the library is tidying up at the end of a tick.
  if (call.site === null || callback?.mayUsePython === false) return false;
  // What may be called with an error set only looks at an object, and cannot fail for the right one.
  const onlyLooks = info.allowsPendingError && info.error !== 'never' && !/_Add/.test(info.name);
  const cannotFail = callback !== undefined && callback.failure === undefined;
  if (onlyLooks && (!call.direct || cannotFail)) return false;
  if (!call.direct && SAFE_FOR_LIBRARY.test(info.name)) return false;
  if (++plan.count !== plan.target) return false;
  plan.failed = { ...call, depth: thread.callbackDepth, setsError: !ALLOCATES.test(info.name) };
  const note = plan.failed.setsError ? 'made to fail, with MemoryError' : 'made to give NULL';
  record('failed', call, null, { refcount: null, note });
  plan.onFailure?.();
  return true;
}

function failureValue({ name, result, error }: FunctionInfo): unknown {
  if (result === 'void') return undefined;
  if (result === 'Py_complex') return { real: -1, imag: 0 };
  if (error === 'zero') return 0;
  // -1 means "not found" there.
  if (/^PyUnicode_Find/.test(name)) return -2;
  const { kind, min, limit } = scalarOf(result)!;
  if (kind !== 'integer' && kind !== 'float') return null;
  if (kind === 'float' || min < 0) return -1;
  return limit > 2 ** 53 ? BigInt(limit) - 1n : limit - 1;
}

function clear(place: unknown): void {
  if (typeof place === 'bigint') writePointer(place, 0, null);
  else if (Array.isArray(place)) place[0] = null;
  else if (place instanceof BigUint64Array) place[0] = 0n;
}

/** Does what the function does when it fails, and gives its result. */
export function fail(info: FunctionInfo, { args, variadic }: Invocation): unknown {
  const consumed = [...(variadic?.stolen ?? [])];
  for (const [at, { steals, receives, output, type }] of info.parameters.entries()) {
    const value = args[at];
    if (steals === 'always') consumed.push(value);
    if (output === 'out' && Array.isArray(value)) value[0] = /\*\*|void/.test(type) ? null : 0;
    if (receives === undefined || KEEPS_ITS_OBJECT.test(info.name)) continue;
    if (output === 'inout') consumed.push(contentOf(value));
    if (type !== 'void *') clear(value);
  }
  for (const object of consumed) native('Py_DecRef')(object as bigint | null);
  const writer = FINISHES.exec(info.name)?.[1];
  if (writer !== undefined) nativeByRow(`${writer}_Discard`)(args[0]);
  if (!ALLOCATES.test(info.name)) native('PyErr_NoMemory')();
  return failureValue(info);
}
