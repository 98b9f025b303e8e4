/** What each interpreter and each thread state needs before Python code runs in it. */
import { native } from '../capi/binder.ts';
import { STACK_SIZE } from '../loader/koffi.ts';
import { library } from '../loader/library.ts';
import { deepBinding } from '../loader/symbol-binding.ts';
import { hasGlibc, system } from '../loader/system.ts';
import { thread } from '../state/thread.ts';
import { callWith, newPlainFunction } from './plain-function.ts';

/** Makes the current interpreter's extension modules bind to their own libraries, not to Node's. */
export function bindExtensionsDeeply(): void {
  if (deepBinding() === 0) return;
  const current = native('PyObject_CallNoArgs')(native('PySys_GetObject')('getdlopenflags')!)!;
  const flags = native('PyLong_FromLong')(
    Number(native('PyLong_AsLong')(current)) | deepBinding(),
  )!;
  native('Py_DecRef')(current);
  const args = native('PyTuple_New')(1)!;
  native('PyTuple_SetItem')(args, 0, flags);
  native('Py_DecRef')(
    native('PyObject_CallObject')(native('PySys_GetObject')('setdlopenflags')!, args),
  );
  native('Py_DecRef')(args);
}

/** Where glibc's `ucontext_t` holds the stack pointer, in words. */
const STACK_POINTER: Partial<Record<string, number>> = { x64: 20, arm64: 54 };

/** An address near the top of the stack that calls run on, where the C library can tell. */
export function stackFromContext(): bigint | undefined {
  const word = STACK_POINTER[process.arch];
  if (word === undefined || !hasGlibc()) return undefined;
  const context = new BigUint64Array(1024);
  system('getcontext')(context);
  return context[word];
}

/** The same anywhere, with the GIL: a call's one argument reaches the callee in an array on that stack. */
export function stackFromCall(): bigint {
  let found = 0n;
  const probe = newPlainFunction((args) => (found = args));
  callWith(probe.callable, probe.callable);
  native('Py_DecRef')(probe.callable);
  probe.end();
  return found;
}

/** Covers the frames that may lie above the measured point. */
const STACK_SLACK = 2 ** 18;

/**
 * From 3.14 Python finds runaway recursion by comparing the stack pointer with the thread's bounds.
 * Calls run on koffi's stack, so a thread state that JavaScript uses must be told of that one.
 * Windows needs nothing: koffi changes the bounds that the system reports.
 */
export function protectStack(threadState: bigint): void {
  if (library().minor < 14 || process.platform === 'win32') return;
  const top = (thread.stackTop ??= stackFromContext() ?? stackFromCall());
  const size = STACK_SIZE - STACK_SLACK;
  native('PyUnstable_ThreadState_SetStackProtection')(threadState, top - BigInt(size), size);
}
