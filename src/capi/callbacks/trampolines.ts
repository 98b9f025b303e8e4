/**
 * koffi's callbacks, with spares registered ahead of need for use inside another callback.
 *
 * koffi notes how much of its stack is free when a callback is registered. One registered inside a
 * callback, and later called from less deep, is taken for a foreign call and run on the wrong stack,
 * where V8 reports an overflow. A module's initialisation function makes pointers in just that way.
 * A spare takes eight machine words and returns one, which on 64-bit hosts suits any signature of
 * integers and pointers.
 */
import type { TypeObject } from 'koffi';
import { koffi } from '../../loader/koffi.ts';
import { isMainThread, realProcess } from '../../loader/thread.ts';
import { padStack } from '../../loader/windows/stack.ts';
import { thread } from '../../state/thread.ts';
import type { Slot } from '../dispatch.ts';
import type { Integer } from '../pointers.ts';
import { type Scalar, scalarOf } from '../structs/scalars.ts';
import { type FunctionType, STRING } from './function-types.ts';

const WORDS = 8;

const free: bigint[] = [];
const targets = new Map<bigint, Slot>();
let wordsType: TypeObject | undefined;

/** All threads share koffi's callbacks, and those of a terminated Worker are lost for good. */
const spareCount = (): number => (isMainThread() ? 512 : 64);

function releaseSpares(): void {
  for (const pointer of free.splice(0)) koffi().unregister(pointer);
}

/** Tops the spares up, if this is not inside a callback. */
function reserveSpares(): void {
  if (thread.callbackDepth > 0) return;
  if (wordsType === undefined) {
    padStack();
    if (!isMainThread()) realProcess().once('exit', releaseSpares);
  }
  wordsType ??= koffi().pointer(koffi().proto('uint64_t', Array<string>(WORDS).fill('uint64_t')));
  const wanted = spareCount();
  try {
    while (free.length < wanted) {
      const pointer: bigint = koffi().register(
        (...words: Integer[]) => targets.get(pointer)?.(...words) ?? 0,
        wordsType,
      );
      free.push(pointer);
    }
  } catch {
    // koffi has no more, which whoever next needs one will be told.
  }
}

/**
 * The first pointer may be wanted inside a function that Python calls. A Worker, which may lose its
 * spares, gets them with the first pointer that it makes outside one.
 */
export function reserveFirstSpares(): void {
  if (isMainThread()) reserveSpares();
}

function fromWord(word: Integer, type: string, scalar: Scalar): unknown {
  if (scalar.kind !== 'integer') {
    return word === 0
      ? null
      : STRING.test(type)
        ? koffi().decode.string(BigInt(word))
        : BigInt(word);
  }
  // The bits above a narrow integer are whatever the register held.
  const value = BigInt[scalar.min < 0 ? 'asIntN' : 'asUintN'](scalar.type.size * 8, BigInt(word));
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** A spare that now runs `entry`, or undefined if none is left or the signature does not suit. */
function takeSpare({ signature }: FunctionType, entry: Slot): bigint | undefined {
  const { parameters, result } = signature;
  if (
    parameters.length > WORDS ||
    [result, ...parameters].some((type) => scalarOf(type)?.kind === 'float')
  ) {
    return undefined;
  }
  const pointer = free.pop();
  if (pointer === undefined) return undefined;
  const scalars = parameters.map((type) => scalarOf(type)!);
  targets.set(pointer, (...words: Integer[]) => {
    const args = parameters.map((type, at) => fromWord(words[at], type, scalars[at]));
    return BigInt.asUintN(64, BigInt((entry(...args) as Integer | null | undefined) ?? 0));
  });
  // A microtask runs once every callback has returned.
  if (free.length === spareCount() - 1) queueMicrotask(reserveSpares);
  return pointer;
}

/**
 * A C function that runs `entry`, which must not throw, until `freeTrampoline`. `isBrief` says that
 * only the caller's own next C call uses it, which needs no spare.
 */
export function newTrampoline(type: FunctionType, entry: Slot, isBrief: boolean): bigint {
  if (thread.callbackDepth > 0 && !isBrief) {
    const spare = takeSpare(type, entry);
    if (spare !== undefined) return spare;
    throw new RangeError(
      `Cannot make this ${type.name} pointer inside a callback, where the limits are ${spareCount()} ` +
        `pointers at a time, with up to ${WORDS} integers or pointers each. Make it beforehand.`,
    );
  }
  try {
    const pointer = koffi().register(entry, type.pointer);
    if (!isBrief) reserveSpares();
    return pointer;
  } catch (cause) {
    if (!/too many callbacks/i.test(String(cause))) throw cause;
    throw new RangeError(
      `Cannot make another ${type.name} pointer: all 8,192 of koffi's callbacks are in use. Free ` +
        'some with freeFunctionPointer, or use defineModule and defineType, which share a few.',
      { cause },
    );
  }
}

export function freeTrampoline(pointer: bigint): void {
  if (targets.delete(pointer)) free.push(pointer);
  else koffi().unregister(pointer);
}
