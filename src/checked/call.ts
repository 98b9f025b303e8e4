/** One checked call: arguments in, the raw function, and its results or its error out. */
import { PyErr_GetRaisedException, PyErr_SetRaisedException } from '../capi/backports/index.ts';
import { isAvailable } from '../capi/binder.ts';
import { type Slot, slotAt } from '../capi/dispatch.ts';
import * as C from '../capi/index.ts';
import type { Output, PyObjectPointer } from '../capi/pointers.ts';
import { functionInfo, slotOf } from '../capi/table.ts';
import { library } from '../loader/library.ts';
import { operation } from '../runtime/operation.ts';
import { currentLevel, showFrameIfDue } from '../runtime/script-frame.ts';
import { takeError } from '../types/errors/error.ts';
import { borrow, own } from '../types/errors/results.ts';
import { safePoint } from '../types/ownership/safe-point.ts';
import { Arguments } from './arguments.ts';
import { addRest } from './formats.ts';
import { isReturned, type Plan, planOf, takesArgument } from './plan.ts';
import { replacementFor } from './safe-replacements.ts';

interface Binding extends Plan {
  readonly invoke: Slot;
  /** What becomes of an error that a raw call left pending. */
  readonly pending: 'thrown' | 'kept' | 'replaced';
  readonly hasOutputs: boolean;
}

const bindings = new Map<string, Binding>();

function bind(name: string, raw: Slot, notes: string): Binding {
  // The slot of a function that this Python lacks throws, and says which versions have it.
  if (!isAvailable(name)) slotAt(slotOf(name)!)();
  const plan = planOf(functionInfo(name, library().minor)!, notes);
  const { error, allowsPendingError } = plan.info;
  const replacement = replacementFor(name);
  let pending: Binding['pending'] = 'thrown';
  if (plan.words.has('needs-error')) pending = 'kept';
  else if (allowsPendingError && error === 'never' && !replacement) pending = 'kept';
  else if (allowsPendingError && (error === 'always' || error === 'indicator'))
    pending = 'replaced';
  const binding: Binding = {
    ...plan,
    invoke: replacement ? (...values) => replacement(name, raw, ...values) : raw,
    pending,
    hasOutputs: plan.steps.some(isReturned),
  };
  bindings.set(name, binding);
  return binding;
}

function prepare(binding: Binding, values: readonly unknown[], converted: Arguments): void {
  let used = 0;
  for (const step of binding.steps) {
    converted.add(step, takesArgument(step) ? values[used++] : undefined);
  }
  if (binding.rest) addRest(binding, converted, values.slice(used));
}

/** Converting arguments calls functions that must not find an error pending. */
function prepareAside(binding: Binding, values: readonly unknown[], converted: Arguments): void {
  if (binding.pending === 'thrown') throw takeError();
  const pending = PyErr_GetRaisedException()!;
  try {
    prepare(binding, values, converted);
  } finally {
    PyErr_SetRaisedException(pending);
  }
  if (binding.pending === 'replaced') C.PyErr_Clear();
}

/** Whether the result alone says that the call failed, should C have forgotten to raise. */
function signalsFailure({ info: { error } }: Binding, result: unknown): boolean {
  if (error === 'null') return result === null;
  if (error === 'zero') return result === 0;
  return error === 'negative' && typeof result === 'number' && result < 0;
}

function wrap(value: unknown, ownership: string | undefined): unknown {
  if (ownership === undefined || value === null) return value;
  return (ownership === 'new' ? own : borrow)(value as PyObjectPointer);
}

function resultsOf(binding: Binding, result: unknown, converted: Arguments): unknown {
  if (converted.collect) return converted.collect();
  const first = binding.returnsResult ? wrap(result, binding.info.returns) : undefined;
  if (!binding.hasOutputs) return first;
  if (result === 0 && binding.words.has('zero-is-null')) return null;
  const results = binding.returnsResult ? [first] : [];
  binding.steps.forEach((step, position) => {
    if (!isReturned(step)) return;
    const [value] = converted.raw[position] as Output<unknown>;
    const isNumber = value === null && !/\*\*|void/.test(step.parameter.type);
    results.push(isNumber ? 0 : wrap(value, step.parameter.receives));
  });
  return results.length === 1 ? results[0] : results;
}

/** Releases what a failed call returned all the same. */
function discard({ info, steps }: Binding, result: unknown, converted: Arguments): void {
  if (info.returns === 'new') C.Py_XDECREF(result as PyObjectPointer | null);
  steps.forEach(({ parameter }, position) => {
    if (parameter.receives !== 'new') return;
    C.Py_XDECREF((converted.raw[position] as Output<PyObjectPointer>)[0]);
  });
}

function callChecked<Result>(name: string, raw: Slot, notes: string, values: unknown[]): Result {
  safePoint();
  const binding = bindings.get(name) ?? bind(name, raw, notes);
  const converted = new Arguments(name);
  // These are C's functions, and `PyEval_GetFrame` and its like must answer as they do there.
  currentLevel().hide();
  try {
    const wasPending = C.PyErr_Occurred() !== null;
    if (wasPending) prepareAside(binding, values, converted);
    else prepare(binding, values, converted);
    if (!wasPending && binding.words.has('needs-error')) {
      throw new Error(`${name} works on the pending Python error, and there is none.`);
    }
    const result: unknown = binding.invoke(...converted.raw);
    const raised = !(wasPending && binding.pending === 'kept') && C.PyErr_Occurred() !== null;
    const failed = raised || signalsFailure(binding, result);
    converted.entered(!failed);
    if (!failed) return resultsOf(binding, result, converted) as Result;
    const error = takeError();
    discard(binding, result, converted);
    throw error;
  } finally {
    converted.release();
    showFrameIfDue();
  }
}

/** Calls `raw`, the function of that name, as the table and `notes` (see plan.ts) direct. */
export function call<Result>(name: string, raw: Slot, notes: string, values: unknown[]): Result {
  return operation(() => callChecked(name, raw, notes, values));
}
