/** Stands in front of every raw function: checks the call by its row of the table, and records it. */
import type { Slot } from '../capi/dispatch.ts';
import { refusesNull } from '../capi/passing.ts';
import { getErrno, setErrno } from '../capi/structs/errno.ts';
import type { FunctionInfo } from '../capi/table-types.ts';
import { variadicUse } from '../capi/variadics/index.ts';
import { thread } from '../state/thread.ts';
import { afterCollection, checkContainers, isWatching } from './deaths.ts';
import { effectsOf, type Invocation, isVariadic, type VariadicObjects } from './effects.ts';
import { checkNoError, followError, hasError, refuseNull } from './error-state.ts';
import { currentPlan, fail, isChosen, isFallible } from './failures.ts';
import type { Call } from './records.ts';
import { checkAlive, isOfInterest } from './references.ts';
import { findCaller } from './sites.ts';

/** Their arguments need not be live objects: they initialise one, or only compare addresses. */
const TAKES_ANY_ADDRESS =
  /^(Py_Is|Py_SET_|PyObject_(Init|INIT)|PyType_Ready|PyUnstable_TryIncRef|PyObject_GC_(Un)?Track)/;

/** Calling one of these after a failure is a way of checking for it. */
const EXAMINES_ERROR = /^PyErr_(Occurred|ExceptionMatches)$/;

/** They pass on the failure of the call that made their argument. */
const PASSES_ON_NULL =
  /^(PyModule_Add(Object|ObjectRef)?|Py_(Va)?BuildValue|PyObject_Call(Function|Method)|PyUnicode_(Append(AndDel)?|FS\w+)|PyBytes_Concat(AndDel)?)$/;

/** The callback depth of the innermost call in progress. Calls at that depth implement it. */
let activeDepth = -1;

function failed({ error }: FunctionInfo, result: unknown): boolean {
  if (error === 'negative') return (result as number) < 0;
  if (error === 'zero') return result === 0;
  if (error === 'nonzero') return result !== 0;
  return error === 'null' && result === null;
}

function isPointer(value: unknown): value is bigint {
  return typeof value === 'bigint' && value !== 0n;
}

/** A bad format throws here as it would in the call. */
function variadicObjects(name: string, args: readonly unknown[]): VariadicObjects | undefined {
  const use = variadicUse(name, args);
  if (use === undefined) return undefined;
  const having = (role: string): unknown[] => use.values.filter((_, at) => use.roles[at] === role);
  return { used: having('object'), stolen: having('stolen'), lent: having('borrowed-output') };
}

export function traceCalls(info: FunctionInfo, run: Slot): Slot {
  const { name, parameters } = info;
  const effects = effectsOf(info);
  const inputs = parameters.flatMap((each, at) => (each.object && !each.output ? [at] : []));
  const vectors = parameters.flatMap(({ type }, at) => (type === 'PyObject *const *' ? [at] : []));
  const required = parameters.flatMap((each, at) => {
    const { object, output, chars, nullable, type } = each;
    const isFollowed = object || chars === 'text' || (name === 'Py_MEMCPY' && type.endsWith('*'));
    return (!nullable && !output && isFollowed) || refusesNull(name, each) ? [at] : [];
  });
  const checksArguments = !TAKES_ANY_ADDRESS.test(name);
  const releases = /^Py_(X?DECREF|DecRef)$/.test(name);
  const checksError = info.needs === 'gil' && !info.allowsPendingError;
  const mayChangeContainers =
    info.error !== 'never' ||
    !info.allowsPendingError ||
    info.result === 'void' ||
    name === 'PyGC_Collect';
  const canFail = isFallible(info);
  const examinesError = EXAMINES_ERROR.test(name);

  function check(invocation: Invocation): void {
    const { args, findCall, variadic } = invocation;
    for (const at of required) {
      if ((args[at] ?? 0n) !== 0n || !findCall().direct) continue;
      refuseNull(findCall(), parameters[at], at);
    }
    const given = [
      ...inputs.map((at) => args[at]),
      ...vectors.flatMap((at) => (Array.isArray(args[at]) ? (args[at] as unknown[]) : [])),
      ...(variadic ? [...variadic.used, ...variadic.stolen] : []),
    ];
    for (const object of given) {
      if (!isPointer(object)) continue;
      const isChecked = checksArguments && isOfInterest(object);
      if (!isChecked || checkAlive(findCall(), object, releases)) invocation.objects.push(object);
    }
    if (checksError && !(given.includes(null) && PASSES_ON_NULL.test(name))) {
      checkNoError(info, findCall);
    }
  }

  return function traced(...args) {
    if (thread.housekeeping > 0 || activeDepth === thread.callbackDepth)
      return run(...args) as unknown;
    // The tracer reads files and asks about memory, and the program must not see that in `errno`.
    let errno = getErrno();
    let call: Call | undefined;
    const findCall = (): Call => (call ??= { function: name, ...findCaller(name, traced) });
    const variadic = isVariadic(info) ? variadicObjects(name, args) : undefined;
    const invocation: Invocation = { args, findCall, objects: [], variadic };
    const session = thread.session;
    check(invocation);
    const finishers = effects.map((effect) => effect(invocation));
    const hadError = info.error !== 'never' && hasError();
    const plan = canFail || examinesError ? currentPlan() : undefined;
    if (examinesError && plan?.failed) plan.wasExamined = true;
    const isToFail = canFail && plan !== undefined && isChosen(plan, info, invocation);
    const outerDepth = activeDepth;
    activeDepth = thread.callbackDepth;
    let result: unknown;
    try {
      setErrno(errno);
      result = isToFail ? fail(info, invocation) : run(...args);
      errno = getErrno();
    } finally {
      activeDepth = outerDepth;
    }
    // The call may have ended the interpreter, or switched to another.
    if (session !== thread.session || !session.alive) return result;
    const hasFailed = isToFail || failed(info, result);
    if (mayChangeContainers && isWatching() && thread.holdsGil && !releases) {
      checkContainers(invocation.objects, findCall);
    }
    for (const finish of finishers) finish?.(result, hasFailed);
    if (releases && isWatching()) checkContainers([], findCall);
    if (name === 'PyGC_Collect') afterCollection(findCall());
    followError(info, result, hadError, findCall, isToFail);
    setErrno(errno);
    return result;
  };
}
