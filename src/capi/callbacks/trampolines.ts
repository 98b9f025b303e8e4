/**
 * This thread's function pointers. Each is a stub of machine code that leads to the thread's gate, and
 * from there to `answerCurrentCall`. Stubs are never unmapped, so one that Python calls after its
 * Worker has ended still gives an error.
 */
import { koffi } from '../../loader/koffi.ts';
import { clearingAtThreadExit, install } from '../../loader/machine-code/host.ts';
import { hostProcessor, stub, STUB_SIZE } from '../../loader/machine-code/routine.ts';
import { readBytes, readSize, writePointer, writeSize } from '../../loader/memory.ts';
import { system } from '../../loader/system.ts';
import { thread } from '../../state/thread.ts';
import { native } from '../binder.ts';
import type { FunctionType } from './function-types.ts';
import { buildGate } from './gate/gate.ts';
import { Call, Entry, HELD_WORDS, isDeferred, Owner, Progress, type Role } from './gate/layout.ts';
import { halves, resultWriter, words } from './words.ts';

const BATCH = 64;
const MOST_POINTERS = 65_536;

interface Trampoline {
  readonly index: number;
  readonly pointer: bigint;
  /** The address of its `Entry`. */
  readonly entry: bigint;
}

interface Gate {
  readonly code: bigint;
  /** The address of its `Owner`. */
  readonly owner: bigint;
  /** Has the gate learn of this thread's end before anything that has been left for then so far. */
  readonly watchForEnd: () => void;
}

/** What each pointer runs, by its index. */
const answers: ((() => void) | undefined)[] = [];
const inUse = new Map<bigint | null, Trampoline>();
const free: Trampoline[] = [];
/** Freed, but perhaps with calls that are deferred. */
const retiring: Trampoline[] = [];
let callbacks: { enter: bigint; enterWith: bigint };
/** Made with the thread's first pointer. */
export let gate: Gate | undefined;

/** Unless this leaves the call's progress at `done`, the gate fails the call or defers it. */
function answerCurrentCall(): void {
  const answer = answers[halves[2 * Call.index]];
  // A pointer that has been freed fails, where deferring its call would go on for ever.
  if (answer === undefined) halves[2 * Call.progress] = Progress.running;
  else answer();
}

/** Answers a call that the gate did not bring, and stores its result. False if it was not answered. */
export function answerCallAt(call: bigint, holdsGil: boolean): boolean {
  new Uint8Array(words.buffer).set(readBytes(call, 8 * Call.result));
  halves[2 * Call.holdsGil] = Number(holdsGil);
  halves[2 * Call.progress] = Progress.running;
  answerCurrentCall();
  const isDone = halves[2 * Call.progress] === Progress.done;
  if (isDone) writePointer(call, 8 * Call.result, words[Call.result]);
  halves[2 * Call.progress] = Progress.running;
  return isDone;
}

/** One that koffi registers inside another callback runs on the wrong stack when called from outside it. */
export function registerGateCallbacks(): void {
  const { pointer, proto, register } = koffi();
  callbacks = {
    enter: register(answerCurrentCall, pointer(proto('void', []))),
    enterWith: register(
      (call: bigint) => void answerCallAt(call, false),
      pointer(proto('void', ['void *'])),
    ),
  };
}

function openGate(): Gate {
  const owner = system('calloc')(Owner.words, 8)!;
  writePointer(owner, 8 * Owner.thread, BigInt(native('PyThread_get_thread_ident')()));
  const watchForEnd = clearingAtThreadExit(owner + BigInt(8 * Owner.thread));
  watchForEnd();
  const code = buildGate({ ...callbacks, owner, current: koffi().address(words) });
  return { code, owner, watchForEnd };
}

function addBatch(): void {
  const [processor, { code: target }] = [hostProcessor(), (gate ??= openGate())];
  const first = system('calloc')(BATCH, 8 * Entry.words)!;
  const entries = Array.from({ length: BATCH }, (_, at) => first + BigInt(8 * Entry.words * at));
  const code = new Uint8Array(BATCH * STUB_SIZE);
  entries.forEach((entry, at) => code.set(stub(processor, target, entry), at * STUB_SIZE));
  const start = install(code);
  entries.forEach((entry, at) => {
    const index = answers.push(undefined) - 1;
    free.push({ index, entry, pointer: start + BigInt(at * STUB_SIZE) });
  });
}

function describe({ index, pointer, entry }: Trampoline, type: FunctionType): void {
  const set = (word: number, value: bigint | number | boolean): void =>
    writePointer(entry, 8 * word, BigInt(value));
  resultWriter(type.signature.result)(type.failure);
  set(Entry.index, index);
  set(Entry.pointer, pointer);
  set(Entry.failure, words[Call.result]);
  set(Entry.raises, type.mayUsePython && type.failure !== undefined);
  set(Entry.hasComplained, false);
  for (let at = 0; at < HELD_WORDS; at++) {
    set(Entry.isObject + at, type.objectParameters.includes(at));
  }
}

/** A C function that has `answer` deal with each call, until `freeTrampoline`. */
export function newTrampoline(type: FunctionType, role: Role, answer: () => void): bigint {
  if (retiring.length > 0 && !mayBeCalledLater()) retiring.splice(0).forEach(recycle);
  if (free.length === 0) {
    if (answers.length >= MOST_POINTERS) {
      throw new RangeError(
        `Cannot make another ${type.name} pointer: this thread has 65,536. Free some with ` +
          'freeFunctionPointer, or use defineModule and defineType, which need none.',
      );
    }
    addBatch();
  }
  const trampoline = free.pop()!;
  describe(trampoline, type);
  answers[trampoline.index] = answer;
  inUse.set(trampoline.pointer, trampoline);
  changeRole(trampoline.pointer, role);
  return trampoline.pointer;
}

/** Does nothing for a pointer that is not one of this thread's. */
export function changeRole(pointer: bigint | null, role: Role): void {
  const entry = inUse.get(pointer)?.entry;
  if (entry === undefined) return;
  writeSize(entry, 8 * Entry.role, role);
  writeSize(entry, 8 * Entry.isDeferred, Number(isDeferred(role)));
}

function mayBeCalledLater(): boolean {
  return hasDeferredCalls() || thread.releasing.includes(null);
}

function recycle(trampoline: Trampoline): void {
  answers[trampoline.index] = undefined;
  free.push(trampoline);
}

export function freeTrampoline(pointer: bigint): void {
  const trampoline = inUse.get(pointer)!;
  inUse.delete(pointer);
  const canDefer = readSize(trampoline.entry, 8 * Entry.isDeferred) !== 0;
  if (canDefer && mayBeCalledLater()) retiring.push(trampoline);
  else recycle(trampoline);
}

/** Whether any call may be waiting, in any interpreter. It needs no GIL. */
export function hasDeferredCalls(): boolean {
  return gate !== undefined && readSize(gate.owner, 8 * Owner.hasDeferred) !== 0;
}

/** For a caller that is about to run the waiting calls of every interpreter. */
export function resetDeferredCalls(): void {
  writeSize(gate!.owner, 8 * Owner.hasDeferred, 0);
}
