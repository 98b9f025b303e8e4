/**
 * The points at which a lower layer needs a higher one. This file says when each is reached, and
 * src/wiring.ts says what runs there. It is the only file that may name the types of higher layers.
 */
import type { Role } from '../capi/callbacks/gate/layout.ts';
import type { Slot } from '../capi/dispatch.ts';
import type { FunctionInfo } from '../capi/table-types.ts';
import type { callConverting } from '../convert/arguments.ts';
import type { Extension } from '../convert/extensions.ts';
import type { toPython } from '../convert/to-python.ts';
import type { AsyncCalls } from '../types/calls/async-options.ts';

type Steps = readonly (() => void)[];

export interface Hooks {
  /** libpython has been opened. Python is not running yet. */
  readonly libraryLoaded: Steps;
  /** The functions of the table that are written in TypeScript, by their C names. */
  readonly implementations: readonly Readonly<Record<string, Slot>>[];
  /** Starts Python with the defaults, and leaves this thread holding the GIL. */
  start(): void;
  /** Attaches this thread to a Python that another thread or copy started. False if none is running. */
  join(): boolean;
  /** This thread has started or joined the current interpreter, the main one or a `SubInterpreter`. */
  readonly interpreterReady: Steps;
  /** This thread has made a function pointer that other threads may call. Python need not be running. */
  pointerMade(role: Role): void;
  /** A raw call is about to pass a function pointer of this C type. This gives what C should get. */
  reachablePointer(type: string, pointer: unknown): unknown;

  /** A raw call is about to be made, and nothing relies on the GIL. This takes it if need be, or throws. */
  prepareCall(info: FunctionInfo): void;
  /** This thread is about to wait for the GIL. */
  beforeTakingGil(): void;
  /** Python is being used for the first time in a tick. */
  readonly tickBegins: Steps;
  /** A tick that used Python has ended. The GIL is given up after the last step. */
  readonly tickEnds: Steps;

  /** Sets Python's error indicator from a JavaScript exception. It does not throw. */
  raiseInPython(error: unknown): void;
  /** Conversions of values that the table of built-in types does not cover. The first answer wins. */
  readonly conversions: readonly Extension[];
  /** How the methods of `PyObject` convert a value, and the arguments of a call. */
  readonly toPython: typeof toPython;
  readonly callConverting: typeof callConverting;
  /** The asynchronous methods of `PyObject`. */
  readonly asyncCalls: AsyncCalls;

  /** This thread is about to finalize Python, or to leave it. The GIL is held. */
  readonly shutdown: Steps;
}

/** src/wiring.ts fills this in, once, before any entry point can be used. */
export const hooks = {} as Hooks;

export function runSteps(steps: Steps): void {
  for (const step of steps) step();
}
