/**
 * How the layers are joined: every hook, in the order in which it runs. Each entry point imports this
 * file, and no other file does anything as it is imported. state/hooks.ts says when each hook is
 * reached, and state/thread.ts what a thread knows meanwhile.
 *
 * - Start. The first wrapper or Simple call finds no session and runs `start`, in runtime/start.ts.
 *   That opens libpython (`libraryLoaded`), starts Python and attaches this thread.
 * - A call. Every C function is reached through `slotAt`, in capi/dispatch.ts. Without the GIL it runs
 *   `prepareCall`, which takes the GIL and begins a tick (`tickBegins`). A call above the raw level is
 *   an operation, and gives the GIL up again if another thread may want it: see runtime/operation.ts.
 * - The end of a tick. `endTick`, in runtime/gil.ts, runs `tickEnds` and gives up the GIL.
 * - Exit. `finalize()`, or the end of the process or Worker, runs `shutdown` from runtime/stop.ts. Then
 *   the thread ends Python if it is the last to use it, and otherwise leaves it running.
 */
import { reachablePointer } from './capi/callbacks/function-pointers.ts';
import { allocatorFunctions } from './capi/callbacks/roles.ts';
import { registerGateCallbacks } from './capi/callbacks/trampolines.ts';
import { loadConstants } from './capi/generated/constants.ts';
import { loadData } from './capi/generated/data.ts';
import { announceLateValues } from './capi/late-values.ts';
import { locateObjectHeader } from './capi/macros/header.ts';
import { macros } from './capi/macros/index.ts';
import { variadics } from './capi/variadics/index.ts';
import { callConverting } from './convert/arguments.ts';
import { toPython } from './convert/to-python.ts';
import { instanceConversion } from './extend/states.ts';
import { takeTurn } from './runtime/attachment.ts';
import { sharedState } from './runtime/copies.ts';
import { bindGilFunctions, prepareCall } from './runtime/gil.ts';
import { gilFunctions } from './runtime/gil-by-hand.ts';
import { lifecycleFunctions } from './runtime/lifecycle-by-hand.ts';
import { makeOperations } from './runtime/operation.ts';
import { watchOtherThreads } from './runtime/other-threads.ts';
import { releaseFrames } from './runtime/script-frame.ts';
import { join, start } from './runtime/start.ts';
import { followWorkingFolder } from './runtime/working-folder.ts';
import { type Hooks, hooks } from './state/hooks.ts';
import { thread } from './state/thread.ts';
import { stopJobs } from './threads/async/jobs.ts';
import { promiseConversion } from './threads/async/promises.ts';
import { asyncCalls } from './threads/async/wrapper-calls.ts';
import { functionConversion } from './threads/callbacks/callable.ts';
import { iteratorConversion } from './threads/callbacks/iterators.ts';
import {
  admitPointerCalls,
  onPointerMade,
  runAllDeferredCalls,
} from './threads/callbacks/pointers.ts';
import { registerPortCallbacks } from './threads/callbacks/port.ts';
import { opaqueConversion } from './threads/callbacks/results.ts';
import { SubInterpreter } from './threads/interpreters/subinterpreter.ts';
import { closeWakePipe } from './threads/mailbox/mailbox.ts';
import { Iteration } from './types/calls/iteration.ts';
import { wrapperClasses } from './types/classes/table.ts';
import { defineClasses } from './types/classes/type-objects.ts';
import { PythonError, raiseInPython } from './types/errors/error.ts';
import {
  forgetErrorsInFlight,
  settleRecentErrors,
  weakenRecentErrors,
} from './types/errors/recent-errors.ts';
import { watchSurvivors } from './types/ownership/reference.ts';
import { releaseWaiting } from './types/ownership/safe-point.ts';
import { releaseWrappersAtShutdown } from './types/ownership/shutdown.ts';

defineClasses(wrapperClasses);
makeOperations([
  ...wrapperClasses.map(([wrapper]) => wrapper),
  Iteration,
  PythonError,
  SubInterpreter,
]);

Object.assign(hooks, {
  libraryLoaded: [
    locateObjectHeader,
    loadConstants,
    loadData,
    // Until this has run, the built package has those values only in its first part.
    announceLateValues,
    bindGilFunctions,
    watchOtherThreads,
    // koffi's callbacks must be registered before any callback is on the stack.
    registerGateCallbacks,
    registerPortCallbacks,
    followWorkingFolder,
  ],
  implementations: [...macros, variadics, gilFunctions, lifecycleFunctions, allocatorFunctions],
  start,
  join,
  interpreterReady: [admitPointerCalls],
  pointerMade: onPointerMade,
  reachablePointer,

  prepareCall,
  beforeTakingGil: takeTurn,
  tickBegins: [() => sharedState().attachment?.interrupts?.begin()],
  tickEnds: [
    // Destructors run here, and may make wrappers and errors, so these come first.
    runAllDeferredCalls,
    releaseWaiting,
    watchSurvivors,
    weakenRecentErrors,
    forgetErrorsInFlight,
    () => thread.tracer?.endTick(),
    // Last, so that Ctrl-C can stop a destructor.
    () => sharedState().attachment?.interrupts?.end(),
  ],

  raiseInPython,
  conversions: [
    functionConversion,
    promiseConversion,
    instanceConversion,
    // After the two above, since a promise or a state may be iterable too.
    iteratorConversion,
    opaqueConversion,
  ],
  toPython,
  callConverting,
  asyncCalls,

  shutdown: [
    () => thread.tracer?.shutDown(),
    SubInterpreter.disposeIdle,
    stopJobs,
    runAllDeferredCalls,
    closeWakePipe,
    // An error reads its traceback through a wrapper, so it does that before wrappers are released.
    settleRecentErrors,
    releaseWrappersAtShutdown,
    releaseFrames,
  ],
} satisfies Hooks);
