/** References that cross between JavaScript and C other than as a raw call's argument or result. */

import type { FunctionType } from './callbacks/function-types.ts';
import type { Slot } from './dispatch.ts';
import type { Layout } from './structs/layout.ts';

export type Transfer =
  /** C lends the object to a callback, as an argument. */
  | 'lent'
  /** A callback's result: C takes over the reference. */
  | 'returned'
  /** The new reference that a call through a function pointer gave. */
  | 'received'
  /** Written into a struct's field, which may own it from now on. */
  | 'written'
  /** In a struct's field that is about to be written. The pointer may be stale. */
  | 'overwritten'
  /** Read from a struct's field, whose reference the reader may go on to release. */
  | 'read';

/** `address` is that of the field, where there is one. */
export type TransferListener = (transfer: Transfer, pointer: bigint, address?: bigint) => void;

/** What else the tracer must know of, to judge those transfers. */
export interface RawObserver {
  /** Runs the function behind a pointer that C has called, and gives its result. */
  runCallback(type: FunctionType, callback: Slot, args: unknown[]): unknown;
  /** A field for an object is about to be read or written, or its address to be taken. */
  usingField(layout: Layout, base: bigint, name: string): void;
}

export let rawObserver: RawObserver | undefined;

/** For objects only, and never NULL. It throws if a callback returns a reference that it does not own. */
export let onTransfer: TransferListener | undefined;

export function watchTransfers(
  listener: TransferListener | undefined,
  observer?: RawObserver,
): void {
  onTransfer = listener;
  rawObserver = observer;
}

/** For hot paths above `src/capi`, which in the built package read `onTransfer` through a getter. */
export function isWatchingTransfers(): boolean {
  return onTransfer !== undefined;
}
