/** References that cross between JavaScript and C other than as a raw call's argument or result. */

export type Transfer =
  /** C lends the object to a callback, as an argument. */
  | 'lent'
  /** A callback's result: C takes over the reference. */
  | 'returned'
  /** The new reference that a call through a function pointer gave. */
  | 'received'
  /** Written into a struct's field, which may own it from now on. */
  | 'written'
  /** Read from a struct's field, whose reference the reader may go on to release. */
  | 'read';

export type TransferListener = (transfer: Transfer, pointer: bigint) => void;

/** For objects only, and never NULL. It throws if a callback returns a reference that it does not own. */
export let onTransfer: TransferListener | undefined;

export function watchTransfers(listener: TransferListener | undefined): void {
  onTransfer = listener;
}

/** For hot paths above `src/capi`, which in the built package read `onTransfer` through a getter. */
export function isWatchingTransfers(): boolean {
  return onTransfer !== undefined;
}
